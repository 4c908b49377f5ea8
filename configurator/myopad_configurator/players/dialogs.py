"""The questions that are asked about a player."""

import contextlib
from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QWidget
from shiboken6 import isValid

from myopad.api.tray.files import move, player_folder
from myopad.errors import UserError
from myopad.profiles.words import movement_name
from myopad.service.control import messages as m
from myopad_configurator.link import Link
from myopad_configurator.problem_words import for_carer
from myopad_configurator.widgets.basics import Card, Row, button, field, label, text_field
from myopad_configurator.widgets.sheet import Dialog
from myopad_configurator.widgets.tiles import Grid, Tile


def movements_of(players: m.Players, name: str) -> str:
    return ", ".join(map(movement_name, players.movements[name])) or "Not set up yet"


class Question(Dialog):
    """It closes once its request is carried out, and shows a refusal itself."""

    def __init__(self, parent: QWidget, link: Link, title: str, *parts: QWidget) -> None:
        super().__init__(parent, title)
        self._link, self._refusal = link, label(style="poor")
        self.sheet.body.add(*parts, self._refusal)

    def put(self, *answers: QWidget) -> None:
        self.sheet.offer(*answers, button("Cancel", self.reject))
        self.open()

    def ask(self, request: m.Request[m.Players], then: Callable[[m.Players], object]) -> None:
        def done(players: m.Players) -> None:
            then(players)
            if isValid(self):
                self.accept()

        def refused(why: str) -> None:
            if isValid(self):
                self._refusal.setText(for_carer(why))
                self.resize(self.sizeHint())

        self._link.ask(request, done, refused)


def rename(parent: QWidget, link: Link, name: str, then: Callable[[], object] = str) -> None:
    def renamed(players: m.Players) -> None:
        """Beside a system service, the window has a folder of its own for each player."""
        if (old := player_folder(name)).exists() and not (
            new := player_folder(players.concerned)
        ).exists():
            with contextlib.suppress(UserError):
                move(old, new)
        then()

    typed = text_field("New name", name)
    answer = button(
        "Rename", lambda: question.ask(m.RenamePlayer(name, typed.text()), renamed), main=True
    )
    typed.returnPressed.connect(answer.click)
    card = Card("", field("New name", typed), Row(answer))
    question = Question(parent, link, f"Rename {name}", card)
    question.put()


def remove(parent: QWidget, link: Link, name: str, then: Callable[[], object] = str) -> None:
    kept = label("Their calibrations and games are set aside. Players can bring them back.")
    question = Question(parent, link, f"Remove {name}?", kept)
    question.put(button("Remove", lambda: question.ask(m.RemovePlayer(name), lambda _: then())))


def choose_partner(parent: QWidget, link: Link, profile: str = "") -> None:
    def offer(players: m.Players) -> None:
        def choose(name: str) -> None:
            question.ask(m.PlayTogether(name, profile), str)

        tiles = [
            Tile(name, movements_of(players, name), "user", partial(choose, name))
            for name in players.movements
            if name != players.current
        ]
        hint = (
            "Each plays with their own calibration. Have both wear their sensors."
            if tiles
            else "First add the other player under Set up, and calibrate them."
        )
        title = f"Who plays with {players.current}?"
        question = Question(parent, link, title, label(hint), Card("", Grid(*tiles)))
        question.put()

    link.ask(m.GetPlayers(), offer)


def together_button(parent: QWidget, link: Link) -> QWidget:
    if link.second:
        return button("Play alone", lambda: link.ask(m.PlayTogether(None)), icon="user")
    return button("Play together", partial(choose_partner, parent, link), icon="users")

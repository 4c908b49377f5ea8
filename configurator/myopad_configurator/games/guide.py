"""The card of "do this, get that" for the profile in use, which lights up as it is played."""

import re
from functools import partial
from itertools import groupby

from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QHBoxLayout

from myopad.api.tray.profiles import SECOND, STICKS, any_of, controls_named
from myopad.profiles.words import control_name, effort_name, movement_name
from myopad.service.control import messages as m
from myopad.service.control.messages import Card as ProfileCard
from myopad.service.control.messages import Row as CardRow
from myopad_configurator.games.assigning import Assigning
from myopad_configurator.games.unused import Unused
from myopad_configurator.link import Link
from myopad_configurator.widgets.basics import Card, Column, label, restyle
from myopad_configurator.widgets.game_view import GameView, ways_held
from myopad_configurator.widgets.glyphs import Glyph
from myopad_configurator.widgets.layouts import Beside
from myopad_configurator.words import control_label, follow_keyboard, pad_legends

NAMED_CONTROLS = 4


class Line(QFrame):
    def __init__(self, row: CardRow) -> None:
        super().__init__()
        self.layer = row.layer
        self.controls = {way for word in row.to if row.when for way in STICKS.get(word, (word,))}
        self.setObjectName("line")
        box = QHBoxLayout(self)
        box.setContentsMargins(10, 5, 10, 5)
        box.addWidget(label(row.do, "strong"), 2)
        box.addWidget(Glyph("arrow-right", 1))
        box.addWidget(label(said := _on_this_keyboard(row)), 3)
        keys = [control_label(word) for word in row.to if controls_named(word)]
        if keys and keys[0] not in said and len(keys) <= NAMED_CONTROLS:
            box.addWidget(note := label(", ".join(keys), "small"), 2)
            note.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        else:
            box.setStretch(2, 5)


def _on_this_keyboard(row: CardRow) -> str:
    """The daemon names keys as on a US keyboard."""
    own = {control_name(word, pad_legends): control_label(word) for word in row.to}
    names = "|".join(map(re.escape, own))
    return re.sub(names, lambda found: own[found[0]], row.get) if own else row.get


def _by_player(rows: list[CardRow], status: m.Status, second: str) -> dict[str, list[CardRow]]:
    """While two play, each reads their own lines, under their name."""
    theirs = {name for name, each in status.inputs.items() if each.options.get("player", 1) > 1}
    if not (second and theirs):
        return {"": rows}
    found: dict[str, list[CardRow]] = {status.player: [], second: []}
    for row in rows:
        parts = [word.partition(".") for word in row.when]
        if any(name in theirs for name, _, _ in parts):
            words = (name.removesuffix(SECOND) + dot + rest for name, dot, rest in parts)
            found[second].append(replace(row, do=effort_name(words)))
        elif row.when:
            found[second if row.when == (any_of(2),) else status.player].append(row)
        else:
            found.setdefault("Either player", []).append(row)
    return found


class Guide(Beside):
    def __init__(self, link: Link) -> None:
        self._link, self._game, self._card = link, GameView(), Card()
        self._assigning = Assigning(link, lambda _: self.refresh())
        self._unused = Unused(link, self.refresh)
        self._gesture = label(style="faint")
        self._lines: list[Line] = []
        self._layer = ""
        seen = Card("What the game sees", self._game, self._gesture)
        super().__init__(Column(self._card, self._assigning, self._unused), Column(seen), (3, 2))

    def refresh(self) -> None:
        def load(status: m.Status) -> None:
            self._link.ask(m.GetCard(), partial(self._show, status), refused=str)
            self._game.follow_profile(self._link, status.profile)
            self._assigning.load(status.profile)
            self._unused.load(status)

        follow_keyboard()
        self._link.ask(m.GetStatus(), load, refused=str)

    def on_status(self, status: m.Status) -> None:
        self._layer = status.layer or ""
        self._gesture.setText(f"{status.menu_gesture}\n\n{status.pause_gesture}")

    def on_view(self, view: m.View) -> None:
        self._game.show_held(view.held)
        held = ways_held(view.held)
        for line in self._lines:
            lit = line.layer in ("", self._layer) and not line.controls.isdisjoint(held)
            restyle(line, "lit" if lit else "line")

    def _show(self, status: m.Status, card: ProfileCard) -> None:
        self._card.fill(
            label(f"How to play {card.title}" if card.title else "How to play", "heading")
        )
        self._card.box.setSpacing(5)
        self._lines = []
        for player, own in _by_player(card.rows, status, self._link.second).items():
            if player:
                self._card.add(label(player, "heading"))
            for layer, rows in groupby(sorted(own, key=lambda r: bool(r.layer)), lambda r: r.layer):
                if layer:
                    name = movement_name(layer.removesuffix(SECOND * bool(player)))
                    self._card.add(label(f"{name} controls", "faint"))
                self._lines += (lines := [*map(Line, rows)])
                self._card.add(*lines)
        if card.shortfall:
            self._card.add(label(card.shortfall, "fair"))

"""Taking a player to another computer, as one file."""

from collections.abc import Callable
from datetime import date
from itertools import count
from pathlib import Path

from PySide6.QtWidgets import QWidget

from myopad.api.tray.files import SUFFIX, file_name, read_backup, save, unpack
from myopad.errors import UserError
from myopad.service.control import messages as m
from myopad_configurator.link import Link
from myopad_configurator.players.dialogs import Question
from myopad_configurator.widgets.basics import button, label

Tell = Callable[[str], object]


def backup_name(player: str) -> str:
    return f"{file_name(player)} {date.today()}{SUFFIX}"


def back_up(link: Link, player: str, path: Path, tell: Tell) -> None:
    def keep(backup: m.Backup) -> None:
        try:
            save(path, backup.content, private=True)
            tell(" ".join([f"{player} is saved in {path}.", *backup.problems]))
        except UserError as error:
            link.said.emit(str(error))

    link.ask(m.BackUpPlayer(player), keep)


def restore(parent: QWidget, link: Link, path: Path, tell: Tell) -> None:
    """Asks first if a player of that name is here, as it may be someone else."""

    def send(name: str, replace: bool) -> None:
        *parts, last = m.RestorePlayer.in_parts(content, name, replace)
        for part in parts:
            link.ask(part, refused=str)  # the last one is then refused too
        link.ask(last, lambda now: tell(f"{now.concerned} is restored."))

    def decide(players: m.Players) -> None:
        taken = {name.casefold() for name in players.movements}
        if player.casefold() not in taken:
            return send(player, False)
        free = next(
            n for n in (f"{player[:36]} {i}" for i in count(2)) if n.casefold() not in taken
        )
        hint = label("Updating keeps their other games, and Calibration and Remap can undo it.")
        question = Question(parent, link, f"There is a player called {player} already", hint)
        answers = [
            button(f"Update {player}", lambda: send(player, True), main=True),
            button(f"Add as {free}", lambda: send(free, False)),
        ]
        for answer in answers:
            answer.clicked.connect(question.accept)
        return question.put(*answers)

    try:
        player = unpack(content := read_backup(path)).player
        link.ask(m.GetPlayers(), decide)
    except UserError as error:
        link.said.emit(str(error))

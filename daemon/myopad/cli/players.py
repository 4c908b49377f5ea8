"""`myopad players`: who plays on this computer, and taking a player to another."""

import argparse
import contextlib
import sys
from collections.abc import Iterator
from pathlib import Path

from myopad.cli.cards import print_table
from myopad.errors import UserError
from myopad.players.backup import read_backup
from myopad.players.before import undo_leftover
from myopad.profiles.words import movement_name
from myopad.service.control import messages as m
from myopad.service.control.client import Asker, running_daemon
from myopad.service.players import PlayerRequests
from myopad.storage.files import save
from myopad.storage.settings import stored_settings

ACTIONS = {
    "add": ("add a player, and change to them", "name"),
    "use": ("change to a player", "name"),
    "rename": ("give a player another name", "name", "new_name"),
    "remove": ("set a player aside, with all that is theirs", "name"),
    "bring-back": ("bring back a player who was removed", "name"),
    "together": ("let this player join the current one", "name"),
    "alone": ("end playing together",),
    "backup": ("save a whole player as one file", "name", "file"),
    "restore": ("take a player in from such a file", "file"),
}


def configure(parser: argparse.ArgumentParser) -> None:
    actions = parser.add_subparsers(dest="action", metavar="ACTION")
    parsers = {name: actions.add_parser(name, help=job) for name, (job, *_) in ACTIONS.items()}
    for name, (_, *words) in ACTIONS.items():
        for word in words:
            parsers[name].add_argument(word, metavar=word.upper())
    parsers["together"].add_argument(
        "--profile", default="", metavar="P", help="the game, if not the one in use"
    )
    parsers["restore"].add_argument(
        "--as", dest="name", default="", metavar="NAME", help="under another name"
    )
    parsers["restore"].add_argument(
        "--replace", action="store_true", help="update a player who is here already"
    )


def run(args: argparse.Namespace) -> None:
    with daemon_or_files(changing=args.action not in (None, "backup")) as daemon:
        if args.action == "backup":
            _back_up(daemon, args.name, Path(args.file))
        elif args.action:
            print(_change(daemon, args))
        else:
            _list(daemon.ask(m.GetPlayers()))


@contextlib.contextmanager
def daemon_or_files(changing: bool = True) -> Iterator[Asker]:
    if daemon := running_daemon():
        with daemon:
            yield daemon
        return
    if problem := stored_settings().problem:
        print(problem, file=sys.stderr)
    if changing:
        undo_leftover()  # or the next start would take this change back with it
    yield PlayerRequests()


def _change(daemon: Asker, args: argparse.Namespace) -> str:
    match args.action:
        case "add":
            name = daemon.ask(m.AddPlayer(args.name)).current
            return f"{name} is the player now. Next, run `myopad calibrate`."
        case "use":
            return f"{daemon.ask(m.UsePlayer(args.name)).current} is the player now."
        case "rename":
            return f"Renamed to {daemon.ask(m.RenamePlayer(args.name, args.new_name)).concerned}."
        case "remove":
            name = daemon.ask(m.RemovePlayer(args.name)).concerned
            return f"{name} is set aside; `myopad players bring-back` undoes that."
        case "bring-back":
            return f"{daemon.ask(m.BringBackPlayer(args.name)).concerned} is back."
        case "together":
            now = daemon.ask(m.PlayTogether(args.name, args.profile))
            return f'{now.current} and {now.second} play together, with "{now.profile}".'
        case "alone":
            now = daemon.ask(m.PlayTogether(None))
            return f'{now.current} plays alone, with "{now.profile}".'
    for part in m.RestorePlayer.in_parts(read_backup(Path(args.file)), args.name, args.replace):
        now = daemon.ask(part)
    use = "" if now.concerned == now.current else " Change to them with `myopad players use`."
    return f"Restored {now.concerned}.{use}"


def _back_up(daemon: Asker, name: str, path: Path) -> None:
    if path.exists():
        raise UserError(f"{path} is there already; give the backup a new name.")
    backup = daemon.ask(m.BackUpPlayer(name))
    save(path, backup.content, private=True)
    for problem in backup.problems:
        print(problem, file=sys.stderr)
    print(f"Saved {path}.")


def _list(now: m.Players) -> None:
    seats = {now.second: "second player", now.current: "playing"}
    rows = [
        (name, ", ".join(map(movement_name, movements)) or "none yet", seats.get(name, ""))
        for name, movements in now.movements.items()
    ]
    print_table(("Player", "Movements", "Now"), rows + [(n, "", "removed") for n in now.removed])

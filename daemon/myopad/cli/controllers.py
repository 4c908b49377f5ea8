"""`myopad controllers`: list other controllers, tick them, and say what the player can work."""

import argparse

from myopad.cli import options
from myopad.cli.cards import print_table
from myopad.errors import UserError
from myopad.profiles.words import control_name
from myopad.service import controllers
from myopad.service.control import messages as m
from myopad.service.control.client import running_daemon
from myopad.storage.settings import load_settings

USES: dict[str, m.ControllerUse | None] = {"tick": "player", "helper": "helper", "untick": None}
WHOSE = {"player": "the player's", "helper": "a helper's", None: "no"}


def configure(parser: argparse.ArgumentParser) -> None:
    one = parser.add_mutually_exclusive_group()
    one.add_argument("--tick", metavar="N", help="play with this one, by its number or name")
    one.add_argument("--helper", metavar="N", help="let a helper play along with this one")
    one.add_argument("--untick", metavar="N", help="give this one back")
    parser.add_argument("--consent", action="store_true", help="allow reading a keyboard's keys")
    options.add_can(parser, "keep these as the controls that the player can work")


def run(args: argparse.Namespace) -> None:
    now = _ask(m.GetControllers())
    for flag, use in USES.items():
        if (word := getattr(args, flag)) is not None:
            now = _ask(m.UseController(_find(word, now.entries).id, use, args.consent))
    if args.can is not None:
        now = _ask(m.ChooseControls(args.can))
    if now.entries:
        rows = [
            (str(n), each.name, each.kind, WHOSE[each.use], _state(each))
            for n, each in enumerate(now.entries, 1)
        ]
        print_table(("N", "Controller", "Kind", "Ticked", "Now"), rows)
    if now.problem or not now.entries:
        print(now.problem or "No controller was found; plug one in, and run this again.")
    if now.can:
        print(f"The player can work: {', '.join(map(control_name, now.can))}.")


def _ask(request: m.GetControllers | controllers.Change) -> m.Controllers:
    if daemon := running_daemon():
        with daemon:
            return daemon.ask(request)
    player = load_settings().player
    if not isinstance(request, m.GetControllers):
        controllers.change(player, request)
    return controllers.view(player)


def _find(word: str, entries: list[m.ControllerEntry]) -> m.ControllerEntry:
    numbered = [each for n, each in enumerate(entries, 1) if str(n) == word]
    named = [] if word.isdecimal() else [e for e in entries if word.casefold() in e.name.casefold()]
    if len(found := numbered or named) != 1:
        how_many = "More than one" if found else "No"
        raise UserError(
            f'{how_many} controller is "{word}"; use a number from `myopad controllers`.'
        )
    return found[0]


def _state(entry: m.ControllerEntry) -> str:
    state = "hidden from games" if entry.hidden else "plugged in" if entry.plugged else "unplugged"
    return entry.problem or state

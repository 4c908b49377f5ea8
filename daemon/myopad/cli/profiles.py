"""`myopad profiles`: which profiles this player can drive, and with which movements."""

import argparse
from pathlib import Path

from rich.text import Text

from myopad.calibration.needs import SECOND
from myopad.cli import options
from myopad.cli.cards import print_card, print_table
from myopad.cli.stored import stored_setup
from myopad.errors import UserError
from myopad.profiles.library import Library
from myopad.service.control import messages as m
from myopad.service.control.client import running_daemon
from myopad.service.control.wire import to_wire
from myopad.service.games import fitting
from myopad.service.reports import profile_entries
from myopad.storage.settings import load_settings


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("profile", nargs="?", metavar="P", help="show this profile's card")
    parser.add_argument(
        "--assign",
        action="append",
        default=[],
        metavar="INPUT=MOVEMENT",
        help="fill one of its inputs with this movement, from now on",
    )
    parser.add_argument(
        "--undo", action="store_true", help="take back its last change, or its deletion"
    )
    options.add_calibration(parser)


def run(args: argparse.Namespace) -> None:
    if args.undo:
        _undo(args.profile or load_settings().profile)
        return
    if args.profile or args.assign:
        _show(args.profile or load_settings().profile, _choices(args.assign), args.calibration)
        return
    if not args.calibration and (daemon := running_daemon()):
        with daemon:
            entries = daemon.ask(m.ListProfiles())
    else:
        entries = profile_entries(stored_setup(args.calibration))
    rows = [(e.name, e.title, _needs(e), _readiness(e)) for e in entries]
    print_table(("Profile", "For", "Needs", "This player"), rows)


def _undo(name: str) -> None:
    """Done again, it goes back to the version that it replaced."""
    none, note = UserError(f'The profile "{name}" has no earlier version; check its name.'), None
    if daemon := running_daemon():
        with daemon:
            if not (earlier := daemon.ask(m.GetEarlier(name))):
                raise none
            note = daemon.ask(m.SaveProfile(name, earlier[0])).note
    elif earlier := Library().earlier(name):
        Library().save(name, earlier[0])
    else:
        raise none
    print(note or f'The profile "{name}" is as it was before its last change.')


def _choices(pairs: list[str]) -> dict[str, str]:
    parted = [pair.lower().partition("=") for pair in pairs]
    if not all(sign for _, sign, _ in parted):
        raise UserError("--assign takes an input and a movement; write it as --assign arm=jaw.")
    return {name.strip(): movement.strip() for name, _, movement in parted}


def _show(name: str, choices: dict[str, str], calibration: Path | None) -> None:
    if (path := Path(name)).is_file() and not Library().has(name):
        name = str(path.resolve())  # the daemon has another working folder
    if not calibration and (daemon := running_daemon()):
        with daemon:
            found = daemon.ask(m.Assign(name, choices) if choices else m.GetAssignments(name))
            card = daemon.ask(m.GetCard(name))
    else:
        setup = stored_setup(calibration)
        if choices:
            fitting.choose_movements(setup, name, choices)
        found = to_wire(fitting.assignments(setup, name), dict[str, m.Assignment])
        card = to_wire(fitting.card(setup, name), m.Card)
    print_card(card)
    taken = {each.movement for each in found.values()}
    for needed, each in found.items():
        spare = [movement for movement in each.candidates if movement not in taken]
        if not each.movement:
            ways = " or ".join(f"--assign {needed}={movement}" for movement in spare)
            second = ", or pair up with `myopad players together`" * needed.endswith(SECOND)
            remedy = f"add {ways}" if ways else f"calibrate one{second}"
            print(f'No movement fills "{needed}" yet; {remedy}.')


def _needs(entry: m.ProfileEntry) -> str:
    return ", ".join(f"{name} ({decoder})" for name, decoder in entry.needs.items())


def _readiness(entry: m.ProfileEntry) -> Text:
    if entry.problem:
        return Text(entry.problem, "red")
    taken = {each.movement for each in entry.movements.values()}
    if not entry.missing:
        filled = entry.movements.items()
        others = [f"{each.movement} for {name}" for name, each in filled if each.movement != name]
        return Text(", with ".join(filter(None, ("ready", ", ".join(others)))), "bold green")
    spare = {m for name in entry.missing for m in entry.movements[name].candidates} - taken
    verb = "choose a movement for" if len(spare) >= len(entry.missing) else "calibrate"
    return Text(f"{verb} {', '.join(entry.missing)}", "dim")

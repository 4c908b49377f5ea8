"""`myopad calibrate` where nothing is measured: undoing, and listing, renaming or dropping."""

import argparse
import contextlib
from collections.abc import Iterator

from myopad.calibration.store import CalibrationFile
from myopad.cli.fitting import tell_daemon
from myopad.errors import UserError
from myopad.sensors.base import Source
from myopad.service.control import messages as m
from myopad.service.control.client import Client, running_daemon
from myopad.service.movements import follow_renames, listed
from myopad.service.setup import Overrides, gather
from myopad.storage.settings import MAIN_SENSOR, Settings

UNDO = "--undo takes that back."


def undo(args: argparse.Namespace, settings: Settings) -> None:
    """Done again, it goes back to the calibration that it replaced."""
    none = UserError("There is no earlier calibration to go back to; calibrate again.")
    with _keeper(args, settings) as keeper:
        if isinstance(keeper, Client):
            if not (history := keeper.ask(m.GetFits()).history):
                raise none
            keeper.ask(m.RestoreFits(history[0].key))
        elif earlier := next(keeper.history(), None):
            keeper.restore(earlier[0])
        else:
            raise none
    print("The calibration is as it was before its last change.")


def list_movements(args: argparse.Namespace, settings: Settings) -> None:
    with _keeper(args, settings) as keeper:
        if isinstance(keeper, Client):
            own = keeper.ask(m.GetOwnMovements())
        else:
            own = listed(keeper.read())
    for name, each in own.items():
        about = f"{'ignored, ' * each.ignored}{each.quality.verdict}, from {each.made[:10]}"
        print(f"{name}: {about}. {each.quality.summary}")
    if not own:
        print("There are no own movements yet; show some with `myopad calibrate --own`.")


def rename(args: argparse.Namespace, settings: Settings) -> None:
    name, to = args.rename
    with _keeper(args, settings) as keeper:
        if isinstance(keeper, Client):
            keeper.ask(m.RenameMovement(name, to))
        else:
            keeper.rename(name, to)
    print(f'"{name}" is now called "{to}"; {UNDO}')


def drop(args: argparse.Namespace, settings: Settings) -> None:
    with _keeper(args, settings) as keeper:
        if not isinstance(keeper, Client):
            keeper.drop(args.drop)
        elif note := keeper.ask(m.DropMovement(args.drop)).note:
            print(note)
    print(f'"{args.drop}" is dropped; {UNDO}')


@contextlib.contextmanager
def _keeper(args: argparse.Namespace, settings: Settings) -> Iterator[Client | CalibrationFile]:
    """The running daemon, if the calibration is the one that it plays with, or else the file."""
    if not (args.out or args.source) and (daemon := running_daemon()):
        with daemon:
            yield daemon
        return
    sensors = {MAIN_SENSOR: Source(args.source[0])} if args.source else None
    overrides = Overrides(sensors, calibration=args.out)
    before = gather(settings, overrides)
    yield before.files[0]
    if not args.out and (after := gather(settings, overrides)).calibrations != before.calibrations:
        follow_renames(before, after)
        tell_daemon()

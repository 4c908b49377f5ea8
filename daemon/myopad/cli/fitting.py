"""Carrying out a calibration for a command: from recordings, or live through a daemon."""

import argparse
import contextlib
import sys
from collections.abc import Iterator, Mapping
from pathlib import Path

from myopad.calibration.fitting import Take
from myopad.calibration.plans import cause_of
from myopad.calibration.recorded import take_of
from myopad.calibration.stored import InputFit
from myopad.cli import options
from myopad.cli.prompts import agrees, at_a_terminal, follow_calibration, print_qualities
from myopad.decoders.base import Scheme
from myopad.errors import UserError
from myopad.recordings.reader import open_recording
from myopad.service.control import messages as m
from myopad.service.control.client import Asker, Client, running_daemon
from myopad.service.control.wire import to_wire
from myopad.service.embedded import embedded_daemon
from myopad.service.setup import Overrides, Setup, gather
from myopad.storage.settings import Settings


def setup_for_recordings(args: argparse.Namespace, settings: Settings) -> Setup:
    setup = gather(settings, Overrides(calibration=args.out), recording=True)
    for problem in setup.problems:
        print(problem, file=sys.stderr)
    return setup


def recorded(args: argparse.Namespace, earlier: Mapping[str, InputFit]) -> Take:
    """The `earlier` fits give the rate, where the recordings state none."""
    usual_rate = next((fit.rate for fit in earlier.values()), None)
    take, cut = take_of(
        [open_recording(Path(path), args.rate, args.channels, usual_rate) for path in args.source]
    )
    if cut:
        seconds = sum(len(block.samples) for block in take.blocks) / take.layout.rate
        print(f"The recording is long, so only {seconds:.0f} s of it are used.", file=sys.stderr)
    return take


def save(
    args: argparse.Namespace,
    setup: Setup,
    inputs: Mapping[str, Scheme],
    fits: Mapping[str, InputFit],
) -> None:
    files, stored = setup.files, setup.calibrations
    for file, own in zip(files, stored.by_owner(inputs, fits), strict=True):
        file.add(own)
    print_qualities({name: to_wire(fit.quality, m.Quality) for name, fit in fits.items()})
    owners = sorted({stored.owner(scheme) for scheme in inputs.values()})
    print(f"Saved to {' and '.join(str(files[owner].path) for owner in owners)}.")
    if not args.out:
        tell_daemon()


def require_a_yes(args: argparse.Namespace, doubts: Mapping[str, str]) -> None:
    if not doubts or args.yes:
        return
    cause = cause_of(next(iter(doubts.values())))
    if not at_a_terminal():
        raise UserError(f"{cause}; calibrate again, or add --yes to keep this refresh.")
    if not agrees(f"{cause}. Keep this refresh?", usually=False):
        raise UserError("That refresh is not kept; check the electrodes, and refresh again.")


def live(args: argparse.Namespace, daemon: Asker, request: m.Calibrate) -> None:
    """Each input that worked is kept, even where another is refused."""
    outcome = follow_calibration(daemon, request)
    if request.refresh and outcome.refusals and (doubts := _doubts(daemon)):
        try:
            require_a_yes(args, doubts)
        except UserError:
            daemon.ask(m.SettleDoubts(keep=False))
            _report(outcome)
            raise
        daemon.ask(m.SettleDoubts(keep=True))
        outcome = daemon.ask(m.GetStatus()).outcome or outcome
    _report(outcome)
    if problem := outcome.problem or next(iter(outcome.refusals.values()), None):
        raise UserError(problem)


@contextlib.contextmanager
def daemon_for(args: argparse.Namespace, settings: Settings) -> Iterator[Asker]:
    """The running daemon holds the usual sensor, so it does the work when it can."""
    sensors = options.sensors_from(args, settings)
    if not (sensors or args.out) and (running := running_daemon()):
        with running:
            yield running
        return
    try:
        with embedded_daemon(Overrides(sensors, args.profile, args.out, "none"), settings) as own:
            yield own
    finally:
        if not args.out:
            tell_daemon()


def tell_daemon() -> None:
    with contextlib.suppress(UserError), Client.local() as daemon:
        daemon.ask(m.Reload())


def _doubts(daemon: Asker) -> dict[str, str]:
    with contextlib.suppress(UserError):  # an earlier release may still be running
        return daemon.ask(m.GetDoubts())
    return {}


def _report(outcome: m.Outcome) -> None:
    print_qualities(outcome.qualities)
    if outcome.qualities and not outcome.problem:
        print(f"Saved {', '.join(outcome.qualities)}.")

"""`myopad calibrate`: with a live player, or from recordings."""

import argparse
import contextlib
import sys
from collections.abc import Iterator, Mapping
from pathlib import Path

from myopad.calibration.fitting import fit_inputs, refresh_inputs
from myopad.calibration.needs import Calibrations
from myopad.calibration.recorded import take_of
from myopad.calibration.stored import InputFit, plain, read_calibration
from myopad.cli import options
from myopad.cli.prompts import follow_calibration, print_qualities
from myopad.decoders.base import Scheme
from myopad.decoders.control import NOTHING_TO_CALIBRATE, calibrated
from myopad.errors import UserError, suggest
from myopad.profiles.library import load_profile
from myopad.recordings.reader import open_recording
from myopad.sensors.base import Source
from myopad.sensors.families import is_recording
from myopad.service.control import messages as m
from myopad.service.control.client import Asker, Client, running_daemon
from myopad.service.control.wire import to_wire
from myopad.service.embedded import embedded_daemon
from myopad.service.setup import Overrides, gather
from myopad.storage.players import players
from myopad.storage.settings import MAIN_SENSOR, Settings, load_settings


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--source",
        action="append",
        default=[],
        metavar="S",
        help=f"{options.SOURCE_HELP}; repeat it to pool recordings",
    )
    options.add_reading(parser)
    options.add_profile(parser)
    parser.add_argument("--out", type=Path, metavar="F", help="a file instead of the player's own")
    parser.add_argument(
        "--input", action="append", metavar="NAME", help="only this input of the profile"
    )
    parser.add_argument(
        "--refresh", action="store_true", help="fit the last calibration to today, in 15 s"
    )
    parser.add_argument(
        "--from", type=Path, dest="start", metavar="F", help="refresh this calibration instead"
    )
    parser.add_argument("--undo", action="store_true", help="go back to the calibration before")
    parser.add_argument(
        "--pace", type=options.positive, default=1.0, help="from 1 to 4: higher is slower"
    )


def run(args: argparse.Namespace) -> None:
    settings = load_settings()
    if args.undo:
        _undo(settings, args.out)
        return
    args.refresh = args.refresh or args.start is not None
    if not (inputs := calibrated(_inputs(args, settings))):
        raise UserError(NOTHING_TO_CALIBRATE)
    if not args.out and len(players()) > 1:
        print(f"This calibration is for {settings.player}.", file=sys.stderr)
    recorded = [is_recording(Source(source)) for source in args.source]
    if recorded and all(recorded):
        _from_recordings(args, settings, inputs)
    elif len(args.source) > 1:
        raise UserError("Only recordings can be pooled; give one --source for a live sensor.")
    elif not 1 <= args.pace <= 4:
        raise UserError(f"A pace of {args.pace:g} is out of range; give one from 1 to 4.")
    else:
        args.source = args.source[0] if args.source else None
        _live(args, settings, inputs)


def _undo(settings: Settings, chosen: Path | None) -> None:
    """Done again, it goes back to the calibration that it replaced."""
    none = UserError("There is no earlier calibration to go back to; calibrate again.")
    if not chosen and (daemon := running_daemon()):
        with daemon:
            if not (history := daemon.ask(m.GetFits()).history):
                raise none
            daemon.ask(m.RestoreFits(history[0].key))
    else:
        file = gather(settings, Overrides(calibration=chosen)).files[0]
        if not (earlier := next(file.history(), None)):
            raise none
        file.restore(earlier[0])
    print("The calibration is as it was before its last change.")


def _inputs(args: argparse.Namespace, settings: Settings) -> dict[str, Scheme]:
    """The movements that play the profile, unless a new calibration of it was asked for."""
    name, sensors = args.profile or settings.profile, None
    if len(args.source) == 1:
        sensors = {MAIN_SENSOR: Source(args.source[0])}
    profile, setup = load_profile(name), gather(settings, Overrides(sensors, calibration=args.out))
    playing = setup.for_player(name, profile).inputs
    if args.input:
        return _chosen(profile.inputs | playing, args.input)
    anew = args.start or (not args.refresh and (args.profile or args.source))
    own = {n: each for n, each in playing.items() if n in profile.inputs and each.tag() == "own"}
    return profile.inputs | own if anew and (args.out or not setup.kept(name).chosen) else playing


def _chosen(inputs: Mapping[str, Scheme], names: list[str] | None) -> dict[str, Scheme]:
    for name in names or ():
        if name not in inputs:
            raise UserError(f'The profile has no input "{name}"; {suggest(name, inputs)}')
    return {name: inputs[name] for name in names or inputs}


def _from_recordings(
    args: argparse.Namespace, settings: Settings, inputs: dict[str, Scheme]
) -> None:
    """All or nothing, as trying again costs the player no effort."""
    setup = gather(settings, Overrides(calibration=args.out), recording=True)
    files, stored = setup.files, setup.calibrations
    for problem in setup.problems:
        print(problem, file=sys.stderr)
    earlier = _borrowed(args.start, inputs) or (stored.require(inputs) if args.refresh else {})
    usual_rate = next((fit.rate for fit in earlier.values()), None)
    take, cut = take_of(
        [open_recording(Path(path), args.rate, args.channels, usual_rate) for path in args.source]
    )
    if cut:
        seconds = sum(len(block.samples) for block in take.blocks) / take.layout.rate
        print(f"The recording is long, so only {seconds:.0f} s of it are used.", file=sys.stderr)
    if len(inputs) > 1 and not any(block.cues for block in take.blocks):
        raise UserError(
            "The recording has no cue column, so it cannot tell this profile's inputs apart; "
            "add one, or calibrate one at a time with --input and --channels."
        )
    takes = {MAIN_SENSOR: take}
    results = refresh_inputs(inputs, earlier, takes) if earlier else fit_inputs(inputs, takes)
    if results.refusals:
        raise UserError(next(iter(results.refusals.values())))
    for file, fits in zip(files, stored.by_owner(inputs, results.fits), strict=True):
        file.add(fits)
    print_qualities({n: to_wire(fit.quality, m.Quality) for n, fit in results.fits.items()})
    owners = sorted({stored.owner(scheme) for scheme in inputs.values()})
    print(f"Saved to {' and '.join(str(files[owner].path) for owner in owners)}.")
    if not args.out:
        _tell_daemon()


def _live(args: argparse.Namespace, settings: Settings, inputs: dict[str, Scheme]) -> None:
    tables = {name: plain(scheme) for name, scheme in inputs.items()}
    start = to_wire(_borrowed(args.start, inputs), dict[str, m.InputFit])
    request = m.Calibrate(tables, args.refresh, args.pace, start or None)
    with _daemon_for(args, settings) as daemon:
        outcome = follow_calibration(daemon, request)
    print_qualities(outcome.qualities)
    if outcome.qualities and not outcome.problem:
        print(f"Saved {', '.join(outcome.qualities)}.")
    if problem := outcome.problem or next(iter(outcome.refusals.values()), None):
        raise UserError(problem)


@contextlib.contextmanager
def _daemon_for(args: argparse.Namespace, settings: Settings) -> Iterator[Asker]:
    """The running daemon holds the usual sensor, so it does the work when it can."""
    sensors = options.sensors_from(args, settings)
    if not (sensors or args.out) and (running := running_daemon()):
        with running:
            yield running
        return
    with embedded_daemon(Overrides(sensors, args.profile, args.out, "none"), settings) as daemon:
        yield daemon
    if not args.out:
        _tell_daemon()


def _borrowed(path: Path | None, inputs: Mapping[str, Scheme]) -> dict[str, InputFit]:
    return Calibrations((read_calibration(path),)).require(inputs) if path else {}


def _tell_daemon() -> None:
    with contextlib.suppress(UserError), Client.local() as daemon:
        daemon.ask(m.Reload())

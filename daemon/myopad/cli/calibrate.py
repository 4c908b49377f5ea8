"""`myopad calibrate`: with a live player, or from recordings."""

import argparse
import sys
from collections.abc import Mapping
from pathlib import Path

from myopad.calibration.assignments import assigned
from myopad.calibration.needs import Calibrations
from myopad.calibration.own.cued import (
    all_movements,
    left_out,
    movements_in,
    other_names,
    require_one,
)
from myopad.calibration.plans import Plan, doubted
from myopad.calibration.stored import plain, read_calibration
from myopad.cli import amending, fitting, options
from myopad.cli.prompts import at_a_terminal
from myopad.cli.showing import Showing
from myopad.decoders.base import Scheme
from myopad.decoders.control import NOTHING_TO_CALIBRATE, calibrated
from myopad.decoders.own import Own
from myopad.errors import UserError, suggest
from myopad.profiles.library import load_profile
from myopad.sensors.base import Source
from myopad.sensors.families import is_recording
from myopad.service.control import messages as m
from myopad.service.control.wire import to_wire
from myopad.service.setup import Overrides, Setup, gather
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
    what = parser.add_mutually_exclusive_group()
    options.add_profile(what)
    what.add_argument(
        "--own", action="store_true", help="learn whichever movements the player can make"
    )
    parser.add_argument("--out", type=Path, metavar="F", help="a file instead of the player's own")
    parser.add_argument(
        "--input",
        action="append",
        metavar="NAME",
        help="only this input of the profile, or this own movement",
    )
    job = parser.add_mutually_exclusive_group()
    job.add_argument(
        "--refresh", action="store_true", help="fit the last calibration to today, in 15 s"
    )
    job.add_argument("--undo", action="store_true", help="go back to the calibration before")
    job.add_argument("--list", action="store_true", help="list the player's own movements")
    job.add_argument("--rename", nargs=2, metavar=("NAME", "NEW"), help="rename an own movement")
    job.add_argument("--drop", metavar="NAME", help="forget an own movement")
    parser.add_argument(
        "--from", type=Path, dest="start", metavar="F", help="refresh this calibration instead"
    )
    parser.add_argument(
        "--yes", action="store_true", help="keep a refresh even if the arm is very different"
    )
    parser.add_argument(
        "--pace", type=options.positive, default=1.0, help="from 1 to 4: higher is slower"
    )


def run(args: argparse.Namespace) -> None:
    settings = load_settings()
    if args.undo:
        amending.undo(args, settings)
    elif args.list:
        amending.list_movements(args, settings)
    elif args.rename:
        amending.rename(args, settings)
    elif args.drop is not None:
        amending.drop(args, settings)
    else:
        _measure(args, settings)


def _measure(args: argparse.Namespace, settings: Settings) -> None:
    args.refresh = args.refresh or args.start is not None
    start = Calibrations((read_calibration(args.start),)) if args.start else None
    sensors = {MAIN_SENSOR: Source(args.source[0])} if len(args.source) == 1 else None
    setup = gather(settings, Overrides(sensors, calibration=args.out))
    inputs = _own(args, start or setup.calibrations) if args.own else _inputs(args, setup, start)
    if not args.out and len(players()) > 1:
        print(f"This calibration is for {settings.player}.", file=sys.stderr)
    recorded = [is_recording(Source(source)) for source in args.source]
    if recorded and all(recorded):
        setup = fitting.setup_for_recordings(args, settings)
        if args.own and not args.refresh:
            _own_from_recordings(args, setup)
        else:
            _from_recordings(args, setup, inputs, start)
    elif len(args.source) > 1:
        raise UserError("Only recordings can be pooled; give one --source for a live sensor.")
    elif not 1 <= args.pace <= 4:
        raise UserError(f"A pace of {args.pace:g} is out of range; give one from 1 to 4.")
    else:
        args.source = args.source[0] if args.source else None
        _live(args, setup, inputs, start)


def _own(args: argparse.Namespace, stored: Calibrations) -> dict[str, Scheme]:
    """None, where the player or the recording has yet to say which there are."""
    if args.refresh:
        return _chosen(all_movements(stored.each[0]), args.input, "There is no own movement")
    return dict.fromkeys(args.input or (), Own())


def _inputs(
    args: argparse.Namespace, setup: Setup, start: Calibrations | None
) -> dict[str, Scheme]:
    """The movements that play the profile, unless a new calibration of it was asked for."""
    name = args.profile or setup.settings.profile
    profile = load_profile(name)
    inputs = playing = setup.for_player(name, profile).inputs
    anew = start or (not args.refresh and (args.profile or args.source))
    if args.input:
        inputs = _chosen(profile.inputs | playing, args.input, "The profile has no input")
    elif anew and (args.out or not setup.kept(name).chosen):
        served = assigned(profile, start).inputs if start else playing
        inputs = {  # a switch never takes the place of the own movement that it names
            n: served[n] if isinstance(served.get(n), Own) else scheme
            for n, scheme in profile.inputs.items()
        }
    if not (inputs := calibrated(inputs)):
        raise UserError(NOTHING_TO_CALIBRATE)
    return inputs


def _chosen(inputs: Mapping[str, Scheme], names: list[str] | None, none: str) -> dict[str, Scheme]:
    for name in names or ():
        if name not in inputs:
            raise UserError(f'{none} "{name}"; {suggest(name, inputs)}')
    return {name: inputs[name] for name in names or inputs}


def _from_recordings(
    args: argparse.Namespace, setup: Setup, inputs: dict[str, Scheme], start: Calibrations | None
) -> None:
    """All or nothing, as trying again costs the player no effort."""
    stored = setup.calibrations
    plan = Plan.refresh(inputs, stored, start) if args.refresh else Plan.in_full(inputs, stored)
    take = fitting.recorded(args, plan.earlier or plan.known)
    if len(inputs) > 1 and not any(block.cues for block in take.blocks):
        raise UserError(
            "The recording has no cue column, so it cannot tell this profile's inputs apart; "
            "add one, or calibrate one at a time with --input and --channels."
        )
    results = plan.fit({MAIN_SENSOR: take})
    if results.refusals:
        raise UserError(next(iter(results.refusals.values())))
    fitting.require_a_yes(args, doubted(results))
    fitting.save(args, setup, plan.inputs, results.fits)


def _own_from_recordings(args: argparse.Namespace, setup: Setup) -> None:
    """Each movement that can be told apart is kept."""
    stored = setup.calibrations.each[0]
    take = fitting.recorded(args, stored.own)
    inputs = _chosen(movements_in(take, stored), args.input, "The recording shows no movement")
    plan = Plan.in_full(inputs, setup.calibrations)
    results = plan.fit({MAIN_SENSOR: take})
    require_one(results, stored)
    for sentence in (*other_names(inputs), *left_out(results, stored)):
        print(sentence, file=sys.stderr)
    fitting.save(args, setup, plan.inputs, results.fits)


def _live(
    args: argparse.Namespace, setup: Setup, inputs: dict[str, Scheme], start: Calibrations | None
) -> None:
    if not inputs and not at_a_terminal():
        raise UserError(
            "There is no terminal in which to ask for each movement; name one with --input NAME."
        )
    borrowed = start and Plan.refresh(inputs, setup.calibrations, start).earlier
    fits = to_wire(borrowed, dict[str, m.InputFit]) if borrowed else None
    tables = {name: plain(scheme) for name, scheme in inputs.items()}
    with fitting.daemon_for(args, setup.settings) as daemon:
        if inputs:
            fitting.live(args, daemon, m.Calibrate(tables, args.refresh, args.pace, fits))
        else:
            Showing(args, daemon).run()

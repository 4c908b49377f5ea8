"""`myopad replay`: a recording through the engine, as fast as it can go."""

import argparse
import sys
from collections import deque
from collections.abc import Mapping
from pathlib import Path

from myopad.bindings.notices import Chime
from myopad.calibration.stored import InputFit
from myopad.cli import options
from myopad.cli.stored import stored_setup
from myopad.engine.commands import Lose, Notice, Release, Result
from myopad.engine.core import Engine
from myopad.errors import Problem, UserError
from myopad.outputs.lines import event_line
from myopad.profiles.schema import Profile
from myopad.recordings import events
from myopad.recordings.base import Recording
from myopad.recordings.reader import open_recording
from myopad.storage.settings import MAIN_SENSOR


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="a recording")
    options.add_profile(parser)
    options.add_calibration(parser)
    options.add_reading(parser)
    parser.add_argument(
        "--with",
        type=Path,
        dest="others",
        metavar="EVENTS.jsonl",
        help="event lines to merge in, as if from a ticked pad",
    )


def run(args: argparse.Namespace) -> None:
    setup = stored_setup(args.calibration, recording=True)
    calibrations, library = setup.calibrations, setup.library

    def find_profile(name: str) -> Profile:
        return setup.for_player(name, library.load(name))

    profile = find_profile(args.profile or setup.settings.profile)
    engine = Engine(profile, calibrations, [MAIN_SENSOR], find_profile)
    alone, beside = args.file.suffix.lower() == events.SUFFIX, events.beside(args.file)
    others = args.file if alone else args.others or (beside if beside.is_file() else None)
    if alone and args.others:
        raise UserError(f"{args.file} holds events, and no signal; name a recording beside --with.")
    coming = events.read_events(others) if others else deque()
    fits, missing = calibrations.match(profile.inputs)
    if missing and (args.calibration or not others) and not alone:
        raise UserError(next(iter(missing.values())))
    flagged: set[str] = set()
    try:
        if not alone:
            recording = _open(args, profile, fits)
            _report(engine, [Problem.of(sentence) for sentence in missing.values()], flagged)
            for block in recording.blocks():
                _report(
                    engine,
                    _print(engine.feed(MAIN_SENSOR, recording.layout, block, coming)),
                    flagged,
                )
        if coming:  # the sensor has gone, and the other controllers play on
            _print(engine.obey(Lose(MAIN_SENSOR)))
            _report(engine, _print(engine.take(*coming)), flagged)
    finally:
        _print(engine.obey(Release()))


def _open(args: argparse.Namespace, profile: Profile, fits: Mapping[str, InputFit]) -> Recording:
    usual_rate = next((fit.rate for fit in fits.values()), None)
    recording = open_recording(args.file, args.rate, args.channels, usual_rate)
    for name, fit in fits.items():
        fit.columns(name, recording.layout)
        fit.decoder(profile.inputs[name], recording.layout.rate)
    return recording


def _print(result: Result) -> list[Notice]:
    sys.stdout.writelines(f"{event_line(event)}\n" for event in result.events)
    return result.notices


def _report(engine: Engine, notices: list[Notice], said: set[str]) -> None:
    """Say once, on standard error, each thing that a player would have been told."""
    news = [str(notice) for notice in notices if isinstance(notice, Problem)]
    news += ["The pause gesture paused play."] * (Chime.PAUSE in notices)
    for stream in engine.decoding.streams.values():
        news += [f'Channel "{channel}" is {fault}.' for channel, fault in stream.faults().items()]
    tired = engine.decoding.wanting_refresh()
    news += [f'"{name}" no longer fits its calibration; refresh it.' for name in tired]
    for sentence in news:
        if sentence not in said:
            said.add(sentence)
            print(sentence, file=sys.stderr)

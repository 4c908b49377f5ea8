"""`myopad replay`: a recording through the engine, as fast as it can go."""

import argparse
import sys
from collections.abc import Iterable
from pathlib import Path

from myopad.bindings.notices import Chime
from myopad.cli import options
from myopad.cli.stored import stored_setup
from myopad.engine.commands import Notice, Release
from myopad.engine.core import Engine
from myopad.errors import Problem
from myopad.outputs.controls import Event
from myopad.outputs.lines import event_line
from myopad.profiles.schema import Profile
from myopad.recordings.reader import open_recording
from myopad.storage.settings import MAIN_SENSOR


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="a recording")
    options.add_profile(parser)
    options.add_calibration(parser)
    options.add_reading(parser)


def run(args: argparse.Namespace) -> None:
    setup = stored_setup(args.calibration, recording=True)
    calibrations, library = setup.calibrations, setup.library

    def find_profile(name: str) -> Profile:
        return setup.for_player(name, library.load(name))

    profile = find_profile(args.profile or setup.settings.profile)
    fits = calibrations.require(profile.inputs)
    usual_rate = next((fit.rate for fit in fits.values()), None)
    recording = open_recording(args.file, args.rate, args.channels, usual_rate)
    for name, fit in fits.items():
        fit.columns(name, recording.layout)
        fit.decoder(profile.inputs[name], recording.layout.rate)

    engine = Engine(profile, calibrations, [MAIN_SENSOR], find_profile)
    flagged: set[str] = set()
    try:
        for block in recording.blocks():
            events, notices = engine.feed(MAIN_SENSOR, recording.layout, block)
            _print(events)
            _report(engine, notices, flagged)
    finally:
        _print(engine.obey(Release()).events)


def _print(events: Iterable[Event]) -> None:
    sys.stdout.writelines(f"{event_line(event)}\n" for event in events)


def _report(engine: Engine, notices: list[Notice], said: set[str]) -> None:
    """Say once, on standard error, each thing that a player would have been told."""
    news = [str(notice) for notice in notices if isinstance(notice, Problem)]
    news += ["The pause gesture paused play."] * (Chime.PAUSE in notices)
    faults = engine.decoding.streams[MAIN_SENSOR].faults()
    news += [f'Channel "{channel}" is {fault}.' for channel, fault in faults.items()]
    tired = engine.decoding.wanting_refresh()
    news += [f'"{name}" no longer fits its calibration; refresh it.' for name in tired]
    for sentence in news:
        if sentence not in said:
            said.add(sentence)
            print(sentence, file=sys.stderr)

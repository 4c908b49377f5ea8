"""`myopad record`: save what a sensor sends, with or without cues."""

import argparse
import contextlib
import math
import signal
import sys
from pathlib import Path

from myopad.calibration.prompter import Prompter
from myopad.calibration.script import script_for
from myopad.cli import options
from myopad.cli.prompts import CueDisplay
from myopad.errors import UserError
from myopad.profiles.library import load_profile
from myopad.recordings.writer import RecordingWriter, check_destination
from myopad.samples import REST
from myopad.service.control.client import running_daemon
from myopad.service.control.parts import Progress
from myopad.service.control.wire import to_wire
from myopad.service.feeds import DaemonFeed, Feed, SensorFeed
from myopad.service.setup import Overrides, gather
from myopad.storage.settings import MAIN_SENSOR, load_settings


def configure(parser: argparse.ArgumentParser) -> None:
    options.add_source(parser)
    parser.add_argument("--out", type=Path, required=True, metavar="FILE", help="a new file")
    parser.add_argument(
        "--seconds", type=options.positive, metavar="N", help="stop after this long"
    )
    parser.add_argument("--profile", metavar="P", help="prompt this profile's cues, and save them")


def run(args: argparse.Namespace) -> None:
    check_destination(args.out)
    prompter = Prompter(script_for(load_profile(args.profile).inputs)) if args.profile else None
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    seconds = 0.0
    with contextlib.ExitStack() as stack:
        stack.enter_context(contextlib.suppress(KeyboardInterrupt))
        feed = stack.enter_context(contextlib.closing(_feed(args)))
        display = stack.enter_context(CueDisplay())
        print("Recording; press Ctrl+C to stop.", file=sys.stderr)
        writer, first = None, None
        if prompter:
            feed.perform(REST)
        for layout, block in feed.blocks():
            first = first or layout
            if layout.names != first.names:
                raise UserError(f"The sensor's channels changed, so {args.out} ends there.")
            if not writer:
                writer = stack.enter_context(RecordingWriter(args.out, layout))
                stack.callback(_write_others, writer, feed)  # they may outlast the sensor
            if prompter:
                cue, block = prompter.cue, prompter.label(MAIN_SENSOR, layout, block)
                if prompter.cue != cue:
                    feed.perform(prompter.cue)
                display.show(to_wire(prompter.progress(), Progress), None)
            writer.write(block)
            _write_others(writer, feed)
            seconds += len(block.samples) / layout.rate
            if seconds >= (args.seconds or math.inf) - 1e-9 or (prompter and prompter.done):
                break
    if not seconds:
        raise UserError("The sensor sent nothing, so nothing was saved; check it and try again.")
    print(f"Saved {seconds:.1f} s to {args.out}.")


def _write_others(writer: RecordingWriter, feed: Feed) -> None:
    writer.take(feed.taken(), feed.at)


def _feed(args: argparse.Namespace) -> DaemonFeed | SensorFeed:
    """The running daemon holds the usual sensor, so the samples come through it."""
    settings = load_settings()
    sensors = options.sensors_from(args, settings)
    if not sensors and (daemon := running_daemon()):
        return DaemonFeed(daemon)
    for source in (sensors or settings.sensors).values():
        return SensorFeed(
            source if sensors else source.saved(), gather(settings, Overrides()).controllers
        )
    raise UserError("No sensor is set up; choose one with `myopad sensors` or --source.")

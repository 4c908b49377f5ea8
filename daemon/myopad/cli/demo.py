"""`myopad demo`: a simulated player, through the real calibration, decoders and pad."""

import argparse
import itertools
import os
import tempfile
import time

import numpy as np
from rich.console import Console
from rich.live import Live

from myopad.cli import options
from myopad.cli.picture import pad_picture
from myopad.cli.prompts import follow_calibration, print_qualities
from myopad.errors import UserError
from myopad.samples import REST
from myopad.sensors.base import Source
from myopad.service.control import messages as m
from myopad.service.control.client import Asker
from myopad.service.embedded import embedded_daemon
from myopad.service.setup import Overrides
from myopad.storage.settings import MAIN_SENSOR, Settings

PROFILE = "wrist"
CALIBRATION_SPEED = 20
TOUR = [("right", 1.0), ("up", 1.0), ("fist", 1.0), ("left", 0.5), ("left", 1.0), ("down", 1.0)]
EFFORT_SECONDS, REST_SECONDS = 1.6, 0.8
REDRAW = 0.05
FULL_BAR = 300.0  # a simulated muscle's strength


def configure(parser: argparse.ArgumentParser) -> None:
    tour_seconds = len(TOUR) * (EFFORT_SECONDS + REST_SECONDS)
    parser.add_argument(
        "--seconds", type=options.positive, default=tour_seconds, metavar="N", help="of play"
    )


def run(args: argparse.Namespace) -> None:
    with tempfile.TemporaryDirectory(prefix="myopad-demo-") as home:
        os.environ["MYOPAD_HOME"] = home  # the user's own settings and calibrations stay apart
        print(
            "The muscle signals are simulated. The calibration and the decoders are the real ones."
        )
        print(f"\nCalibrating the {PROFILE} profile, {CALIBRATION_SPEED} times faster than life:")
        with embedded_daemon(
            _simulated(f"sim:speed={CALIBRATION_SPEED}", "none"), Settings()
        ) as daemon:
            outcome = follow_calibration(daemon, m.Calibrate())
        if problem := outcome.problem or next(iter(outcome.refusals.values()), None):
            raise UserError(problem)
        print_qualities(outcome.qualities)
        with embedded_daemon(_simulated("sim", "auto"), Settings()) as daemon:
            print(f"\n{_about_pad(daemon.ask(m.GetStatus()))}\n")
            _play(daemon, args.seconds)
    print("\nThat was the demo. `myopad tray` sets up a real sensor.")


def _simulated(source: str, output: str) -> Overrides:
    return Overrides({MAIN_SENSOR: Source(source)}, PROFILE, output=output)


def _about_pad(status: m.Status) -> str:
    if "pad" in status.devices:
        return "A real virtual Xbox 360 pad is plugged in: any game or pad tester sees it move."
    return " ".join(["There is no virtual pad here, so it is only drawn.", *status.problems])


def _play(daemon: Asker, seconds: float) -> None:
    """On a terminal the picture moves; elsewhere it is printed once for each effort."""
    console, end, cursor = Console(), time.monotonic() + seconds, None
    levels: list[float] = []
    moves = [((REST, 0.0, REST_SECONDS), (cue, effort, EFFORT_SECONDS)) for cue, effort in TOUR]
    with Live(console=console, auto_refresh=False, transient=not console.is_terminal) as live:
        for cue, effort, length in itertools.cycle(itertools.chain(*moves)):
            daemon.ask(m.Perform(cue, effort))
            caption = f"Simulated player: {cue}" + (f", at {effort:.0%} effort" if effort else "")
            until = min(end, time.monotonic() + length)
            while True:
                time.sleep(REDRAW)
                view = daemon.ask(m.Look(cursor))
                cursor = view.cursor
                if view.chunks:
                    levels = list(np.std(view.chunks[-1].block().samples, axis=0) / FULL_BAR)
                picture = pad_picture(view.held, levels, caption)
                live.update(picture, refresh=console.is_terminal)
                if time.monotonic() >= until:
                    break
            if not console.is_terminal and (effort or until >= end):
                console.print(picture)
            if until >= end:
                return

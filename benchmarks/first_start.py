"""Clicks and seconds from the first start to a key in a chosen game. It needs Xvfb and xdotool.

The window is on a 1366 by 768 X server, and is clicked with the real pointer. The sensor is a
serial port of unknown make, on which recorded contractions answer each cue.
"""

import os
import subprocess
import tempfile
import time
from functools import partial
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QScrollArea

from benchmarks.data import contractions, print_table
from tests.support import faults
from tests.support.emulators import TextSensor
from tests.support.tour import first_start, set_up
from tests.support.window import Desk
from tests.support.xvfb import xvfb

RATE, REACTION_MS = 200, 300
READING_SECONDS = 5  # for a carer to read each screen, before each click


class Carer(Desk):
    scrolls = 0

    def click(self, name):
        self.find(name)
        self.settle(READING_SECONDS)
        widget = self.find(name)
        if widget.visibleRegion().boundingRect() != widget.rect():
            self.scrolls += 1
            for area in self.window.findChildren(QScrollArea):
                area.ensureWidgetVisible(widget)
        place = widget.mapToGlobal(widget.rect().center())
        command = ["xdotool", "mousemove", str(place.x()), str(place.y()), "click", "1"]
        subprocess.run(command, check=True)
        self.clicks += 1
        self.settle(0.1)


def measure(movement, columns, last_cue):
    signals, cue = contractions(columns), "rest"

    def follow(status):
        nonlocal cue
        trying = desk.shows("Finish") and last_cue if int(time.monotonic()) % 4 < 2 else None
        asked = status.calibrating.step.cue if status.calibrating else trying or "rest"
        if asked != cue:
            cue = asked
            QTimer.singleShot(REACTION_MS, lambda: port.loop(signals[asked]))

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        os.environ.update(MYOPAD_HOME=str(folder / "home"), XDG_RUNTIME_DIR=name)
        with TextSensor(folder / "port", signals["rest"], rate=RATE) as port:
            began = time.monotonic()
            listed = partial(faults.unknown_port, port.path)
            with first_start(folder, inject=[listed]) as daemon, Carer() as desk:
                desk.app.link.status_came.connect(follow)
                list(set_up(desk, movement, "Serial port"))
                desk.sees("In use")
                seconds = time.monotonic() - began
                assert daemon.events
    waiting = seconds - READING_SECONDS * desk.clicks
    return {
        "clicks": desk.clicks,
        "scrolls": desk.scrolls,
        "seconds": seconds,
        "without reading": waiting,
    }


def main(_):
    with xvfb("1366x768") as display:
        os.environ.update(DISPLAY=display, QT_QPA_PLATFORM="xcb")
        rows = {"One muscle": measure("Arm", 1, "squeeze"), "Armband": measure("Wrist", 8, "left")}
        print_table("From the first start", rows)

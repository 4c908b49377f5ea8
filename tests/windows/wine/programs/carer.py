"""Walks the installed wizard with a sensor on COM3, and says each cue aloud for the player."""

import faulthandler
import os
import sys
import time

import PySide6

import myopad_configurator.app  # noqa: F401 (while only what was installed can be found)

faulthandler.enable()
CHECKOUT, TOOLS = sys.argv[1:]
sys.path += [CHECKOUT, TOOLS]
PySide6.__path__.append(rf"{TOOLS}\PySide6")  # for Qt's test module, which does the clicking

from tests.support.tour import set_up  # noqa: E402
from tests.support.window import Desk  # noqa: E402


class PatientDesk(Desk):
    def until(self, condition, timeout=0, why=None):
        return super().until(condition, max(timeout, 180), why)


def say_cue(status):
    if status and status.calibrating:
        cue = status.calibrating.step.cue
    else:
        cue = "squeeze" if status and status.outcome and time.time() % 5 > 3 else "rest"
    print("cue", cue, flush=True)


with PatientDesk() as desk:
    desk.app.link.status_came.connect(say_cue)
    for screen in set_up(desk, "Arm", sensor="Listen to it", game=["Platformer"]):
        if screen == "named":
            desk.click("It is not in the list")
            desk.type("Where it is connected", "COM3")
            continue
        print("screen", screen, ascii(desk.words()), flush=True)
        desk.window.grab().save(rf"{os.environ['TEMP']}\{screen}.png")
    desk.sees("In use")
    print("finished", flush=True)

"""Retakes the window's pictures in docs/images, on the simulator."""

import os
import tempfile
from pathlib import Path

from myopad.service.control import messages as m
from myopad_configurator.own.words import SHOW_ME
from tests.support import controllers
from tests.support.tour import first_start, set_up
from tests.support.window import Desk

IMAGES = Path(__file__).parents[1] / "docs/images"
GAMES = {"SuperTux": "supertux2", "Extreme Tux Racer": "etr", "Frozen Bubble": "frozen-bubble"}
SIZE = 1185, 800


def retake(desk, daemon, table):
    def take(name):
        desk.window.grab().save(str(IMAGES / f"{name}.png"))

    def take_pressing(name):
        daemon.ask(m.Perform("rest"))
        desk.settle(2)
        daemon.ask(m.Perform("right"))
        desk.until(lambda: desk.status.held)
        desk.settle(0.5)
        take(name)

    desk.app.preferences.change(theme="light", cue_sounds=False)
    desk.window.resize(*SIZE)
    for screen in set_up(desk, "Wrist", game=["SuperTux"], player="Player"):
        if screen == "setup":
            desk.settle(3)
        if screen in ("setup", "cue"):
            take(screen)
    desk.sees("Not set up yet")
    take_pressing("play")
    desk.click("Remap")
    desk.find("How it presses")
    take_pressing("remap")
    daemon.ask(m.UseProfile("wrist"))
    desk.until(lambda: desk.status.profile == "wrist")
    desk.click("Live view")
    desk.sees("Good contact")
    take_pressing("live")
    desk.click("Remap")
    desk.find("Picture of the gamepad")
    take_pressing("remap-pad")
    pad = table.plug("Xbox Adaptive Controller")
    desk.click("Controllers")
    desk.click("The player's: Xbox Adaptive Controller")
    desk.find("Keep these")
    pad.press("pad.left_x", "pad.b")
    pad.set({"pad.a": 1})
    desk.sees("Pressing: A button")
    desk.settle()
    take("controllers")


def retake_own(desk, daemon):
    desk.window.resize(SIZE[0], 600)
    desk.click("Set up")
    desk.type("Player's name", "Sam")
    for name in ("Try the simulator", SHOW_ME, "Start calibrating", "Call it Squeeze"):
        desk.click(name)
    desk.sees("is now called Squeeze")
    desk.click("Another movement")
    desk.sees("Movement 2 is learned")
    daemon.ask(m.Perform("rest"))
    desk.settle(2)
    daemon.ask(m.Perform("movement_2"))
    desk.until(lambda: desk.find("Level of Movement 2").active)
    desk.settle()
    desk.window.grab().save(str(IMAGES / "own.png"))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        os.environ.update(MYOPAD_HOME=name, XDG_RUNTIME_DIR=name, QT_QPA_PLATFORM="offscreen")
        table = controllers.Desk(name)
        inject = [table.inject, controllers.hide_though_printing]
        with first_start(Path(name), 2, GAMES, inject) as daemon, Desk() as desk:
            retake(desk, daemon, table)
            retake_own(desk, daemon)

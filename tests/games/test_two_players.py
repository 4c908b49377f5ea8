"""Two players on one computer, in the real window, and then both in Debian's Blobby Volley.

One has a muscle and one an armband. They are two people's recorded contractions: the first try of
each movement calibrates, the second refreshes, and the third plays.
"""

import time

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from benchmarks.data import contractions
from myopad.service.control import messages as m
from myopad.storage.players import player_folder
from tests.games.arcade import running, write_picture
from tests.support import faults
from tests.support.cuts import files_in
from tests.support.daemon import RunningDaemon
from tests.support.emulators import TextSensor
from tests.support.shared import shared
from tests.support.window import Desk
from tests.support.xvfb import xvfb

pytestmark = [pytest.mark.heavy, pytest.mark.alone("menus"), pytest.mark.timeout(900)]

GAME, RATE = "Blobby Volley 2", 200
REST = ("rest", "rest")
# Ann's and Bob's cues, and their seconds.
RALLY = [
    *[(("squeeze", "left"), 1.2), (REST, 1)],
    *[(("squeeze", "fist"), 0.4), (REST, 0.3), (("squeeze", "up"), 1), (REST, 1)],
    *[(("squeeze", "right"), 1.2), (REST, 1)],
]


class Person(TextSensor):
    def __init__(self, folder, name, number, channels):
        self.name, self.attempt, self.cue = name, 0, "rest"
        self.tries = [contractions(channels, number, attempt) for attempt in range(3)]
        super().__init__(folder / name, self.tries[0]["rest"], rate=RATE)

    def make(self, cue):
        if cue != self.cue:
            self.cue = cue
            self.loop(self.tries[self.attempt][cue])

    def follow(self, status):
        if status and status.calibrating and status.player == self.name:
            self.make(status.calibrating.step.cue)


def calibrated(desk, click):
    before = desk.status.outcome
    desk.click(click)
    desk.until(lambda: desk.status.outcome != before, 200)
    assert desk.status.outcome.qualities and not desk.status.outcome.refusals


def set_up(desk, person, movement):
    desk.click("Set up")
    desk.type("Player's name", person.name)
    desk.click("It is not in the list")
    desk.choose("Make of sensor", "text:")
    desk.type("Where it is connected", str(person.path))
    desk.click("Listen to it")
    desk.sees(f"for {person.name}: Put the electrodes on")
    desk.click(movement)
    calibrated(desk, "Start calibrating")
    for name in ("Next", GAME, "Finish"):
        desk.click(name)
    desk.sees("In use")


def change_to(desk, person):
    desk.click("Players")
    desk.click(person.name)
    desk.until(lambda: desk.status.player == person.name and desk.status.state == "playing")


def remap_jump(desk, daemon, key):
    [jump] = (row for row in daemon.ask(m.GetCard()).rows if "key.w" in row.to)
    desk.click("Remap")
    desk.click(jump.do)
    desk.click("Change the control W key")
    desk.until(lambda: desk.qt.focusWidget() is desk.find("Press its key"))
    QTest.keyClick(desk.qt.focusWidget(), key)
    desk.until(lambda: "key.w" not in controls(daemon))


def controls(daemon):
    return {word for row in daemon.ask(m.GetCard()).rows if row.when for word in row.to}


def blobs(picture):
    """Where the blue one and the red one are, across and down."""
    red, green, blue = np.moveaxis(picture[100:], -1, 0)
    places = [
        np.nonzero((hue > 90) & (green < 25) & (other < 25))
        for hue, other in ((blue, red), (red, blue))
    ]
    return [(xs.mean(), ys.mean()) for ys, xs in places if len(xs) > 500]


def test_each_keeps_their_own_set_up_and_then_both_play_at_once(tmp_path, monkeypatch):
    def look(name):
        desk.settle()
        desk.window.grab().save(str(tmp_path / f"{name}.png"))

    def new_daemon():
        return RunningDaemon(
            "--output", "x11", inject=[faults.short_trial], env={"DISPLAY": display}
        )

    def rally(*steps):
        """How far each blob went across and up, and in how many pictures both were moving."""
        seen = [blobs(screen.wait(lambda picture: len(blobs(picture)) == 2))]
        for cues, seconds in steps:
            for person, cue in zip((ann, bob), cues, strict=True):
                person.make(cue)
            end = time.monotonic() + seconds
            while time.monotonic() < end:
                desk.settle(0.05)
                if len(found := blobs(screen.picture())) == 2:
                    seen.append(found)
        moving = np.abs(np.diff(seen, axis=0)).max(axis=2) > 4
        return np.ptp(seen, axis=0), moving.all(axis=1).sum()

    shared("recordings/myo-wrist")
    monkeypatch.setenv("XDG_DATA_DIRS", "/usr/share")
    with (
        xvfb() as display,
        Person(tmp_path, "Ann", 1, 1) as ann,
        Person(tmp_path, "Bob", 0, 8) as bob,
    ):
        with new_daemon() as daemon, Desk() as desk:
            desk.app.preferences.change(cue_sounds=False)
            for person in (ann, bob):
                desk.app.link.status_came.connect(person.follow)
            set_up(desk, ann, "Arm")
            remap_jump(desk, daemon, Qt.Key.Key_J)
            daemon.ask(m.Tune("arm", {"press": 0.3}))
            set_up(desk, bob, "Wrist")
            anns = files_in(player_folder("Ann"))
            remap_jump(desk, daemon, Qt.Key.Key_K)
            look("remap")
            ann.attempt = bob.attempt = 1
            desk.click("Games")
            calibrated(desk, "Refresh the calibration (15 s)")
            assert files_in(player_folder("Ann")) == anns
            change_to(desk, ann)
            bobs = files_in(player_folder("Bob"))
            desk.click("Games")
            calibrated(desk, "Refresh the calibration (15 s)")
        assert files_in(player_folder("Bob")) == bobs

        ann.attempt = bob.attempt = 2
        with new_daemon() as daemon, Desk() as desk:
            for person, movement, jump in ((bob, "wrist", "key.k"), (ann, "arm", "key.j")):
                change_to(desk, person)
                assert [each.source for each in desk.status.sensors.values()] == [person.source]
                assert list(daemon.ask(m.GetFits()).current) == [movement]
                assert controls(daemon) == {"key.a", "key.d", jump}
            assert daemon.ask(m.Look()).meters["arm"].thresholds["press"] == 0.3
            look("players")
            desk.click("Play together")
            desk.until(desk.qt.activeModalWidget)
            desk.click("Bob")
            desk.until(lambda: len(desk.status.sensors) == 2 and desk.status.state == "playing")
            desk.click("Games")
            desk.sees(f"How to play {GAME} for two")
            look("together")
            desk.window.close()

            with running(["blobby"], tmp_path / "blobby", display) as screen:
                screen.type(*["Menu down"] * 3, "Choose")
                at_rest, _ = rally((REST, 3))
                only_bob, _ = rally(
                    (("rest", "left"), 1), (REST, 1), (("rest", "right"), 1), (REST, 1)
                )
                both, at_once = rally(*RALLY)
                write_picture(tmp_path / "blobby.ppm", screen.picture())
            assert daemon.status.profile == f"{GAME} for two"
    assert at_rest.max() < 3
    assert only_bob[0].max() < 3 and only_bob[1, 0] > 100
    assert both.min() > 60 and at_once > 3

"""Debian's games, from their first menu into play, by muscle alone through `myopad run`.

Each is played twice. In the control run a keyboard works the menus, and the muscles only rest.
"""

import contextlib
import re
import subprocess
from collections import deque
from pathlib import Path

import numpy as np
import pytest

from myopad.calibration.store import CalibrationFile
from myopad.service.control import messages as m
from myopad.service.control.client import running_daemon
from myopad.storage.settings import Settings
from tests.games.arcade import PATIENCE, Muscles, changed, recorded_armband, running
from tests.support import faults, players
from tests.support.daemon import myopad
from tests.support.emulators import wait_until
from tests.support.injector import myopad_with
from tests.support.shared import program
from tests.support.xvfb import xvfb

pytestmark = [pytest.mark.heavy, pytest.mark.alone("games"), pytest.mark.timeout(900)]
REST = ("rest", 0.8)


@pytest.fixture
def both_runs(tmp_path, monkeypatch):
    """Picks the game from those installed, and gives what `play` found: at rest, then by muscle."""
    monkeypatch.setenv("XDG_DATA_DIRS", "/usr/share")  # where Debian's packages list their games

    def both(title, command, size, body, menus, play, **movements):
        calibration, signals, rate = body
        CalibrationFile.of(Settings().player).add(calibration.inputs)
        myopad("games", title)
        found = []
        with xvfb(size) as display, Muscles(tmp_path / "port", signals, rate) as muscles:
            monkeypatch.setenv("DISPLAY", display)
            with daemon_on(muscles) as daemon:
                for muscles.idle in (True, False):
                    with running(command, tmp_path / f"idle-{muscles.idle}", display) as screen:
                        wait_until(lambda: daemon.ask(m.GetStatus()).profile == title, PATIENCE)
                        if muscles.idle:
                            screen.type(*menus)
                        else:
                            muscles.work_menus(*menus, **movements)
                        found.append(play(screen, muscles, tmp_path / f"idle-{muscles.idle}"))
        return found

    return both


@contextlib.contextmanager
def daemon_on(muscles):
    options = ["--source", muscles.source, "--rate", str(muscles.rate), "--output", "x11"]
    command = myopad_with([faults.patient_with_stalls])
    with subprocess.Popen([*command, "run", *options]) as process:
        try:
            with wait_until(running_daemon, PATIENCE) as muscles.daemon:
                muscles.daemon.ask(m.ChangeMenuOptions({"scan_seconds": 1.5}))
                yield muscles.daemon
        finally:
            process.terminate()


def simulated(profile, channels, *cues):
    signals = dict(zip(("rest", *cues), players.rest_and_efforts(channels, *cues), strict=True))
    return players.calibration(profile, channels), signals, players.RATE


WIDTH = 600
# A long flat level. Its script has the game report where Tux is, ten times a second.
LEVEL = rf"""(supertux-level (version 3) (name "Flat") (license "CC0")
  (sector (name "main")
    (init-script "while (true) {{ print(Tux.get_x() + \",\" + Tux.get_y() + \"\\n\"); wait(0.1) }}")
    (camera (mode "normal"))
    (spawnpoint (name "main") (x {WIDTH * 16}) (y 540))
    (tilemap (solid #t) (width {WIDTH}) (height 20)
      (tiles {"0 " * 18 * WIDTH} {"11 " * 2 * WIDTH}))))
"""


def test_a_recorded_armband_plays_supertux(both_runs, tmp_path):
    def play(_, muscles, home):
        def path():
            found = re.findall(r"\[SCRIPTING\] ([\d.]+),([\d.]+)\n", (home / "log").read_text())
            return [(float(x), float(y)) for x, y in found]

        def standing():
            seen = len(path())
            wait_until(lambda: len(p := path()) > seen + 3 and len(set(p[-4:])) == 1, PATIENCE)
            return path()

        def effect(cue):
            before = standing()
            muscles.make((cue, 1.5), REST)
            (x, y), since = before[-1], standing()[len(before) :]
            return since[-1][0] - x, y - min(y for _, y in since)

        return effect("right")[0], effect("left")[0], effect("up")[1]

    levels = tmp_path / "tux/levels/a-flat"
    levels.mkdir(parents=True)
    (levels / "info").write_text('(supertux-level-subset (title "A flat one") (levelset #t))')
    (levels / "flat.stl").write_text(LEVEL)
    command = ["supertux2", "--renderer", "sdl", "--geometry", "640x480", "--disable-sound"]
    command += ["--disable-music", "--userdir", tmp_path / "tux"]
    # The fist that opens the quick menu also chooses in this game's, so first go back out.
    menus = ["Back", "Back", "Choose", "Menu down", *["Choose"] * 5]
    body, movements = recorded_armband(tmp_path), {"picker": "fist", "mover": "right"}
    control, (right, left, high) = both_runs(
        "SuperTux 2", command, "640x480", body, menus, play, **movements
    )
    assert control == (0, 0, 0)
    assert right > 60 and left < -60 and high > 64


@pytest.mark.parametrize(
    ("engine", "zoom", "opener"), [("chocolate-doom", 1, "Choose"), ("dsda-doom", 2, "Back")]
)
def test_a_simulated_neck_and_jaw_play_freedoom(both_runs, engine, zoom, opener):
    (Path.home() / ".doomport").symlink_to(program(engine))
    view, ammo = np.s_[30:150, 30:290], np.s_[204:226, :46]

    def play(screen, muscles, _):
        stills = []

        def still():
            """Unlike the title's demonstration, a game with no monsters waits for its player.

            A strobe light in the first room flashes about once a second, and the median hides it.
            """
            pictures = deque(maxlen=12)

            def settled(picture):
                pictures.append(picture[::zoom, ::zoom])
                usual = np.median(pictures, axis=0)
                return sum(changed(each, usual) < 0.15 for each in pictures) >= 10

            screen.wait(settled)
            stills.append(np.median(pictures, axis=0))
            return stills[-1]

        def effect(*efforts, on):
            muscles.make(*efforts, REST)
            return changed(stills[-1][on], still()[on])

        start = still()
        fired = effect(("bite", 0.4), on=ammo)
        walked = effect(("bite", 1), ("rest", 0.7), ("bite", 1), on=view)
        return start, fired, walked, effect(("left", 1), on=view)

    command = ["freedoom1", "-p", engine, "-nomonsters", "-nosound", "-nomouse"]
    size, menus = f"{320 * zoom}x{240 * zoom}", [opener, *["Choose"] * 3]
    body, movements = (
        simulated("neck", 3, "left", "right", "bite"),
        {"picker": "left", "mover": "right"},
    )
    (start, *control), (reached, fired, walked, turned) = both_runs(
        "Phase 1", command, size, body, menus, play, **movements
    )
    assert changed(start, reached) < 0.15
    assert control[0] == 0 and max(control) < 0.15
    assert fired > 0.05 and min(walked, turned) > 0.3


def test_one_simulated_muscle_plays_lbreakouthd(both_runs):
    blue_bricks, red_bricks, lane = (
        np.s_[110:130, 70:410],
        np.s_[212:222, 62:418],
        np.s_[332:340, 32:450],
    )

    def in_the_level(picture):
        red, _, blue = picture[blue_bricks].mean(axis=(0, 1))
        return red < 90 and blue > 150 and paddle(picture)

    def paddle(picture):
        """Its middle, from 0 to 1 across the lane. No wallpaper has as much red."""
        [pale] = np.nonzero(picture[lane][..., 0].mean(axis=0) > 190)
        return pale.mean() / picture[lane].shape[1] if 30 < len(pale) < 120 else None

    def play(screen, muscles, _):
        screen.wait(in_the_level)
        places = []
        for rest in (0.4, 0.9, 0.3, 1.2, 0.6, 0.4):  # a lost ball stops the game for a moment
            efforts = [("squeeze", 1.1), ("rest", rest)] * 2
            places += filter(
                None, muscles.make(*efforts, watching=lambda: paddle(screen.picture()))
            )
            if muscles.idle or (min(places) < 0.15 and max(places) > 0.85):
                break
        row = screen.wait(in_the_level)[red_bricks].mean(axis=0)
        return max(places), min(places), (row[:, 0] > 2 * row[:, 1:].max(axis=1)).mean()

    body = simulated("one-switch", 1, "squeeze")
    control, (right, left, bricks) = both_runs(
        "LBreakoutHD", ["lbreakouthd"], "640x360", body, ["Choose"] * 2, play, picker="squeeze"
    )
    assert control[0] == pytest.approx(control[1], abs=0.02)
    assert right > 0.85 and left < 0.15
    assert bricks < control[2] - 0.04

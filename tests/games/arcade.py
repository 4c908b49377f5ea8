"""A real game on an X server, and a player who has nothing but muscles."""

import contextlib
import os
import subprocess
import time

import numpy as np
from Xlib import XK, X
from Xlib.display import Display
from Xlib.ext import xtest

from myopad.calibration.stored import read_calibration
from myopad.service.control import messages as m
from tests.outputs import wrist_player
from tests.support.emulators import TextSensor, wait_until
from tests.support.shared import program, require

PATIENCE = 120  # seconds, for a busy machine
OFFLINE = ["unshare", "--map-root-user", "--net"]
KEYS = {"Choose": "Return", "Menu down": "Down", "Back": "Escape"}


class Screen:
    def __init__(self, display):
        self.display, self.root = display, display.screen().root

    def picture(self):
        size = self.root.get_geometry()
        data = self.root.get_image(0, 0, size.width, size.height, X.ZPixmap, 0xFFFFFFFF).data
        return (
            np.frombuffer(data, np.uint8)
            .reshape(size.height, size.width, 4)[..., 2::-1]
            .astype(np.int16)
        )

    def wait(self, condition):
        """The first picture that meets it."""

        def met():
            time.sleep(0.1)
            return [picture] if condition(picture := self.picture()) else None

        return wait_until(met, PATIENCE)[0]

    def focus(self):
        for window in self.root.query_tree().children:
            if window.get_attributes().map_state == X.IsViewable:
                window.set_input_focus(X.RevertToParent, X.CurrentTime)
        self.display.sync()

    def type(self, *items):
        """The keyboard, for the control run."""
        for item in items:
            code = self.display.keysym_to_keycode(XK.string_to_keysym(KEYS[item]))
            for kind, seconds in ((X.KeyPress, 0.1), (X.KeyRelease, 0.9)):
                xtest.fake_input(self.display, kind, code)
                self.display.sync()
                time.sleep(seconds)


def changed(one, other):
    """The share of the pixels that differ."""
    return float((np.abs(one - other).max(axis=-1) > 8).mean())


def write_picture(path, picture):
    path.write_bytes(b"P6 %d %d 255\n" % picture.shape[1::-1] + picture.astype(np.uint8).tobytes())


@contextlib.contextmanager
def running(command, home, display, brighter_than=30):
    """With no network, sound or graphics card. What it prints goes to `home / "log"`."""
    isolated = subprocess.run([program(OFFLINE[0]), *OFFLINE[1:], "true"]).returncode == 0
    require(isolated, "needs a network namespace, to keep the game offline")
    home.mkdir(exist_ok=True)
    plain = {"PATH": f"{os.environ['PATH']}:/usr/games", "HOME": str(home), "DISPLAY": display}
    plain |= {"SDL_VIDEODRIVER": "x11", "SDL_AUDIODRIVER": "dummy"}
    plain |= {"SDL_RENDER_DRIVER": "software", "SDL_FRAMEBUFFER_ACCELERATION": "0"}
    words = [*OFFLINE, program(command[0]), *command[1:]]
    with (
        (home / "log").open("w") as log,
        subprocess.Popen(words, env=plain, cwd=home, stdout=log, stderr=log) as game,
        contextlib.closing(Display(display)) as connection,
    ):
        screen = Screen(connection)
        try:
            screen.wait(lambda picture: picture.mean() > brighter_than)
            screen.focus()
            yield screen
        except Exception:
            write_picture(home / "last.ppm", screen.picture())
            raise
        finally:
            game.kill()


def recorded_armband(folder):
    """One person's third contraction of each gesture, which their calibration has not seen."""
    wrist_player.prepare_wrist(folder)
    held = slice(wrist_player.MARGIN + wrist_player.RATE, -wrist_player.MARGIN - wrist_player.RATE)
    signals = {c: s if c == "rest" else s[held] for c, s in np.load(folder / "wrist.npz").items()}
    return read_calibration(folder / "wrist.json"), signals, wrist_player.RATE


class Muscles(TextSensor):
    """Reads the card and the quick menu, as a player would, and answers with efforts alone."""

    def __init__(self, port, signals, rate):
        super().__init__(port, signals["rest"], rate=rate)
        self.signals = signals
        self.daemon = None  # a client, once the daemon runs
        self.idle = False  # every effort is rest

    def make(self, *efforts, watching=lambda: None):
        """Each is a cue and its seconds. Returns what was watched, once they are decoded."""
        start, parts = self.daemon.ask(m.Look()).t, []
        for cue, seconds in efforts:
            signal = self.signals["rest" if self.idle else cue]
            parts.append(np.resize(signal, (round(seconds * self.rate), signal.shape[1])))
        self.play(np.vstack(parts))
        end = start + sum(seconds for _, seconds in efforts)
        seen = []

        def heard():
            time.sleep(0.05)
            seen.append(watching())
            return self.played() and self._glance().t >= end

        wait_until(heard, PATIENCE)
        return seen

    def work_menus(self, *items, picker, mover=None):
        """Presses the game's keys through the quick menu, which scans unless `mover` steers it."""
        deadline = time.monotonic() + PATIENCE
        gesture = [(picker, 2.2), ("rest", 0.4), (picker, 0.25), ("rest", 0.4), (picker, 1.15)]
        self.make(("rest", 3.2), *gesture, ("rest", 2))
        assert self._glance().menu, "the quick menu did not open"
        for item in ("Game keys", *items, "Resume"):
            while (menu := self._glance().menu).items[menu.at] != item:
                assert time.monotonic() < deadline, f"{item} was not reached in {menu}"
                self.make((mover, 0.4), ("rest", 0.4)) if mover else self.make(("rest", 0.1))
            self.make(("rest", 0.2), (picker, 0.4), ("rest", 0.6))
        assert not self._glance().menu

    def _glance(self):
        return self.daemon.ask(m.GetGlance())

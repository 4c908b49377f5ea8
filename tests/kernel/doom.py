"""Freedoom on Chocolate Doom, with no screen: SDL saves each picture that it would have shown."""

import contextlib
import functools
import subprocess
import sys
from itertools import product

import numpy as np

from tests.games.arcade import changed
from tests.outputs.contract import eventually
from tests.support.shared import ROOT, program

WAD = "/usr/share/games/doom/freedoom1.wad"
VIEW, AMMO = np.s_[25:125, 30:290], np.s_[170:189, :46]
PATIENCE = 240
SETTINGS = "use_joystick 1\njoyb_fire 0\n"
MORE_SETTINGS = """joystick_guid "{}"
joystick_index 0
fullscreen 0
aspect_ratio_correct 0
force_software_renderer 1
"""


class Doom:
    def __init__(self, home):
        self.home, self.shown = home, 0

    def next(self):
        """A picture that is drawn after this call."""
        self.shown = len(list(self.home.glob("*.bmp"))) + 1
        eventually(self._file(self.shown + 1).exists, timeout=PATIENCE)
        pixels = np.frombuffer(self._file(self.shown).read_bytes()[-200 * 320 * 3 :], np.uint8)
        return pixels.reshape(200, 320, 3)[::-1].astype(np.int16)

    def several(self):
        return [self.next() for _ in range(6)]

    def changed_since(self, before):
        """The share of the view, and of the ammunition count. Taking the two most alike of several
        pictures leaves out a strobe light in the first room, and the flash of a shot.
        """
        pairs = list(product(before, self.several()))
        return [min(changed(a[part], b[part]) for a, b in pairs) for part in (VIEW, AMMO)]

    def wait_for_the_level(self):
        """It melts into view from the top, so the status bar comes last."""

        def ready():
            bar = [self.next()[170:] for _ in range(2)]
            return bool(bar[0][-5:].mean(axis=(0, 2)).min() > 5 and not changed(*bar))

        eventually(ready, timeout=PATIENCE)

    def _file(self, number):
        return self.home / f"SDL_window1-{number:08}.bmp"


@functools.cache
def _our_pad():
    """Its GUID depends on the release of SDL."""
    command = [sys.executable, "-IS", ROOT / "tests/support/programs/joystick_guids.py"]
    [ours] = [g for g in subprocess.check_output(command, text=True).split() if "5e0400008e02" in g]
    return ours


@contextlib.contextmanager
def doom(home):
    """It listens to our pad alone."""
    home.mkdir()
    (home / "main.cfg").write_text(SETTINGS)
    (home / "more.cfg").write_text(MORE_SETTINGS.format(_our_pad()))
    command = [program("stdbuf"), "-oL"]  # so that a failure shows which pad it opened
    command += [program("chocolate-doom"), "-iwad", WAD, "-warp", "1", "1", "-nomonsters"]
    command += ["-config", "main.cfg", "-extraconfig", "more.cfg", "-geometry", "320x200"]
    command += ["-nosound", "-nomouse", "-nogui"]
    env = {"HOME": str(home), "SDL_VIDEODRIVER": "dummy", "SDL_VIDEO_DUMMY_SAVE_FRAMES": "1"}
    env |= {"SDL_JOYSTICK_ALLOW_BACKGROUND_EVENTS": "1", "SDL_FRAMEBUFFER_ACCELERATION": "0"}
    with subprocess.Popen(command, env=env, cwd=home) as process:
        try:
            game = Doom(home)
            game.wait_for_the_level()
            yield game
        finally:
            process.kill()

"""The overlay as a player gets it: from `myopad tray`, above a real full-screen game."""

import contextlib
import os
import re
import subprocess
from pathlib import Path

import numpy as np
import psutil
import pytest
from PIL import Image, ImageColor
from Xlib.display import Display

from myopad.service.control import messages as m
from myopad_configurator.theme import DARK
from tests.games.arcade import Screen
from tests.games.test_playing import LEVEL
from tests.support.daemon import RunningDaemon
from tests.support.efforts import glance, open_menu, perform
from tests.support.emulators import wait_until
from tests.support.live import LivePlayer
from tests.support.shared import MYOPAD, program
from tests.support.weston import weston
from tests.support.xvfb import xvfb

pytestmark = pytest.mark.heavy

PLAIN_SDL = {"SDL_AUDIODRIVER": "dummy", "SDL_RENDER_DRIVER": "software"}


@contextlib.contextmanager
def running(command, env, log=subprocess.DEVNULL):
    with subprocess.Popen(command, env=env, stdout=log, stderr=log) as process:
        try:
            yield process
        finally:
            process.kill()


def of_this_test(*words):
    found = []
    for process in psutil.process_iter():
        with contextlib.suppress(psutil.Error):
            if set(words) <= set(process.cmdline()):
                ours = process.environ().get("MYOPAD_HOME") == os.environ["MYOPAD_HOME"]
                found += [process] * ours
    return found


def overlays():
    return of_this_test("myopad_configurator.overlay")


@contextlib.contextmanager
def tray_app(env, *options):
    with subprocess.Popen([*MYOPAD, "tray", *options], env=env) as first:
        try:
            yield first
        finally:
            for process in of_this_test("myopad", "tray"):
                process.terminate()
            wait_until(lambda: not (overlays() or of_this_test("myopad", "tray")), 60)


@contextlib.contextmanager
def supertux(env, folder):
    (folder / "flat.stl").write_text(LEVEL)
    command = [program("supertux2"), "--renderer", "sdl", "--fullscreen", "--disable-sound"]
    command += ["--disable-music", "--userdir", folder, folder / "flat.stl"]
    env = env | PLAIN_SDL | {"HOME": str(folder), "SDL_FRAMEBUFFER_ACCELERATION": "0"}
    with (folder / "game.log").open("w") as log, running(["nice", *command], env, log):

        def heights():
            """Where Tux has been, once he has stood still for a moment."""

            def so_far():
                return re.findall(r"\[SCRIPTING\] [\d.]+,([\d.]+)\n", Path(log.name).read_text())

            seen = len(so_far())
            wait_until(lambda: len(ys := so_far()) > seen + 5 and len(set(ys[-5:])) == 1, 120)
            return so_far()

        heights()
        yield heights


def screenshot(display):
    with contextlib.closing(Display(display)) as server:
        return Image.fromarray(Screen(server).picture().astype(np.uint8))


def band(image, colour):
    """The middle of what has exactly this colour, if there is one."""
    rows, columns = np.nonzero((np.array(image.convert("RGB")) == ImageColor.getrgb(colour)).all(2))
    return (int(columns.mean()), int(rows.mean())) if len(rows) > 2000 else None


def test_on_x11_it_shows_above_the_game_takes_no_input_and_survives_crashes(tmp_path, monkeypatch):
    def xdotool(*words):
        return subprocess.check_output([program("xdotool"), *map(str, words)], text=True)

    def sees(colour):
        return band(screenshot(env["DISPLAY"]), colour)

    def jump():
        before = len(heights())
        perform(player, (0, 1), (1, 0.5), (0, 0.5))
        wait_until(lambda: len(set(heights()[before:])) > 1)

    with contextlib.ExitStack() as stack:
        monkeypatch.setenv("DISPLAY", stack.enter_context(xvfb("800x600")))
        env = os.environ | {"QT_QPA_PLATFORM": "xcb", "SDL_VIDEODRIVER": "x11"}
        stack.enter_context(running([program("openbox")], env | {"XDG_DATA_DIRS": "/usr/share"}))
        player = stack.enter_context(LivePlayer(tmp_path))
        daemon = stack.enter_context(RunningDaemon("--output", "x11"))
        daemon.ask(m.ChangeMenuOptions({"opacity": 100, "speak": "never"}))
        tray = stack.enter_context(tray_app(env, "--hidden"))
        heights = stack.enter_context(supertux(env, tmp_path))
        game = xdotool("getactivewindow").strip()
        assert "800x600" in xdotool("getwindowgeometry", game) and not sees(DARK.fair)

        open_menu(player, daemon)
        x, y = wait_until(lambda: sees(DARK.fair), 60)
        assert x > 400 and y < 300
        on_game, on_overlay = (
            xdotool("mousemove", *place, "click", 1, "getmouselocation").split()[-1]
            for place in ((50, 500), (x, y))
        )
        assert on_overlay == on_game and xdotool("getactivewindow").strip() == game

        daemon.ask(m.ChangeMenuOptions({"corner": "bottom_left"}))
        wait_until(lambda: (place := sees(DARK.fair)) and place[0] < 400 and place[1] > 300)
        [first] = overlays()
        first.kill()
        [second] = wait_until(lambda: set(overlays()) - {first}, 60)
        wait_until(lambda: sees(DARK.fair), 60)
        tray.kill()
        wait_until(lambda: overlays() and second not in overlays() and sees(DARK.fair), 60)

        daemon.ask(m.Resume())
        jump()
        wait_until(lambda: not sees(DARK.page))
        subprocess.run([*MYOPAD, "tray"], env=env, check=True)
        wait_until(lambda: glance(daemon).shielded, 60)
        xdotool("key", "alt+F4")
        wait_until(lambda: not glance(daemon).shielded)
        player.go_silent()
        wait_until(lambda: sees(DARK.poor))


def test_on_wayland_it_shows_through_xwayland(tmp_path):
    def sees(colour):
        desktop.screenshot(tmp_path / "shot.png")
        return band(Image.open(tmp_path / "shot.png"), colour)

    with weston("800x600", xwayland=True) as desktop, RunningDaemon() as daemon:
        daemon.ask(m.ChangeMenuOptions({"opacity": 100, "speak": "never"}))
        with tray_app(desktop.environment(), "--hidden"):
            daemon.ask(m.WorkMenu("open"))
            x, y = wait_until(lambda: sees(DARK.fair), 60)
            assert x > 400 and y < 300
            assert "full-screen game may cover" in glance(daemon).overlay_limit


def test_with_no_xwayland_it_opens_no_window_and_says_why():
    with (
        weston() as desktop,
        RunningDaemon() as daemon,
        tray_app(desktop.environment(), "--hidden"),
    ):
        daemon.ask(m.WorkMenu("open"))
        assert "no XWayland" in wait_until(lambda: glance(daemon).overlay_limit, 60)
        assert "myopad overlay" not in desktop.scene()

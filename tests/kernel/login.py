"""A player who logs in at the screen of the booted guest, with a sensor and a calibration."""

import contextlib
import os
import shutil
import subprocess
import time
from pathlib import Path
from unittest import mock

import numpy as np

from myopad.errors import UserError
from myopad.service.control import messages as m
from myopad.service.control.client import Client
from myopad.service.control.unix import SOCKET, _connect
from tests.kernel.seat import PLAYER
from tests.support import kernel
from tests.support.emulators import TextSensor
from tests.support.shared import module

evdev = module("evdev")

NAME, HOME, RUNTIME = "player", Path("/home/player"), Path(f"/run/user/{PLAYER}")
DATA, PORT = HOME / ".config/myopad", Path("/run/scratch/port")
PROFILE = """format = 1
games = [{games}]
inputs.arm.decoder = "switch"
bind = [{{ when = "arm", to = "pad.a" }}]
"""
RATE = 20  # an envelope: the guest is too slow for a raw signal


def prepare_player(exchange):
    """On the host, as calibrating is slow in the guest."""
    from myopad.calibration.store import CalibrationFile
    from myopad.profiles.library import Library
    from myopad.sensors.base import Source
    from myopad.storage.settings import Settings, save_settings
    from tests.support.players import calibrated

    player, body = calibrated(rate=RATE, envelope=True)
    with mock.patch.dict(os.environ, MYOPAD_HOME=str(exchange / "data")):
        CalibrationFile.of(Settings().player).add(player.fits)
        for name, games in (("button", ""), ("first", '"firstgame"'), ("second", '"secondgame"')):
            Library().save(name, PROFILE.format(games=games))
        save_settings(Settings(profile="button", sensors={"main": Source(f"text:{PORT}", RATE)}))
    held = (body.play([(cue, 6)]).samples[RATE:] for cue in ("rest", "squeeze"))
    np.savez(exchange / "signal.npz", *held)


def patiently(condition, timeout=600):
    deadline = time.monotonic() + timeout
    while not (result := condition()):
        assert time.monotonic() < deadline, run("journalctl", "--no-pager", "--lines=60")
        time.sleep(0.5)
    return result


def run(*command, **how):
    done = subprocess.run(command, capture_output=True, text=True, **how)
    assert done.returncode == 0, (done.stdout + done.stderr)[-3000:]
    return done.stdout


class Player(TextSensor):
    tick_s = kernel.TICK_S

    def __init__(self, exchange):
        self.rest, self.effort = np.load(exchange / "signal.npz").values()
        run("useradd", "--uid", str(PLAYER), "--user-group", "--no-log-init", NAME)
        shutil.copytree(exchange / "data", DATA)
        run("chown", "-R", f"{NAME}:", HOME)
        super().__init__(PORT, self.rest, rate=RATE)

    def plug(self):
        super().plug()
        os.chown(self.terminal, PLAYER, PLAYER)

    def account(self, **variables):
        """Arguments that make `subprocess` run a command as the player."""
        env = {"PATH": os.defpath, "HOME": str(HOME), "XDG_RUNTIME_DIR": str(RUNTIME), **variables}
        return {"user": PLAYER, "group": PLAYER, "extra_groups": [], "env": env, "cwd": HOME}

    def log_in(self):
        terminal = (
            "TTYPath=/dev/tty1",
            "StandardInput=tty",
            "StandardOutput=tty",
            "Restart=always",
        )
        agetty = ("agetty", "--autologin", NAME, "--noclear", "-", "linux")
        run("systemd-run", "--unit=screen", *(f"--property={each}" for each in terminal), *agetty)
        patiently((RUNTIME / "bus").exists)

    def systemctl(self, *words):
        return run("systemctl", "--user", *words, **self.account())

    def unit(self, name):
        return self.systemctl("show", "--value", f"--property={name}", "myopad").strip()

    def ask(self, request):
        os.seteuid(PLAYER)
        try:
            daemon = Client(_connect(RUNTIME / "myopad" / SOCKET, timeout=20))
        finally:
            os.seteuid(0)
        with daemon:
            return daemon.ask(request)

    def status(self):
        """None while no daemon answers."""
        with contextlib.suppress(OSError, UserError):
            return self.ask(m.GetStatus())
        return None

    def pressed(self):
        """What a game would read from the kernel. None when there is no pad."""
        for path in evdev.list_devices():
            with contextlib.suppress(OSError), contextlib.closing(evdev.InputDevice(path)) as node:
                if node.phys == "myopad/pad":
                    return node.active_keys()
        return None

    def lost_samples(self):
        return patiently(self.status).sensors["main"].lost_samples

    def holds_a(self, tries=3):
        """From rest to a held button, by one fresh effort. Gives the daemon's pid.

        A starved guest drops samples, and an effort that they cut into rightly does not count.
        """
        self.loop(self.rest)
        patiently(lambda: self.pressed() == [] and getattr(self.status(), "state", "") == "playing")
        lost = self.lost_samples()
        self.play(self.rest[: 2 * RATE])
        self.loop(self.effort)

        def cut_into():
            return tries > 1 and self.lost_samples() > lost

        patiently(lambda: self.pressed() == [evdev.ecodes.BTN_A] or cut_into(), 60)
        return self.holds_a(tries - 1) if cut_into() else patiently(self.status).pid

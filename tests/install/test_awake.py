"""The screen stays on while the player makes efforts: a real bus, and a real X server."""

import contextlib
import os
import subprocess
import sys
import threading
from functools import partial

import pytest

from myopad.service.control import messages as m
from myopad.service.desktop import awake
from tests.support import faults
from tests.support.daemon import RunningDaemon
from tests.support.emulators import wait_until
from tests.support.live import LivePlayer
from tests.support.shared import module, program
from tests.support.xvfb import xvfb

jeepney, blocking = module("jeepney"), module("jeepney.io.blocking")


class ScreenSaver(threading.Thread):
    """As a desktop's does, it drops a hold when the caller leaves the bus."""

    def __init__(self):
        super().__init__(daemon=True)
        self._link, self._callers = blocking.open_dbus_connection(), []
        self._link.send_and_get_reply(jeepney.message_bus.RequestName(awake.INHIBITORS[0].name))
        self.start()

    def run(self):
        with contextlib.suppress(OSError), self._link:
            while True:
                call = self._link.receive()
                fields = {field.name: value for field, value in call.header.fields.items()}
                if (fields.get("member"), fields.get("signature")) == ("Inhibit", "ss"):
                    self._callers.append(fields["sender"])
                    self._link.send(jeepney.new_method_return(call, "u", (0,)))

    def holds(self):
        with blocking.open_dbus_connection() as link:
            [names] = link.send_and_get_reply(jeepney.message_bus.ListNames()).body
        return sum(caller in names for caller in self._callers)


@pytest.fixture
def bus(monkeypatch):
    address = f"unix:path={os.environ['XDG_RUNTIME_DIR']}/bus"
    command = [program("dbus-daemon"), "--session", "--print-address", f"--address={address}"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as server:
        server.stdout.readline()
        for kind in ("SESSION", "SYSTEM"):
            monkeypatch.setenv(f"DBUS_{kind}_BUS_ADDRESS", address)
        monkeypatch.delenv("DISPLAY", raising=False)
        yield
        server.terminate()


def test_efforts_hold_the_screen_even_in_a_pause_and_a_long_rest_lets_go(bus, tmp_path):
    saver = ScreenSaver()
    with (
        LivePlayer(tmp_path) as player,
        RunningDaemon(inject=[partial(faults.awake_for, 1.5)]) as daemon,
    ):
        daemon.ask(m.Pause())
        daemon.pass_seconds(0.5)
        assert saver.holds() == 0
        player.loop([*player.rest[:400], *player.efforts["squeeze"][:200]])
        wait_until(saver.holds)
        player.relax()
        wait_until(lambda: not saver.holds())


def test_a_screen_saver_that_starts_late_is_asked_once_and_a_kill_lets_go(bus, tmp_path):
    with (
        LivePlayer(tmp_path) as player,
        RunningDaemon(inject=[partial(faults.awake_for, 600)]) as daemon,
    ):
        assert player.plays(daemon)
        saver = ScreenSaver()
        wait_until(saver.holds)
        daemon.pass_seconds(0.5)
        assert saver.holds() == 1
        daemon.process.kill()
        wait_until(lambda: not saver.holds())


def test_a_blanked_x_server_wakes(bus, monkeypatch):
    x, displays = module("Xlib.X"), module("Xlib.display")
    monkeypatch.delenv("WAYLAND_DISPLAY", raising=False)
    with xvfb() as name, contextlib.closing(displays.Display(name)) as display:
        monkeypatch.setenv("DISPLAY", name)
        display.force_screen_saver(x.ScreenSaverActive)
        assert display.screen().root.screensaver_query_info().state == 1
        hold = awake.LinuxHold()
        hold.renew()
        hold.release()
        assert display.screen().root.screensaver_query_info().state == 0


def test_on_macos_one_caffeinate_watches_this_process(tmp_path, monkeypatch):
    notes, stand_in = tmp_path / "notes", tmp_path / "caffeinate"
    stand_in.write_text(f'#!/bin/sh\necho $$ "$@" >> {notes}\nexec sleep 600\n')
    stand_in.chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path}:{os.defpath}")
    monkeypatch.setattr(sys, "platform", "darwin")
    hold = awake.screen_hold()
    hold.renew()
    hold.renew()
    wait_until(lambda: notes.exists() and notes.read_text())
    hold.release()
    pid, *arguments = notes.read_text().split()
    assert arguments == ["-d", "-i", "-w", str(os.getpid())]
    with pytest.raises(ProcessLookupError):
        os.kill(int(pid), 0)

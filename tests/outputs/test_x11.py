"""The XTEST back end, against a real X server."""

import os
import signal
import subprocess
from pathlib import Path

import psutil
import pytest

from myopad.outputs.backends import uinput
from myopad.outputs.checks import checks
from myopad.outputs.output import Output
from myopad.outputs.rescue import release_everything
from tests.outputs.contract import MouseContract, eventually, sees, send
from tests.support.shared import script
from tests.support.xvfb import xvfb

HELD = {"key.w": 1, "key.left_shift": 1, "mouse.left": 1}


class TestX11(MouseContract):
    name, devices = "x11", ("key", "mouse")

    @pytest.fixture
    def watcher(self, desktop):
        return desktop


@pytest.fixture
def holder(desktop):
    """Another process that holds two keys and a button, with a guard for each device."""
    command = [*script("hold_controls"), *HELD]
    with subprocess.Popen(command, stdin=subprocess.PIPE, start_new_session=True) as process:
        sees(desktop, HELD)
        yield psutil.Process(process.pid)
        process.kill()


@pytest.fixture
def no_uinput(monkeypatch, tmp_path):
    monkeypatch.setattr(uinput, "NODE", str(tmp_path / "uinput"))


def test_the_guard_lets_go_when_the_whole_process_group_is_killed(holder, desktop):
    os.killpg(holder.pid, signal.SIGKILL)
    sees(desktop, {})


def test_the_guard_outlasts_the_sigterm_that_a_service_manager_sends_to_all(holder, desktop):
    guards = holder.children()
    eventually(lambda: all(map(ignores_sigterm, guards)))
    for process in (*guards, holder):
        process.terminate()
    sees(desktop, {})


def ignores_sigterm(process):
    with Path(f"/proc/{process.pid}/status").open() as status:
        mask = next(line.split()[1] for line in status if line.startswith("SigIgn"))
    return int(mask, 16) >> (signal.SIGTERM - 1) & 1


def test_what_a_dead_daemon_and_its_guards_left_down_can_be_released(holder, desktop):
    for process in (*holder.children(), holder):
        process.kill()
    eventually(holder.status, psutil.STATUS_ZOMBIE)
    assert desktop.state() == HELD
    release_everything()
    sees(desktop, {})


def test_closing_leaves_no_guard_behind(desktop):
    before = set(psutil.Process().children())
    output = Output("x11")
    output.need(["key", "mouse"])
    assert output.wait(60)
    assert len(set(psutil.Process().children()) - before) == 2
    output.close()
    assert set(psutil.Process().children()) <= before


def test_auto_falls_back_for_keys_and_still_asks_for_the_pad(desktop, no_uinput):
    output = Output("auto")
    output.need(["pad", "key"])
    assert not output.wait(60)
    assert output.plugged == {"key": "x11"}
    assert "sudo modprobe uinput" in output.problems[0]
    send(output, {"pad.a": 1, "key.a": 1})
    sees(desktop, {"key.a": 1})
    output.close()


def test_checks_name_the_fallback_and_the_remedy(desktop, no_uinput):
    pad, key, mouse = checks()
    assert (pad.ok, key.ok, mouse.ok) == (False, True, True)
    assert "myopad service install" in pad.sentence
    assert "x11" in key.sentence
    assert "--on-keys" in checks("x11")[0].sentence


def test_checks_without_a_usable_display(monkeypatch):
    monkeypatch.delenv("DISPLAY", raising=False)
    assert "DISPLAY is not set" in checks("x11", ["key"])[0].sentence
    with xvfb(options=["-extension", "XTEST"]) as name:
        monkeypatch.setenv("DISPLAY", name)
        assert "XTEST turned off" in checks("x11", ["key"])[0].sentence


def test_keys_return_after_the_x_server_is_replaced(desktop, x_server, monkeypatch):
    output = Output("x11")
    with xvfb() as doomed:
        monkeypatch.setenv("DISPLAY", doomed)
        output.need(["key"])
        assert output.wait(60)
        monkeypatch.setenv("DISPLAY", x_server)
    send(output, {"key.a": 1})
    sees(desktop, {"key.a": 1})
    output.close()

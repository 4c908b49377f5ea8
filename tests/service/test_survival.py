"""Faults against the real daemon. Each ends with nothing held and play resuming unaided."""

import logging
import os
import signal
import socket
import subprocess
import sys
from datetime import date
from functools import partial
from pathlib import Path

import numpy as np
import psutil
import pytest

from myopad.bindings.mapper import Mapper
from myopad.conditioning.conditioner import Conditioner
from myopad.decoders.switch.decoder import SwitchDecoder
from myopad.errors import UserError
from myopad.profiles.library import Library
from myopad.sensors.protocols.lines import LineParser
from myopad.service import logs
from myopad.service.control import messages as m
from myopad.storage.files import save
from myopad.storage.settings import load_settings, settings_path
from myopad.system import paths
from tests.support import faults
from tests.support.daemon import RunningDaemon, refusal
from tests.support.emulators import wait_until
from tests.support.live import LivePlayer
from tests.support.shared import program, require

LIMBS = ("left_leg", "right_leg", "left_arm", "right_arm")


@pytest.mark.heavy
def test_unplugged_a_hundred_times(player, daemon):
    player.plays(daemon)
    process = psutil.Process(daemon.process.pid)
    descriptors, presses = process.num_fds(), daemon.presses()
    for _ in range(100):
        player.unplug()
        wait_until(lambda: daemon.status.sensors["main"].state != "streaming")
        player.plug()
        wait_until(lambda: daemon.status.sensors["main"].state == "streaming")
    assert daemon.presses() == presses
    assert player.plays(daemon)
    wait_until(lambda: process.num_fds() <= descriptors)
    assert len(daemon.log) < 12


def test_unplugged_while_held(player, daemon):
    player.hold(daemon)
    player.unplug()
    wait_until(lambda: not daemon.held)
    presses = daemon.presses()
    player.plug()
    daemon.pass_seconds(1)
    assert daemon.presses() == presses
    assert player.plays(daemon)


def test_suspend_releases_and_reopens_the_sensor(player, tmp_path):
    slept = tmp_path / "slept"
    with RunningDaemon(inject=[partial(faults.suspend_for_an_hour, slept)]) as daemon:
        player.hold(daemon)
        daemon.process.send_signal(signal.SIGSTOP)
        slept.touch()
        daemon.process.send_signal(signal.SIGCONT)
        wait_until(lambda: any("woke up" in line for line in daemon.log) and not daemon.held)
        assert player.plays(daemon)


def test_a_jump_of_the_wall_clock_changes_nothing(player, tmp_path):
    offset = tmp_path / "offset"
    offset.write_text("+0")
    require(sys.platform == "linux", "needs Linux, to preload a library")
    library, source = tmp_path / "clock.so", Path(__file__).with_name("jumping_clock.c")
    subprocess.run([program("gcc"), "-shared", "-fPIC", "-o", library, source], check=True)
    env = {"LD_PRELOAD": str(library), "CLOCK_OFFSET_FILE": str(offset)}
    with RunningDaemon(env=env) as daemon:
        for jump in ("+400", "-400"):
            player.hold(daemon)
            save(offset, jump.encode())
            daemon.pass_seconds(3)
            assert player.plays(daemon)
        daemon.ask(m.Tune("arm", {"press": 0.3}))
    [(stamp, _)] = player.file.history()
    assert int(stamp[:4]) < date.today().year, "the daemon did see the clock jump"
    assert not any("woke up" in line or "failed" in line for line in daemon.log)


def test_one_railed_channel_leaves_the_others_playing(tmp_path):
    profile = 'format = 1\nname = "Two"\n' + "".join(
        f'[inputs.{limb}]\ndecoder = "switch"\n[[bind]]\nwhen = "{limb}"\nto = "key.{key}"\n'
        for limb, key in (("left_leg", "a"), ("right_arm", "d"))
    )
    Library().save("two", profile)
    with LivePlayer(tmp_path, "two", 8, LIMBS, speed=2) as player, RunningDaemon() as daemon:
        player.hold(daemon, "left_leg", "key.a")
        railed = int(player.efforts["left_leg"].std(axis=0).argmax())
        whole, player.rest = player.rest, np.where(np.arange(8) == railed, 4095, player.rest)
        player.efforts["right_arm"] = player.efforts["right_arm"].copy()
        player.efforts["right_arm"][:, railed] = 4095
        player.relax()
        wait_until(lambda: f"ch{railed + 1}" in daemon.status.faults["main"] and not daemon.held)
        player.hold(daemon, "right_arm", "key.d")
        assert "key.a" not in daemon.held
        player.rest = whole
        player.hold(daemon, "left_leg", "key.a")


@pytest.mark.parametrize(
    ("kind", "method"), [(Conditioner, "feed"), (Mapper, "step"), (SwitchDecoder, "step")]
)
def test_an_exception_releases_and_play_resumes(player, tmp_path, kind, method):
    flag = tmp_path / "fail"
    with RunningDaemon(inject=[partial(faults.fail, kind, method, flag)]) as daemon:
        player.hold(daemon)
        flag.touch()
        wait_until(lambda: not daemon.held)
        sent = player.count
        wait_until(lambda: player.count > sent + 1000)
        flag.unlink()
        assert player.plays(daemon)
    assert sum("ValueError: injected" in line for line in daemon.log) == 1


@pytest.mark.parametrize(
    ("kind", "method"),
    [(SwitchDecoder, "step"), pytest.param(LineParser, "feed", marks=pytest.mark.heavy)],
)
def test_a_hang_stops_the_pings_and_ends_the_process(player, tmp_path, kind, method):
    flag, address = tmp_path / "hang", f"@myopad-test-{os.getpid()}"
    env = {"NOTIFY_SOCKET": address, "WATCHDOG_USEC": "3000000"}
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as systemd:
        systemd.bind(address.replace("@", "\0"))
        systemd.settimeout(60)
        with RunningDaemon(inject=[partial(faults.hang, kind, method, flag)], env=env) as daemon:
            assert [systemd.recv(99) for _ in range(2)] == [b"READY=1", b"WATCHDOG=1"]
            player.hold(daemon)
            flag.touch()
            systemd.settimeout(2.5)
            with pytest.raises(TimeoutError):
                for _ in range(60):
                    assert systemd.recv(99) == b"WATCHDOG=1"
            assert daemon.wait() == 70
            assert not daemon.held
    with RunningDaemon() as restarted:
        assert player.plays(restarted)


@pytest.mark.parametrize("kind", ["settings", "profile", "calibration"])
def test_a_corrupt_file_is_kept_and_named_while_the_last_good_one_is_used(player, kind):
    Library().save("one-switch", Library().text("one-switch").replace("key.space", "key.enter"))
    path = {
        "settings": settings_path(),
        "profile": Library().path("one-switch"),
        "calibration": player.file.path,
    }[kind]
    with RunningDaemon():
        pass
    corrupt = path.read_bytes()[:20] + b"\0\0\0 = = ["
    path.write_bytes(corrupt)
    with RunningDaemon() as daemon:
        player.hold(daemon, control="key.enter")
        assert any(str(path) in problem for problem in daemon.status.problems)
        wait_until(lambda: any(str(path) in line for line in daemon.log))
        daemon.ask(m.ChangeSettings({"follow_games": False}))
        daemon.ask(m.Tune("arm", {"press": 0.3}))
    assert corrupt in [
        kept.read_bytes() for kept in path.parent.glob(f"{path.name}*") if kept.is_file()
    ]
    assert load_settings().sensors


def test_a_full_disk_loses_nothing_and_play_goes_on(player):
    before = player.file.path.read_bytes(), settings_path().read_bytes()
    with RunningDaemon(inject=[faults.full_disk]) as daemon:
        player.plays(daemon)
        with pytest.raises(UserError, match="disk has room"):
            daemon.ask(m.Tune("arm", {"press": 0.3}))
        assert "not saved" in refusal("ctl", "profile", "pad-scanning")
        assert "not saved" in refusal("ctl", "profile", "one-switch")
        assert any("disk has room" in problem for problem in daemon.status.problems)
        assert player.plays(daemon)
    assert (player.file.path.read_bytes(), settings_path().read_bytes()) == before
    assert not list(paths.home().rglob(".saving-*"))


def test_a_fault_that_lasts_an_hour_writes_a_handful_of_lines(monkeypatch):
    repeats = logs.RepeatFilter()

    def logged(t):
        monkeypatch.setattr(logs, "monotonic", lambda: t)
        return repeats.filter(logging.makeLogRecord({"msg": "The sensor is absent."}))

    assert [t for t in range(3600) if logged(t)] == [0, 60, 660]
    assert logged(3600 + 601), "a fault that returns later is news again"


def test_a_sensor_that_returns_on_another_port_is_found_by_its_identity(player, tmp_path):
    with RunningDaemon(inject=[partial(faults.arduino_ports, tmp_path)]) as daemon:
        player.hold(daemon)
        player.unplug()
        wait_until(lambda: not daemon.held)
        player.path = tmp_path / "port-2"
        player.plug()
        assert player.plays(daemon)


def test_a_pad_that_attaches_on_the_third_try(player):
    Library().save("one-switch", Library().text("one-switch").replace("key.space", "pad.a"))
    with RunningDaemon(inject=[partial(faults.busy_pad, 2)]) as daemon:
        wait_until(lambda: "pad" in daemon.status.devices)
        player.hold(daemon, control="pad.a")
        assert daemon.status.problems == []
    assert not daemon.held

"""Links that bunch, stall or have no pace, through a pseudo-terminal into `myopad run`."""

import signal
import time

import numpy as np
import pytest

from myopad.cli.main import main
from myopad.sensors.base import Source
from myopad.sensors.detect import detect
from myopad.sensors.devices.cyton import UV_PER_COUNT
from myopad.sensors.links import latency
from myopad.sensors.links.ports import Port
from tests.support.daemon import RunningDaemon
from tests.support.emulators import devices, wait_until


def muscle(rate, *stretches):
    """Raw counts: seconds of rest and of effort, by turns."""
    sizes = [np.full(int(s * rate), 120 if n % 2 else 4) for n, s in enumerate(stretches)]
    size = np.concatenate(sizes)
    return np.round(512 + size * np.random.default_rng(0).standard_normal(len(size))).astype(int)


def calibrated(folder, samples, rate):
    recording, out = folder / "recording.csv", folder / "calibration.json"
    np.savetxt(recording, samples, header="ch1", comments="")
    common = ["--profile", "one-switch", "--rate", str(rate)]
    main(["calibrate", "--source", str(recording), *common, "--out", str(out)])
    return ["--profile", "one-switch", "--calibration", out, "--channels", "1"]


def holds(daemon):
    times = [event["t"] for event in list(daemon.events)]
    return [up - down for down, up in zip(times[::2], times[1::2], strict=False)]


def test_listening_measures_the_bunches_and_says_how_to_be_rid_of_them(tmp_path):
    with devices.Cyton(tmp_path / "port", [1], bunch_s=0.3) as device:
        advice = detect(Source(device.source)).advice
    assert float(advice.partition("up to ")[2].split()[0]) == pytest.approx(300, abs=100)
    assert "latency" in advice


def test_the_remedy_fits_the_adapter_and_the_system(monkeypatch):
    assert "latency" not in latency.hasten(Port("COM3", usb="1a86:7523")).lower()
    monkeypatch.setattr(latency.sys, "platform", "win32")
    for allowed, remedy in ((False, "Device Manager, open Ports, COM3"), (True, "has lowered")):
        monkeypatch.setattr(latency, "_set_in_registry", lambda _, a=allowed: a, raising=False)
        assert remedy in latency.hasten(Port("COM3", usb="0403:6015"))


@pytest.mark.heavy
def test_holds_stay_holds_on_a_cyton_that_delivers_twice_a_second(tmp_path):
    options = calibrated(tmp_path, muscle(250, *[3, 2] * 4, 3) * UV_PER_COUNT, 250)
    with (
        devices.Cyton(tmp_path / "port", muscle(250, 4), bunch_s=0.48) as device,
        RunningDaemon("--source", device.source, *options, patient=False) as daemon,
    ):
        wait_until(lambda: any("in bunches" in problem for problem in daemon.status.problems))
        device.play(muscle(250, *[1, 2] * 3))
        wait_until(lambda: len(holds(daemon)) >= 3)
    assert holds(daemon) == pytest.approx([2] * 3, abs=0.3)


@pytest.mark.heavy
def test_a_hold_from_an_unpaced_sketch_lasts_as_long_as_it_did(tmp_path):
    rest, effort = np.random.default_rng(0).integers((3, 1000), (9, 1020), (960, 2)).T
    options = calibrated(tmp_path, np.tile(np.append(rest, effort[:600]), 4), 320)
    with (
        devices.UnpacedSensor(tmp_path / "port", rest) as device,
        RunningDaemon("--source", device.source, *options, patient=False) as daemon,
    ):
        daemon.reach("playing")
        daemon.pass_seconds(1)
        device.play(effort[:480])
        assert wait_until(lambda: holds(daemon)) == pytest.approx([3], abs=0.4)


@pytest.mark.heavy
@pytest.mark.parametrize("seconds", [3, 7.5])  # the longer is taken for a suspend
def test_efforts_made_while_the_daemon_was_stopped_are_never_played(tmp_path, seconds):
    options = calibrated(tmp_path, muscle(500, *[3, 2] * 4, 3), 500)
    device = devices.TextSensor(tmp_path / "port", muscle(500, 4))
    device.buffer = 1_000_000
    with device, RunningDaemon("--source", device.source, *options, patient=False) as daemon:
        daemon.reach("playing")
        daemon.pass_seconds(0.5)
        daemon.process.send_signal(signal.SIGSTOP)
        device.play(muscle(500, *[seconds / 5] * 4))
        time.sleep(seconds)
        daemon.process.send_signal(signal.SIGCONT)
        daemon.pass_seconds(1)
        daemon.reach("playing")
        daemon.pass_seconds(1)
        assert daemon.events == []
        device.play(muscle(500, 0.5, 1))
        assert wait_until(lambda: holds(daemon)) == pytest.approx([1], abs=0.3)

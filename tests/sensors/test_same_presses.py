"""A real recording, sent through each emulated device to `myopad run`, presses as the file does."""

import json
import random
import subprocess
import threading
import time
from contextlib import contextmanager

import numpy as np
import pytest
from scipy.signal import resample_poly

from myopad.cli.main import main
from myopad.sensors.devices.cyton import UV_PER_COUNT
from tests.support.emulators import devices, wait_until
from tests.support.shared import MYOPAD, shared

SECONDS = 13.5  # four contractions, then rest
PROFILE = ["--profile", "one-switch"]


def biceps(rate):
    """Ten-bit counts around 512."""
    counts = np.loadtxt(shared("recordings/plux-fatigue/emg_bursts.csv"), skiprows=1)
    signal = resample_poly(counts[: int(SECONDS * 1000)] - 32768, rate, 1000)
    return np.clip(np.round(signal / 64 + 512), 1, 1022).astype(int)


def from_file(folder, name, samples, rate, capsys):
    """The options that play this signal, and the events that its file gives."""
    recording, calibration = folder / "recording.csv", folder / "calibration.json"
    np.savetxt(recording, samples, fmt="%.17g", header=name, comments="")
    common = [*PROFILE, "--rate", str(rate)]
    main(["calibrate", "--source", str(recording), *common, "--out", str(calibration)])
    capsys.readouterr()
    options = [*common, "--calibration", str(calibration)]
    main(["replay", str(recording), *options])
    return options, [json.loads(line) for line in capsys.readouterr().out.splitlines()]


@contextmanager
def running(device, options):
    command = [*MYOPAD, "run", "--source", device.source, "--channels", "1", "--output", "print"]
    events = []
    with subprocess.Popen([*command, *options], stdout=subprocess.PIPE) as daemon:
        reader = threading.Thread(target=lambda: events.extend(map(json.loads, daemon.stdout)))
        reader.start()
        try:
            yield events
        finally:
            daemon.terminate()
            reader.join()


@pytest.mark.parametrize(
    ("emulator", "name", "scale"),
    [
        (devices.TextSensor, "ch1", 1),
        (devices.PacketSensor, "ch1", 1),
        (devices.Chords, "ch1", 1),
        (devices.Olimex, "ch1", 1),
        (devices.Cyton, "ch1", UV_PER_COUNT),
        pytest.param(devices.CytonDaisy, "ch1", UV_PER_COUNT, marks=pytest.mark.heavy),
        pytest.param(devices.Umyo, "umyo_12345678", 1, marks=pytest.mark.heavy),
        pytest.param(devices.Bitalino, "A1", 1, marks=pytest.mark.heavy),
        pytest.param(devices.SpikerBox, "ch1", 1, marks=pytest.mark.heavy),
        pytest.param(devices.SpikerShield, "ch1", 1, marks=pytest.mark.heavy),
    ],
)
def test_same_presses_as_the_file(emulator, name, scale, tmp_path, capsys):
    rate = 1000 if emulator is devices.Bitalino else emulator.rate
    samples = biceps(rate)
    options, expected = from_file(tmp_path, name, samples * scale, rate, capsys)
    assert len(expected) >= 2 * 4
    device = emulator(tmp_path / "port", speed=30)
    with device, running(device, options) as events:
        if emulator is devices.SpikerShield:  # what comes while myopad awaits an answer is dropped
            wait_until(lambda: device.received.count(b"b:;") == 2)
            time.sleep(1.5)
        device.play(samples)
        wait_until(lambda: device.played() and len(events) >= len(expected), timeout=60)
    assert [(e["control"], e["value"]) for e in events] == [
        (e["control"], e["value"]) for e in expected
    ]
    assert [e["t"] for e in events] == pytest.approx([e["t"] for e in expected], abs=0.011)


def lose_packets(pick, packet):
    return b""


def lose_bytes(pick, packet):
    at = pick.randrange(len(packet))
    return packet[:at] + packet[at + pick.randint(1, 4) :]


def add_garbage(pick, packet):
    at = pick.randrange(len(packet))
    return packet[:at] + pick.randbytes(20) + packet[at:]


@pytest.mark.parametrize(
    ("emulator", "scale"),
    [(devices.TextSensor, 1), (devices.Olimex, 1), (devices.Cyton, UV_PER_COUNT)],
)
def test_a_loss_never_becomes_a_press(emulator, scale, tmp_path, capsys):
    rate, pick = emulator.rate, random.Random(0)
    samples = biceps(rate)
    options, _ = from_file(tmp_path, "ch1", samples * scale, rate, capsys)
    rest = np.tile(samples[int(2.9 * rate) : int(4.2 * rate)], 40)
    device = emulator(tmp_path / "port", speed=30)
    device.play(np.concatenate([rest, samples[int(2.9 * rate) : int(7 * rate)]]))

    def damage(packet):
        if device.count % (rate // 2) != 100 or device.count > len(rest):
            return packet
        return pick.choice([lose_packets, lose_bytes, add_garbage])(pick, packet)

    device.damage = damage
    with device, running(device, options) as events:
        wait_until(lambda: device.played() and events and events[-1]["t"] > len(rest) / rate + 2)
    assert [event["value"] for event in events] == [1, 0]  # the one real contraction, at the end

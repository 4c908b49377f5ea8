"""A real Sensor on a real pseudo-terminal."""

import os
import threading
import time

import numpy as np
import pytest

from myopad.errors import UserError
from myopad.sensors import sensor
from myopad.sensors.base import Source, State
from myopad.sensors.connections.serial import MIN_BAUD
from myopad.sensors.sensor import Sensor
from tests.support.emulators import TextSensor, wait_until
from tests.support.emulators.devices import Bitalino, Chords, Cyton, Olimex, SpikerShield
from tests.support.watched_sensor import WatchedSensor


@pytest.fixture
def port(tmp_path):
    return tmp_path / "port"


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(sensor, "STARTING_S", 0.3)
    monkeypatch.setattr("myopad.sensors.base.Connection.patience", 0.6)


def test_a_recording_written_at_once_gives_exactly_its_samples():
    samples = np.random.default_rng(0).integers(0, 1024, (20_003, 2))
    text = "".join(f"{left},{right}\n" for left, right in samples).encode()
    master, slave = os.openpty()
    os.write(master, b"left,right\n" + text[:1000])  # waiting before the port is opened
    with WatchedSensor(f"text:{os.ttyname(slave)}", rate=1000) as watched:
        watched.receive(1)
        with os.fdopen(master, "wb") as file:
            file.write(text[1000:])
            file.flush()
            wait_until(lambda: watched.count() >= len(samples))
    os.close(slave)
    assert np.array_equal(watched.samples(), samples)
    assert watched.sensor.status.layout.names == ["left", "right"]


def test_the_rate_is_measured_and_no_sample_is_lost_meanwhile(port):
    with (
        TextSensor(port, range(10_000), rate=200) as device,
        WatchedSensor(device.source) as watched,
    ):
        assert watched.reach(State.STREAMING).layout.rate == pytest.approx(200, rel=0.1)
        watched.receive(10)
    assert watched.samples()[:, 0].tolist() == list(range(watched.count()))
    assert not device.received


def test_samples_are_handed_over_in_whole_frames(port):
    with TextSensor(port, [1], rate=1000) as device, WatchedSensor(device.source, rate=1000) as w:
        w.receive(300)
    part_frames = sum(len(block.samples) % 10 > 0 for _, _, block in w.blocks)
    assert part_frames <= 1 + sum(status.state is State.SILENT for status in w.statuses)


@pytest.mark.parametrize("baud", [9600, 57600, 230400])
def test_the_baud_rate_is_found_by_listening(port, baud):
    device = TextSensor(port, range(500, 520), rate=150, baud=baud)
    with device, WatchedSensor(device.source, rate=150) as watched:
        watched.receive(20)
    assert set(watched.samples()[:, 0]) == set(range(500, 520))
    assert device.openings == 1 and not device.received


def test_silence_in_mid_line_is_noticed_and_the_torn_line_dropped(port):
    with TextSensor(port, [512]) as device, WatchedSensor(device.source, rate=500) as watched:
        watched.receive(20)
        device.go_silent(b"51")
        watched.reach(State.SILENT, "connected but silent")
        assert watched.count() == device.count  # held samples came first
        device.resume()
        watched.reach(State.STREAMING)
        watched.receive(20)
    assert set(watched.samples()[:, 0]) == {512}


@pytest.mark.parametrize("garbage", [b"7", b"\xfe\n", b"error 5\n"])
def test_garbage_trickling_in_is_still_silence(port, garbage):
    with TextSensor(port, [512]) as device, WatchedSensor(device.source, rate=500) as watched:
        watched.receive(20)
        device.go_silent(b"")
        wait_until(lambda: device.send(garbage) or watched.sensor.status.state is State.SILENT)
        device.resume()
        watched.receive(20)
    assert set(watched.samples()[:, 0]) == {512}


def test_unplugged_many_times_it_comes_back_and_leaks_nothing(port):
    device = TextSensor(port, [[1, 2]], rate=1000)
    device.banner = b"left,right\n"
    descriptors = len(os.listdir("/dev/fd"))  # noqa: PTH208
    with WatchedSensor(device.source, rate=1000, channels=("right",)) as watched:
        for _ in range(15):
            watched.reach(State.LOST)
            with device:
                assert watched.reach(State.STREAMING).layout.names == ["right"]
                watched.receive(10)
            device.banner = b"\n"  # only a reset prints the header
    assert set(watched.samples()[:, 0]) == {2}
    assert len(os.listdir("/dev/fd")) <= descriptors  # noqa: PTH208
    assert watched.statuses[-1].state is State.ENDED


def test_a_long_absence_is_reported_once_and_looked_into_often(port, monkeypatch):
    waits = []
    watched = WatchedSensor(f"text:{port}")
    monkeypatch.setattr(watched.sensor._interrupted, "wait", waits.append)
    with watched:
        wait_until(lambda: len(waits) > 30)
    assert waits[0] < waits[1] < waits[2] and max(waits) == 0.5
    assert [status.state for status in watched.statuses] == ["connecting", "lost", "ended"]


@pytest.mark.parametrize("emulator", [Chords, Cyton, Bitalino])
def test_start_commands_are_repeated_after_a_power_cut(port, emulator, impatient):
    with emulator(port, [300]) as device, WatchedSensor(device.source) as watched:
        watched.receive(10)
        device.streaming = False
        watched.reach(State.SILENT)
        watched.reach(State.STREAMING)
        watched.sensor.stop()
        wait_until(lambda: not device.streaming)


def test_a_bitalino_left_streaming_is_stopped_before_it_is_questioned(port):
    device = Bitalino(port, [300], rate=1000)
    device.starts_itself = True
    with device, WatchedSensor(device.source) as watched:
        watched.receive(10)
    assert not device.misused


def test_a_chords_board_at_its_other_baud_rate(port, monkeypatch):
    monkeypatch.setattr("myopad.sensors.devices.chords.ANSWER_S", 0.5)
    device = Chords(port, [300], baud=115200)
    device.name = b"UNO-R4"
    with device, WatchedSensor(device.source) as watched:
        watched.receive(50)
    assert watched.sensor.status.layout.rate == 500


def test_a_cyton_that_is_switched_off_is_explained_and_awaited(port, impatient):
    device = Cyton(port, [300])
    device.switched_on = False
    with device, WatchedSensor(device.source) as watched:
        watched.reach(State.SILENT, "switch to PC")
        device.switched_on = True
        assert watched.reach(State.STREAMING).problem is None


def test_cyton_pairs_rewires_every_channel(port):
    with Cyton(port, [300]) as device, WatchedSensor(f"cyton-pairs:{port}") as watched:
        watched.receive(1)
        wiring = b"".join(b"x%d060100X" % channel for channel in range(1, 9))
        assert device.received == b"sv" + wiring + b"b"


@pytest.mark.parametrize(
    ("kind", "channels", "width"), [("spikerbox", ("1", "CH3"), 3), ("spikershield-pro", (), 6)]
)
def test_a_spikershield_is_asked_for_its_channels_once_it_has_booted(port, kind, channels, width):
    device = SpikerShield(port, [range(6)[:width]], speed=0.05)
    device.boot_s = 0.6
    with device, WatchedSensor(f"{kind}:{port}", rate=500, channels=channels) as watched:
        watched.receive(10)
    assert device.width == width and watched.samples()[-1, -1] == width - 1


def test_lost_packets_are_counted(port):
    with Olimex(port, [300]) as device, WatchedSensor(device.source, rate=256) as watched:
        device.damage = lambda packet: b"" if 40 <= device.count < 47 else packet
        wait_until(lambda: watched.count() > 60)
    assert watched.sensor.status.lost_samples == 7
    assert [block.lost for _, _, block in watched.blocks if block.lost] == [7]


def test_a_new_sketch_is_a_new_layout(port):
    with TextSensor(port, [1]) as device, WatchedSensor(device.source, rate=500) as watched:
        watched.receive(10)
        device.loop([[2, 3]])
        wait_until(lambda: watched.blocks[-1][1].names == ["ch1", "ch2"])
    assert all(status.layout == layout for status, layout, _ in watched.blocks)
    assert all(b.samples.shape[1] == len(layout.names) for _, layout, b in watched.blocks)


def test_reconnecting_after_a_suspend_opens_the_port_afresh(port):
    with Cyton(port, [1]) as device, WatchedSensor(device.source) as watched:
        watched.receive(10)
        watched.sensor.reconnect()
        wait_until(lambda: device.received.count(b"b") == 2)
        watched.receive(10)
    assert [status.state for status in watched.statuses].count(State.CONNECTING) == 2


def test_an_exception_in_the_listener_does_not_end_the_sensor(port):
    calls = []

    def fail_once(layout, block):
        calls.append(block)
        assert len(calls) > 1

    with TextSensor(port, [1]) as device:
        running = Sensor(Source(device.source, rate=500), fail_once, lambda status: 1 / 0)
        running.start()
        wait_until(lambda: len(calls) > 3)
        running.stop()


def test_stopping_cuts_a_long_read_short(port, monkeypatch):
    monkeypatch.setattr("myopad.sensors.flow.IDLE_S", 1000)
    with TextSensor(port) as device, WatchedSensor(device.source) as watched:
        wait_until(lambda: device.openings and device.played())
    assert watched.sensor.status.state is State.ENDED
    assert "sensor" not in [thread.name for thread in threading.enumerate()]


def test_wrong_baud_rate(port, impatient):
    device = TextSensor(port, [512], baud=9600)
    with device, WatchedSensor(f"{device.source}@115200") as watched:
        watched.reach(State.SILENT, "makes no sense at 115200 baud")


def test_a_sketch_that_prints_no_readings(port, impatient):
    device = TextSensor(port)
    device.banner = b"static_analog_dta = 312\r\n"
    with device, WatchedSensor(device.source) as watched:
        watched.reach(State.SILENT, 'own sketch. It sent "static_analog_dta = 312')


@pytest.mark.parametrize(
    ("kind", "garbage", "shown"),
    [
        ("text", b"value is 41 of 1023\r\n", "value is 41 of 1023\\r\\n"),
        ("olimex", b"\xde\xad\xbe\xef", "de ad be ef"),
    ],
)
def test_what_cannot_be_read_after_good_samples_is_shown(
    port, impatient, monkeypatch, kind, garbage, shown
):
    monkeypatch.setattr("myopad.sensors.connections.unread.AFTER_S", 0.2)
    device = {"text": TextSensor, "olimex": Olimex}[kind](port, [512])
    with device, WatchedSensor(device.source, rate=250) as watched:
        watched.receive(20)
        device.damage = lambda _: garbage
        assert "cannot read" in watched.reach(State.SILENT, shown).problem


def test_boot_noise_and_a_long_scan_do_not_change_the_baud_rate(port):
    device = TextSensor(port, baud=115200)
    device.banner = bytes(range(128, 228))
    with device, WatchedSensor(device.source, rate=500) as watched:
        wait_until(lambda: device.openings and device.played())
        time.sleep(0.5)
        device.send(b"\r\nLeft\tRight\r\n")
        wait_until(device.played)
        device.loop([[1, 2]])
        assert watched.reach(State.STREAMING).layout.names == ["Left", "Right"]


def test_a_channel_that_is_not_there(port):
    device = TextSensor(port, [1])
    with device, WatchedSensor(device.source, rate=500, channels=("3",)) as watched:
        wait_until(lambda: any("no channel 3" in (s.problem or "") for s in watched.statuses))


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("txet:COM3", 'did you mean "text"'),
        ("text", "names no port"),
        ("text:COM3@fast", "not a usable baud rate"),
        (f"text:COM3@{MIN_BAUD - 1}", "not a usable baud rate"),
        ("/dev/ttyUSB9", "text:/dev/ttyUSB9"),
        ("COM3", "text:COM3"),
        ("missing.csv", "no recording missing.csv"),
        (r"C:\missing.csv", "no recording"),
    ],
)
def test_a_source_that_can_never_work_is_refused_at_once(source, message):
    with pytest.raises(UserError) as refusal:
        WatchedSensor(source)
    assert message in str(refusal.value)

"""`myopad sensors`, and sensors that other packages add."""

import os
import subprocess
import threading

import pytest

from myopad.cli.main import main
from myopad.errors import UserError
from myopad.sensors import detect as detecting
from myopad.sensors.base import Source
from myopad.sensors.detect import detect
from myopad.storage.settings import load_settings
from tests.support.daemon import myopad
from tests.support.emulators import TextSensor, devices
from tests.support.shared import MYOPAD


@pytest.fixture
def port(tmp_path):
    return tmp_path / "port"


@pytest.mark.parametrize(
    ("emulator", "baud", "width", "suffix"),
    [
        (devices.TextSensor, 115200, 1, ""),
        (devices.TextSensor, 9600, 1, "@9600"),
        (devices.Olimex, 57600, 6, ""),
        (devices.Umyo, 921600, 1, ""),
        (devices.SpikerShield, 222222, 1, "@230400"),
    ],
)
def test_a_bare_port_is_worked_out_without_writing(port, emulator, baud, width, suffix):
    with emulator(port, range(400, 600, 7), baud=baud, rate=250) as device:
        found = detect(Source(str(port), rate=250))
    assert found.source.source == device.source + suffix
    assert found.baud == pytest.approx(baud, rel=0.04) and len(found.layout.channels) == width
    assert not device.received


def test_a_quiet_port_is_never_prodded(port, monkeypatch):
    monkeypatch.setattr(detecting, "QUIET_S", 0.5)
    with devices.Chords(port, [1]) as device, pytest.raises(UserError, match="name its kind"):
        detect(Source(str(port)))
    assert device.openings == 1 and not device.received


@pytest.mark.heavy
def test_myowares_receiver_is_waited_for_while_it_scans(port):
    with TextSensor(port, rate=100) as device:
        threading.Timer(12, device.loop, [[[1, 2]]]).start()
        assert len(detect(Source(str(port))).layout.channels) == 2
    assert device.openings == 1


def test_listening_shows_what_was_found_and_saves_only_when_asked(port, capsys):
    with devices.CytonDaisy(port, [1]) as device:
        main(["sensors", device.source])
        shown = capsys.readouterr().out
        assert "115200" in shown and "16 (ch1," in shown and "125 samples" in shown
        assert load_settings().sensors == {}
        main(["sensors", device.source, "--channels", "2", "--save"])
        main(["sensors", device.source, "--save", "legs"])
    assert load_settings().sensors == {
        "main": Source(device.source, channels=("2",)),
        "legs": Source(device.source),
    }


def test_the_rate_of_text_is_shown_but_not_pinned(port, capsys):
    with TextSensor(port, [[1, 2]], rate=100) as device:
        main(["sensors", str(port), "--save"])
    rate = float(capsys.readouterr().out.partition("Rate")[2].split()[0])
    assert rate == pytest.approx(100, rel=0.1)
    assert load_settings().sensors == {"main": Source(device.source)}


def test_an_absent_sensor_is_one_sentence_and_saves_nothing(port):
    done = myopad("sensors", f"text:{port}", "--save", status=1)
    assert done.stderr.splitlines()[-1].startswith("There is no serial port")
    assert load_settings().sensors == {}


def test_a_package_adds_a_device_by_entry_point_and_a_broken_one_is_skipped(tmp_path, port):
    (tmp_path / "acme.py").write_text(
        "from myopad.sensors.protocols.lines import LineParser\n"
        "from myopad.sensors.connections.serial import serial_family\n"
        "FAMILY = serial_family('acme', 'Acme band', LineParser, (9600,))\n"
    )
    package = tmp_path / "acme-1.0.dist-info"
    package.mkdir()
    (package / "METADATA").write_text("Name: acme\nVersion: 1.0\n")
    (package / "entry_points.txt").write_text(
        "[myopad.sensors]\nacme = acme:FAMILY\nbroken = missing:FAMILY\n"
    )
    with TextSensor(port, [1]):
        result = subprocess.run(
            [*MYOPAD, "sensors", f"acme:{port}", "--rate", "500"],
            env=os.environ | {"PYTHONPATH": str(tmp_path)},
            capture_output=True,
            text=True,
            check=True,
        )
    assert "Acme band" in result.stdout and "broken" in result.stderr

import pytest
from msgspec.structs import replace

from myopad.storage.settings import load_settings, save_settings
from tests.support.daemon import RunningDaemon, myopad
from tests.support.live import LivePlayer


@pytest.fixture
def player(tmp_path):
    with LivePlayer(tmp_path) as live:
        save_settings(replace(load_settings(), output="none"))
        yield live


def to_fix():
    return [
        line for line in myopad("doctor", status=1).stdout.splitlines() if line.startswith("fix")
    ]


def test_a_working_set_up_passes_with_the_daemon_or_without(player):
    assert "The signal looks good" in myopad("doctor").stdout
    with RunningDaemon() as daemon:
        daemon.pass_seconds(2)
        report = myopad("doctor").stdout
    assert "daemon is running" in report and "The signal looks good" in report


@pytest.mark.heavy
def test_each_fault_comes_with_its_fix(player):
    player.loop([512])
    player.file.path.unlink()
    calibration, signal = to_fix()
    assert "myopad calibrate" in calibration and "flat" in signal
    with player.path.open("rb"):
        assert any("open; close it" in line for line in to_fix())
    player.unplug()
    assert "plug" in to_fix()[-1]

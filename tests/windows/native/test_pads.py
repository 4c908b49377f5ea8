"""The real vgamepad, down to the reports that it hands to a stand-in for its DLL."""

import ctypes
from pathlib import Path

import pytest

from myopad.outputs.backends.base import load
from tests.outputs.contract import Contract
from tests.support.shared import require
from tests.windows.pads import pad_state

DRIVER = Path(r"C:\vigem")


class Reports:
    def open(self, devices):
        pass

    def state(self):
        return pad_state(DRIVER / "reports")


@pytest.fixture
def watcher():
    require(DRIVER.exists(), "needs the Wine rig's stand-in for ViGEmClient.dll")
    (DRIVER / "reports").write_text("")
    return Reports()


class TestXbox(Contract):
    name, devices = "windows", ("pad", "pad.2")


class TestDualShock(TestXbox):
    name = "windows-ds4"


@pytest.mark.parametrize("backend", ["vigem", "vigem_ds4"])
def test_a_games_rumble_is_heard_until_the_pad_goes(watcher, backend):
    pad, heard = load(backend).plug("pad"), []
    pad.rumble = lambda *motors: heard.append(motors)
    ctypes.CDLL("ViGEmClient.dll").game_rumbles(0, 255, 51)
    pad.close()
    assert heard == [(1, 0.2), (0, 0)]
    load(backend).plug("pad")  # and dropped at once
    assert (DRIVER / "reports").read_text().count("unplugged") == 2

"""A player's own pad, through the real daemon and SDL2.dll, with stand-ins for what is below."""

import shutil
import sys
from typing import NamedTuple

import psutil
import pytest

from myopad.controllers.base import Kind
from myopad.controllers.ticks import Tick, Ticked, ticked_file
from myopad.storage.settings import load_settings
from tests.support.wine import compile_for_windows, windows_path
from tests.windows.pads import pad_state
from tests.windows.wine.computer import PROGRAMS, slowly

pytestmark = [pytest.mark.heavy, pytest.mark.xdist_group("wine"), pytest.mark.timeout(900)]

STAND_INS = ("xinput1_4", "cfgmgr32")
USERS_OWN = {r"HID\THE_USERS_OWN\1"}
PLAYERS = {r"HID\VID_045E&PID_028E&IG_01\7&1", r"USB\VID_045E&PID_028E\PLAYER"}
A_BUTTON = 0x1000


class Change(NamedTuple):
    by: str
    cloak: bool
    devices: set
    programs: set


class Desk:
    def __init__(self, machine, home):
        self.machine, self.home, self.pads = machine, home, machine.c / "pads"
        overrides = f"{machine.env['WINEDLLOVERRIDES']};{','.join(STAND_INS)}=n"
        self.env = {"MYOPAD_HOME": windows_path(home), "WINEDLLOVERRIDES": overrides}

    def python(self, *module):
        return self.machine.start(self.machine.python, "-m", *module, env=self.env)

    def put(self, name, *numbers):
        (self.pads / "new").write_text(" ".join(map(str, numbers)))
        (self.pads / "new").replace(self.pads / name)

    def lines(self, name):
        path = self.pads / name
        return path.read_text().split("\n")[:-1] if path.exists() else []

    def hidhide(self):
        rows = (line.split("|") for line in self.lines("hidhide"))
        return [
            Change(by, cloak == "1", *({*names.split(";")[:-1]} for names in lists))
            for by, cloak, *lists in rows
        ]

    def hidden(self):
        return [change.devices for change in self.hidhide()[-1:]] == [USERS_OWN | PLAYERS]

    def given_back(self):
        return self.hidhide()[-1][1:] == (True, USERS_OWN, set())

    def pad(self):
        return pad_state(self.machine.c / "vigem/reports")

    def kill(self, *words):
        """The processes of this test whose commands have one of those words, in that order."""
        for word in words:
            for process in psutil.process_iter(["cmdline", "environ"]):
                home = (process.info["environ"] or {}).get("MYOPAD_HOME")
                if home == self.env["MYOPAD_HOME"] and word in (process.info["cmdline"] or ()):
                    process.kill()
                    slowly(lambda p=process: not p.is_running() or p.status() == "zombie")


@pytest.fixture
def desk(machine, home):
    desk, driver = Desk(machine, home), machine.c / "HidHide.sys"
    for folder in (desk.pads, machine.c / "vigem"):
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir()
    xinput, cfgmgr32 = (machine.python.with_name(f"{name}.dll") for name in STAND_INS)
    shutil.copy(compile_for_windows(xinput, PROGRAMS / "pads.c", PROGRAMS / "pads.def"), cfgmgr32)
    as_a_driver = ("-shared", "-nostartfiles", "-Wl,--subsystem,native,--entry,DriverEntry")
    compile_for_windows(driver, PROGRAMS / "HidHide.c", *as_a_driver, "-lntoskrnl")
    machine.run("sc", "create", "HidHide", "type=", "kernel", "binpath=", driver)
    machine.run("sc", "start", "HidHide")
    yield desk
    desk.kill("myopad.service.supervisor", "run")
    for log in home.glob("*.log"):
        print(log.read_text(errors="replace"), desk.hidhide(), file=sys.stderr)
    for verb in ("stop", "delete"):
        machine.run("sc", verb, "HidHide", status=None)
    for path in (xinput, cfgmgr32):
        path.unlink()
    shutil.rmtree(machine.c / "vigem")


def test_a_pad_with_our_ids_plays_rumbles_is_hidden_and_outlives_each_crash(desk):
    tick = Tick("045e:028e", "", "Xbox 360 Controller", Kind.PAD)
    ticked_file(load_settings().player).save(Ticked(controllers=(tick, tick)))
    desk.python("myopad.service.supervisor")
    slowly(lambda: (desk.machine.c / "vigem/reports").exists())
    desk.put("player", A_BUTTON, 255, -32767, 32767)
    held = {"pad.a": 1, "pad.left_trigger": 1, "pad.left_x": -1, "pad.left_y": 1}
    slowly(lambda: desk.pad() == pytest.approx(held, abs=0.01) and desk.hidden())
    [program] = desk.hidhide()[-1].programs
    assert program.startswith("\\Device\\") and program.endswith(r"\python\python.exe")

    desk.put("player", 0)  # if the second tick had taken our own pad, it would hold these for good
    slowly(lambda: not desk.pad())
    desk.put("game", 200, 50)
    slowly(lambda: desk.lines("motors")[-1] == "200 50")
    (desk.pads / "game").unlink()
    desk.put("player", A_BUTTON)
    slowly(desk.pad)
    (desk.pads / "player").unlink()
    slowly(lambda: not desk.pad() and desk.given_back())
    desk.put("player", A_BUTTON)
    slowly(lambda: desk.pad() and desk.hidden())

    before = len(desk.hidhide())
    desk.kill("run")
    slowly(lambda: len(desk.hidhide()) > before + 2 and desk.hidden())
    first, *_, undone, _, again = desk.hidhide()[before - 1 :]
    assert undone[1:] == (True, USERS_OWN, set())
    assert undone.by not in (first.by, again.by)  # so it was the supervisor

    desk.put("game", 200, 50)
    slowly(lambda: desk.lines("motors")[-1] == "200 50")
    desk.kill("myopad.service.supervisor", "run")
    assert desk.hidden()
    assert desk.python("myopad.win32", "stop", desk.pads).wait() == 0  # as the uninstaller does
    assert desk.given_back() and desk.lines("motors")[-1] == "0 0"
    assert not (desk.home / "hidden-controllers.json").exists()

    (desk.pads / "game").unlink()
    desk.python("myopad", "run")
    slowly(desk.hidden)
    desk.kill("run")  # with no supervisor, as when the power fails
    (desk.pads / "player").unlink()
    desk.python("myopad", "run")
    slowly(desk.given_back)
    desk.put("player", 0)
    slowly(desk.hidden)
    desk.python("myopad", "ctl", "stop")
    slowly(desk.given_back)

"""Telling our pad from a real one, and hiding the real one, against stand-ins for Windows."""

import contextlib
from types import SimpleNamespace

import pytest

from myopad.controllers import hidhide
from myopad.controllers.base import Kind
from myopad.controllers.joysticks import own
from myopad.controllers.joysticks.host import Listed
from myopad.controllers.joysticks.tree import Node
from myopad.controllers.joysticks.windows import Windows
from myopad.errors import UserError
from myopad.outputs.backends import vigem, vigem_ds4
from myopad.storage import unsaved
from tests.support.emulators import wait_until

XBOX, DUALSHOCK, ADAPTIVE = (0x045E, 0x028E), (0x054C, 0x05C4), (0x045E, 0x0B0A)
PYTHON = r"\Device\HarddiskVolume3\Zoë\pythonw.exe"
THEIRS = r"HID\THE_USERS_OWN\1"


class Computer:
    """Its tree of devices, and what SDL lists of it."""

    def __init__(self, monkeypatch):
        self.lineages, self.listed, self.motors, self.ours = {}, [], {}, []
        self.host, self._monkeypatch, self._count = Windows(self), monkeypatch, 0

    def plug(self, ids, slot=None, bus="USBHUB3"):
        self._count += 1
        model = "VID_{:04X}&PID_{:04X}".format(*ids)
        kind = "HIDClass" if slot is None else "XnaComposite"
        usb = [Node(rf"USB\{model}\{self._count}", "", kind), Node(r"ROOT\BUS\0", bus, "System")]
        hid = rf"HID\{model}{'' if slot is None else '&IG_00'}\{self._count}"
        self.lineages |= {usb[0].instance: usb, hid: [Node(hid, "", "HIDClass"), *usb]}
        path = "\\\\?\\" + hid.lower().replace("\\", "#") + "#{4d1e55b2}"
        path = path if slot is None else f"XInput#{slot}"
        self.listed.append(Listed(self._count, ids, path, "A pad", Kind.PAD))
        return self.listed[-1]

    def plug_ours(self, slot=None, bus="ViGEmBus", hears=True):
        def register(callback):
            if hears:
                self.motors[slot] = lambda *motors: callback(0, 0, *motors, 0, 0)

        def made():
            return SimpleNamespace(register_notification=register, cmp_func=None)

        library = SimpleNamespace(VX360Gamepad=made, VDS4Gamepad=made)
        self._monkeypatch.setattr(vigem, "_library", lambda: library)
        self.ours.append((vigem_ds4 if slot is None else vigem).plug("pad"))
        return self.plug(self.ours[-1].ids, slot, bus)

    def others(self):
        return self.host.others(self.listed)

    def present(self, enumerator):
        return [each for each in self.lineages if each.startswith(enumerator)]

    def lineage(self, instance):
        if instance not in self.lineages:
            raise OSError
        return self.lineages[instance]

    def vibrate(self, slot, *motors):
        self.motors.get(slot, lambda *_: None)(*motors)


class Driver:
    """HidHide's control device, which refuses whatever its source refuses."""

    program = PYTHON

    def __init__(self):
        self.programs, self.devices, self.cloak, self.inverse = [], [], False, False
        self.session = None  # a list, where the driver has one
        self.refusal, self.changes_left = None, 1000

    def settings(self):
        return self.programs, self.devices, self.cloak

    def hidden(self):
        return {*self.devices, *(self.session or ())} if self.cloak else set()

    def connect(self):
        if self.refusal:
            raise self.refusal
        return contextlib.nullcontext(self)

    def control(self, code, given=b"", room=0):
        assert code & 0xFFFFC003 == 0x80014000 and not (given and room)
        function = (code >> 2 & 0xFFF) - 2048
        if function >= 8 and self.session is None:
            raise OSError("The parameter is incorrect")
        name = ("programs", "devices", "cloak", "inverse", "session")[function // 2]
        if function in (0, 2):
            packed = "".join(f"{each}\0" for each in [*getattr(self, name), ""]).encode("utf-16-le")
            assert room in (0, len(packed))
            return packed if room else bytes(len(packed))
        if function in (4, 6):
            assert room == 1
            return bytes([getattr(self, name)])
        if not self.changes_left:
            raise SystemExit
        self.changes_left -= 1
        if function == 5:
            [self.cloak] = map(bool, given)
        elif function == 9:
            self.session = []
        else:
            assert given.endswith(bytes(4))
            names = [each for each in given.decode("utf-16-le").split("\0") if each]
            setattr(self, name, self.session + names if function == 8 else names)
        return b""


@pytest.fixture
def computer(monkeypatch):
    monkeypatch.setattr(own, "ECHO_WAIT", 0)
    monkeypatch.setattr(vigem, "_pads", [])
    return Computer(monkeypatch)


@pytest.fixture
def driver(monkeypatch):
    monkeypatch.setattr(hidhide, "connect", (driver := Driver()).connect)
    monkeypatch.setattr(hidhide, "hider", hidhide.Hider())
    monkeypatch.setattr(hidhide, "AGAIN_AFTER", 0.01)
    return driver


@pytest.mark.parametrize("slots", [(0, 1, 2), (2, 0, 1), (1, 2, 0)])
def test_our_pads_are_told_from_a_real_one_in_any_slot(computer, slots):
    computer.plug_ours(slots[0])
    real = computer.plug(XBOX, slots[1])
    computer.plug_ours(slots[2])
    assert computer.others() == [real]


def test_while_our_pad_is_not_found_only_those_with_other_ids_are_listed(computer):
    computer.plug_ours(0, hears=False)
    computer.plug(XBOX, 1)
    adaptive, probes = computer.plug(ADAPTIVE, 2), []
    computer.motors[1] = lambda *motors: probes.append(motors)
    assert all(computer.others() == [adaptive] for _ in range(3 * own.TRIES))
    assert len(probes) == 2 * own.TRIES and probes[-1] == (0, 0) and max(map(max, probes)) < 16


def test_the_pad_of_another_myopad_is_not_listed_and_costs_no_pad_that_was(computer):
    real = computer.plug(XBOX, 0)
    assert computer.others() == [real]
    computer.plug(XBOX, 1, "ViGEmBus")
    computer.plug(DUALSHOCK, bus="ViGEmBus")
    assert computer.others() == [real]


def test_our_pads_are_left_out_even_if_the_tree_does_not_show_their_driver(computer):
    computer.plug_ours(0, bus="Renamed")
    computer.plug_ours(bus="Renamed")
    assert computer.others() == []


def test_a_slot_that_our_pad_takes_over_unseen_is_no_longer_listed(computer):
    real = computer.plug(XBOX, 0)
    assert computer.others() == [real]
    computer.lineages.clear()
    computer.plug_ours(0)
    computer.listed.pop()
    assert computer.others() == []


def test_a_slot_that_outlasts_our_pad_is_not_taken_for_a_real_one(computer):
    computer.plug_ours(0, hears=False)
    computer.ours[0].close()
    computer.lineages.clear()
    assert computer.others() == []


def test_our_dualshock_is_told_by_its_ancestors(computer):
    computer.plug_ours()
    real, unknown = computer.plug(DUALSHOCK), computer.plug(DUALSHOCK)
    computer.listed[-1] = unknown._replace(path="")
    assert computer.others() == [real]
    assert computer.host.place(real) == r"HID\VID_054C&PID_05C4\2"


def test_each_pad_is_hidden_whole_and_given_back_alone(computer, driver):
    computer.plug_ours(0)
    xbox, sony = computer.plug(XBOX, 1), computer.plug(DUALSHOCK)
    computer.plug(ADAPTIVE, 2)
    for pad in (xbox, sony):
        computer.host.hide(pad, True)
    left = {r"HID\VID_054C&PID_05C4\3"}
    assert driver.hidden() == left | {r"HID\VID_045E&PID_028E&IG_00\2", r"USB\VID_045E&PID_028E\2"}
    computer.host.hide(xbox, False)
    assert driver.hidden() == left and driver.programs == [PYTHON]
    computer.host.hide(sony, False)
    assert driver.settings() == ([], [], False) and not hidhide.record().exists()


def test_of_two_xbox_pads_alike_neither_is_hidden_unless_both_are_read(computer, driver):
    first, second = computer.plug(XBOX, 0), computer.plug(XBOX, 1)
    with pytest.raises(UserError, match="another like it"):
        computer.host.hide(first, True)
    assert not driver.hidden()
    computer.host.hide(second, True)
    assert len(driver.hidden()) == 4
    computer.host.hide(second, False)
    assert not driver.hidden()


def test_when_one_of_two_alike_is_unplugged_the_other_stays_hidden(computer, driver):
    first = computer.plug(XBOX, 0)
    computer.host.hide(first, True)
    alone, hidden = dict(computer.lineages), driver.hidden()
    computer.host.hide(second := computer.plug(XBOX, 1), True)
    computer.lineages = alone
    computer.host.hide(second, False)
    assert driver.hidden() == hidden


@pytest.mark.parametrize("changes", range(4))
def test_a_crash_at_any_step_is_undone_by_another_process(driver, changes):
    driver.changes_left = changes
    with contextlib.suppress(SystemExit):
        hidhide.hide_only(["PAD"])
    assert bool(driver.hidden()) == (changes == 3)
    driver.changes_left = 1000
    hidhide.Hider().keep_only([])
    assert driver.settings() == ([], [], False) and not hidhide.record().exists()


def test_the_session_list_is_preferred(driver):
    driver.session = []
    hidhide.hide_only(["PAD", "STICK"])
    hidhide.hide_only(["PAD"])
    assert driver.hidden() == {"PAD"} and not driver.devices
    hidhide.hide_only([])
    assert driver.settings() == ([], [], False) and driver.session == []


def test_what_the_user_set_up_before_stays(driver):
    driver.programs, driver.devices, driver.cloak = [PYTHON.upper()], [THEIRS, "pad"], True
    hidhide.hide_only(["PAD", "STICK"])
    assert driver.hidden() == {THEIRS, "pad", "STICK"}
    hidhide.hide_only([])
    assert driver.settings() == ([PYTHON.upper()], [THEIRS, "pad"], True)


def test_what_the_user_hides_meanwhile_keeps_the_cloak(driver):
    hidhide.hide_only(["PAD"])
    driver.devices.append(THEIRS)
    hidhide.hide_only(["PAD", "STICK"])
    hidhide.hide_only([])
    assert driver.settings() == ([], [THEIRS], True)


def test_a_list_that_the_user_turned_off_comes_on_only_for_the_pad_itself(driver):
    driver.devices = [THEIRS]
    with pytest.raises(UserError, match="turned off"):
        hidhide.hide_only(["PAD"])
    hidhide.hide_only([THEIRS])
    assert driver.hidden() == {THEIRS}
    hidhide.hide_only([])
    assert driver.settings() == ([], [THEIRS], False)


def test_an_inverted_list_never_shuts_myopad_out(driver):
    driver.inverse, driver.programs = True, ["game.exe"]
    hidhide.hide_only(["PAD"])
    assert driver.settings() == (["game.exe"], ["PAD"], True)
    driver.programs.append(PYTHON)
    with pytest.raises(UserError, match="from myopad"):
        hidhide.hide_only(["PAD", "STICK"])


@pytest.mark.parametrize(
    ("refusal", "words"), [(FileNotFoundError, hidhide.PAGE), (PermissionError, "close its window")]
)
def test_a_missing_or_busy_driver_gets_its_remedy(driver, refusal, words):
    driver.refusal = refusal
    with pytest.raises(UserError, match=words):
        hidhide.hider.hide(["PAD"])
    assert not hidhide.record().exists()


def test_a_pad_is_given_back_once_a_busy_driver_is_free(driver):
    hidhide.hider.hide(["PAD"])
    driver.refusal = PermissionError
    hidhide.hider.keep_only([])
    assert driver.hidden()
    driver.refusal = None
    wait_until(lambda: not driver.hidden() and not hidhide.record().exists())
    hidhide.hider.keep_only([])  # which waits for that try to end


def test_nothing_is_hidden_that_is_not_on_record(driver, home):
    home.write_text("a file, where the folder should be")
    with unsaved.retrying(quietly=True), pytest.raises(UserError):
        hidhide.hide_only(["PAD"])
    assert driver.settings() == ([], [], False)


def test_a_damaged_record_still_undoes_and_a_newer_one_is_left(driver):
    hidhide.hide_only(["PAD"])
    (path := hidhide.record().path).write_text("{")
    hidhide.hide_only([])
    assert driver.settings() == ([], [], False)
    path.write_text('{"format": 2}')
    with pytest.raises(UserError, match="newer"):
        hidhide.hide_only(["PAD"])
    assert not driver.hidden() and path.read_text() == '{"format": 2}'

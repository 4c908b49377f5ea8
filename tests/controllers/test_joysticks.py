"""The SDL reader, through the real SDL and its virtual joysticks."""

import ctypes
import queue
import sys

import pytest

from myopad.controllers import joysticks, sdl
from myopad.controllers.base import STEAM_PAD, Kind
from myopad.controllers.joysticks import reader
from myopad.errors import UserError
from tests.support.emulators import wait_until

on_its_thread = joysticks._reader.call
LEFT, RIGHT = -32768, 32767


class Virtual:
    def __init__(self, name, ids=(0x1209, 1), pad=True, buttons=15, axes=(0, 0, 0, 0, LEFT, LEFT)):
        self.name, self.sdl, self.motors = name, sdl.library(), []
        self.heard, self.opened = queue.SimpleQueue(), None
        kind = self.sdl.SDL_JOYSTICK_TYPE_GAMECONTROLLER if pad else 0
        self._made = made = self.sdl.SDL_VirtualJoystickDesc(1, kind, len(axes), buttons, not pad)
        made.vendor_id, made.product_id, made.name = *ids, name.encode()
        made.Rumble = type(made.Rumble)(lambda _, *motors: self.motors.append(motors) or 0)
        joysticks.find()
        on_its_thread(lambda: self._plug(axes))

    def _plug(self, axes):
        index = self.sdl.SDL_JoystickAttachVirtualEx(ctypes.byref(self._made))
        self._joystick = self.sdl.SDL_JoystickOpen(index)
        self.set(Axis=dict(enumerate(axes)))

    def set(self, **parts):
        def together():
            for part, values in parts.items():
                for number, value in values.items():
                    getattr(self.sdl, f"SDL_JoystickSetVirtual{part}")(
                        self._joystick, number, value
                    )

        on_its_thread(together)

    def unplug(self):
        def detach():
            number = self.sdl.SDL_JoystickInstanceID(self._joystick)
            for index in range(self.sdl.SDL_NumJoysticks()):
                if self.sdl.SDL_JoystickGetDeviceInstanceID(index) == number:
                    self.sdl.SDL_JoystickDetachVirtual(index)

        on_its_thread(detach)

    def found(self):
        return [each for each in joysticks.find() if each.name == self.name]

    def open(self, changed=None):
        lost = lambda: self.heard.put("lost")  # noqa: E731
        self.opened = joysticks.open(self.found()[-1], changed or self.heard.put, lost)
        return self.opened

    def next(self):
        return self.heard.get(timeout=60)


@pytest.fixture
def plug():
    made = []
    yield lambda name="A pad", **how: made.append(Virtual(name, **how)) or made[-1]
    for each in made:
        if each.opened:
            each.opened.close()
        each.unplug()


def test_each_control_of_a_pad_has_our_name_and_direction(plug):
    pad, sdl2 = plug(), sdl.library()
    assert [(each.identity, each.kind) for each in pad.found()] == [("1209:0001", Kind.PAD)]
    pad.open()
    ours = {"lb": "leftshoulder", "rb": "rightshoulder", "l3": "leftstick", "r3": "rightstick"}
    ours |= {f"dpad_{way}": f"dp{way}" for way in ("up", "down", "left", "right")}
    for name in (*ours, "a", "b", "x", "y", "back", "start", "guide"):
        number = sdl2.SDL_GameControllerGetButtonFromString(ours.get(name, name).encode())
        for value in (1, 0):
            pad.set(Button={number: value})
            assert pad.next() == {f"pad.{name}": value}
    pad.set(Axis={0: LEFT, 1: LEFT, 2: 16384, 3: RIGHT, 4: RIGHT, 5: 0})
    sticks = {"pad.left_x": -1, "pad.left_y": 1, "pad.right_x": 0.5, "pad.right_y": -1}
    triggers = {"pad.left_trigger": 1, "pad.right_trigger": 0.5}
    assert pad.next() == pytest.approx(sticks | triggers, abs=1e-4)
    pad.set(Axis={0: 0, 1: -1, 2: 128, 3: -129, 4: LEFT, 5: LEFT})  # XInput's centre, and 8 bits'
    assert pad.next() == dict.fromkeys(sticks | triggers, 0)


def test_what_is_held_at_first_is_told_and_so_is_its_release(plug):
    pad = plug(axes=(LEFT, 0, 0, 0, LEFT, LEFT))
    pad.set(Button={0: 1})
    pad.open()
    assert pad.next() == {"pad.a": 1, "pad.left_x": -1}
    pad.set(Axis={0: 0})
    assert pad.next() == {"pad.left_x": 0}


def test_an_unknown_joystick_goes_in_order_and_its_pedal_holds_no_stick(plug):
    box = plug("A switch box", pad=False, buttons=3, axes=(0, 0, RIGHT, 0, 0))
    before = box.found()
    box.open()
    box.set(Button={1: 1}, Hat={0: 1}, Axis={1: LEFT})
    assert box.next() == {"pad.b": 1, "pad.dpad_up": 1, "pad.left_y": 1}
    box.set(Axis={2: LEFT})
    assert box.next() == {"pad.left_trigger": 1}
    assert box.found() == before and before[0].kind is Kind.JOYSTICK


def test_two_of_one_model_come_and_go_apart(plug):
    first = plug()
    first.open()
    second = plug()
    second.open()
    gone, kept = second.found()
    assert gone.identity == kept.identity and gone.path != kept.path
    first.unplug()
    assert first.next() == "lost"
    second.set(Button={0: 1})
    assert second.next() == {"pad.a": 1}
    assert second.found() == [kept] and first.heard.empty()
    first.opened.rumble(1, 1)
    with pytest.raises(UserError, match="no longer there"):
        joysticks.open(gone, print, print)


def test_steams_pad_is_never_listed(plug):
    assert not plug(ids=STEAM_PAD).found()


def test_rumble_outlasts_its_lease_and_stops_at_closing(plug, monkeypatch):
    pad, leases = plug(), []
    real = pad.sdl.SDL_GameControllerRumble
    monkeypatch.setattr("myopad.controllers.joysticks.pad.RENEW_AFTER", 0)
    monkeypatch.setattr(
        pad.sdl, "SDL_GameControllerRumble", lambda *given: leases.append(given[3]) or real(*given)
    )
    pad.open().rumble(1, 0.2)
    wait_until(lambda: len(leases) > 2)
    pad.opened.close()
    wait_until(lambda: pad.motors[-1] == (0, 0))
    assert pad.motors[0] == (0xFFFF, 0x3333) and 0 < min(leases) <= max(leases) <= 1000


def test_a_listener_that_raises_loses_only_its_own_pad(plug):
    bad, good = plug("One"), plug("Another")
    bad.open(lambda changes: 1 / 0)
    good.open()
    bad.set(Button={0: 1})
    assert bad.next() == "lost"
    good.set(Button={0: 1})
    assert good.next() == {"pad.a": 1}


def test_an_open_pad_that_turns_out_to_be_ours_is_lost_unasked(plug, monkeypatch):
    monkeypatch.setattr(reader, "WATCH", 0.01)
    pad = plug()
    pad.open()
    monkeypatch.setattr(joysticks._reader.host, "others", lambda listed: [])
    assert pad.next() == "lost"


def test_with_nothing_open_the_thread_waits_to_be_asked(plug, monkeypatch):
    pad, updates = plug(), []
    pad.open().close()
    on_its_thread(
        lambda: monkeypatch.setattr(joysticks._reader.host, "pump", lambda: updates.append(1))
    )
    for _ in range(3):
        joysticks.find()
    assert len(updates) == 3


def test_a_pad_that_cannot_be_hidden_is_still_read(plug):
    pad = plug()
    with pytest.raises(UserError, match="A pad"):
        pad.open().hide(True)
    pad.set(Button={0: 1})
    assert pad.next() == {"pad.a": 1}


def test_a_missing_sdl_is_one_sentence(monkeypatch):
    monkeypatch.setitem(sys.modules, "sdl2", None)
    with pytest.raises(UserError, match="pip install pysdl2"):
        sdl.library.__wrapped__()

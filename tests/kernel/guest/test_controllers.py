"""Reading, hiding and rumbling other controllers, and who may open them."""

import contextlib
import os
import threading
from pathlib import Path

import pytest

from myopad.controllers import linux
from myopad.controllers.base import Kind
from myopad.controllers.linux.database import guid
from myopad.controllers.linux.listing import plugged_in
from myopad.errors import UserError
from myopad.install.linux import system_unit
from myopad.install.remedies import remedies
from myopad.outputs.backends import uinput
from myopad.system.linux_input import WRITE, exchange
from tests.kernel import seat
from tests.outputs.contract import eventually
from tests.support.shared import module

evdev = module("evdev")
from evdev import ecodes as e  # noqa: E402
from evdev import ff  # noqa: E402

from tests.kernel.gadgets import BYTE, DUALSENSE, HAT, JOYSTICK, KEY_BOX, STICK, plugged, settle  # noqa: E402
from tests.kernel.watchers import Watcher, nodes  # noqa: E402

# Its triggers are the halves of one axis, and SDL numbers BTN_0 after the joystick's buttons.
CYBORG = {
    "events": {
        e.EV_KEY: [e.BTN_0, *range(0x120, 0x12C)],
        e.EV_ABS: [*STICK, (e.ABS_Z, BYTE), (e.ABS_RX, BYTE), (e.ABS_RZ, BYTE), *HAT],
    },
    **{"name": "Cyborg V.3", "vendor": 0x06A3, "product": 0xF622, "version": 0x0111},
}


class Read:
    def __init__(self, gadget):
        self.values, self.lost = {}, threading.Event()
        self.busy = threading.Lock()
        self.opened = linux.open(gadget.found(), self.changed, self.lost.set)

    def changed(self, changes):
        self.values = self.values | changes
        with self.busy:
            pass

    def held(self):
        return {control: value for control, value in self.values.items() if value}


@contextlib.contextmanager
def reading(gadget):
    read = Read(gadget)
    with contextlib.closing(read.opened):
        yield read


def test_every_control_is_read_as_sdl_reads_it():
    with plugged(CYBORG) as pad, reading(pad) as read, contextlib.closing(Watcher()) as sdl:
        settle()
        sdl.open(["pad"])
        [listed] = plugged_in()
        assert guid(listed) == bytes(sdl.sdl.SDL_JoystickGetDeviceGUID(sdl.controllers()[0])).hex()
        moves = [(e.EV_KEY, code, 1, 0) for code in CYBORG["events"][e.EV_KEY]]
        for code, (rest, *ends, _, _) in CYBORG["events"][e.EV_ABS]:
            moves += [(e.EV_ABS, code, end, rest) for end in ends if end != rest]
        reached = set()
        sdl.state()
        for kind, code, *values in moves:
            for value in values:
                pad.write(kind, code, value)
                pad.syn()
                expected = sdl.state()
                eventually(read.held, pytest.approx(expected, abs=0.01))
                reached |= set(expected)
        assert len(reached) == 21


def test_an_unknown_joystick_is_taken_in_order_and_its_unplugging_is_told():
    with plugged(JOYSTICK) as stick:
        stick.set(BTN_THUMB=1)
        assert stick.found().kind == Kind.JOYSTICK
        read = Read(stick)
        eventually(read.held, {"pad.b": 1})
        read.opened.rumble(1, 1)  # it has no motors
        stick.set(BTN_THUMB=0, ABS_Y=0, ABS_Z=255, ABS_HAT0X=-1)
        eventually(read.held, {"pad.left_y": 1, "pad.left_trigger": 1, "pad.dpad_left": 1})
    assert read.lost.wait(60)


def test_a_release_that_the_kernel_dropped_is_still_heard():
    with plugged(JOYSTICK) as pad, reading(pad) as read:
        with read.busy:
            pad.set(BTN_TRIGGER=1)
            eventually(read.held, {"pad.a": 1})
            pad.set(BTN_TRIGGER=0, BTN_THUMB=1)
            for step in range(1, 1001):
                pad.set(ABS_X=step % 2 * 255)
        eventually(read.held, {"pad.b": 1, "pad.left_x": -1})


def test_a_key_held_as_its_box_is_hidden_is_let_go_for_the_desktop_too():
    with plugged(KEY_BOX) as box, reading(box) as read:
        box.set(KEY_SPACE=1)
        eventually(read.held, {"key.space": 1})
        read.opened.hide(True)
        assert not read.opened.hidden
        box.set(KEY_SPACE=0)
        eventually(read.held, {})
        assert box.seen_by_others() == {e.KEY_SPACE: 0}
        read.opened.hide(True)  # it is grabbed by the time that this returns
        assert read.opened.hidden
        box.set(KEY_ENTER=1)
        eventually(read.held, {"key.enter": 1})
        assert box.seen_by_others() == {}
        read.opened.close()
        box.set(KEY_SPACE=1)
        assert box.seen_by_others() == {e.KEY_SPACE: 1}


def test_our_own_devices_are_never_listed_but_a_real_pad_with_their_id_is():
    with contextlib.ExitStack() as stack:
        for device in ("pad", "pad.2", "key", "mouse"):
            stack.callback(uinput.plug(device).close)
        real = stack.enter_context(plugged(DUALSENSE, vendor=0x045E, product=0x028E))
        stack.enter_context(plugged(DUALSENSE, vendor=0x28DE, product=0x11FF))
        assert [each.path for each in linux.find()] == [real.path]


def test_our_pad_plays_what_a_game_stores_and_stops_when_the_game_goes():
    def store(strong, weak, length_ms, number=-1):
        motors = ff.EffectType(ff_rumble_effect=ff.Rumble(strong, weak))
        effect = ff.Effect(e.FF_RUMBLE, number, 0, ff.Trigger(), ff.Replay(length_ms, 0), motors)
        # evdev's own call would keep the interpreter's lock from the thread that must answer.
        stored = exchange(game.fd, WRITE, "E", 0x80, bytes(effect))
        return ff.Effect.from_buffer_copy(stored).id

    def then(*levels):
        eventually(lambda: told, list(levels))
        told.clear()

    pad, told = uinput.plug("pad"), []
    pad.rumble = lambda *levels: told.append(levels)
    with contextlib.closing(pad):
        game = evdev.InputDevice(nodes()["pad"])
        game.write(e.EV_FF, store(0xFFFF, 0, 1000), 1)
        then((1, 0), (0, 0))
        endless = store(0, 0xFFFF, 0)
        game.write(e.EV_FF, endless, 1)
        then((0, 1))
        game.write(e.EV_FF, e.FF_GAIN, 0x3333)
        then((0, 0.2))
        store(0xFFFF, 0, 0, endless)
        then((0.2, 0))
        os.close(game.fd)
        game.fd = -1
        then((0, 0))
        game = evdev.InputDevice(nodes()["pad"])
        game.write(e.EV_FF, store(0xFFFF, 0, 0), 1)
        then((0.2, 0))
    then((0, 0))
    eventually(lambda: "rumble" in {thread.name for thread in threading.enumerate()}, False)


def test_joysticks_are_open_to_the_player_and_the_service_and_all_else_one_id_at_a_time():
    def allow(gadget):
        os.seteuid(seat.PLAYER)
        try:
            with pytest.raises(UserError) as refusal:
                Read(gadget)
        finally:
            os.seteuid(0)
        [remedy] = remedies(refusal.value.problem)
        remedy.apply()

    seat.seat_the_player()
    seat.install_rule()
    with contextlib.ExitStack() as stack:
        stick, box, keyboard, buttons = (
            stack.enter_context(plugged(model, **changes))
            for model, changes in (
                (JOYSTICK, {}),
                (KEY_BOX, {"product": 0x7003}),
                (KEY_BOX, {"product": 0x7004, "events": {e.EV_KEY: range(1, 89)}}),
                (KEY_BOX, {"product": 0x7005, "events": {e.EV_KEY: [e.BTN_0, e.BTN_1]}}),
            )
        )
        settle()
        assert seat.who_may_open(stick.path) == {seat.PLAYER}
        assert Path(stick.path).group() == "input"
        system_unit().touch()
        stack.callback(system_unit().unlink)
        allow(box)
        settle()
        allow(buttons)
        settle()
        for each in (stick, box, buttons):
            assert seat.who_may_open(each.path) == {seat.PLAYER, seat.SERVICE}
        assert seat.who_may_open(keyboard.path) == set()

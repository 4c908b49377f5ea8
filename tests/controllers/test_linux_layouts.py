"""Which control each event code becomes. The kernel rig compares this with SDL's own reading."""

import sys

import pytest

from myopad.controllers.linux import database
from myopad.controllers.linux.decoding import Decoder
from myopad.controllers.linux.layouts import keyboard, pad_or_joystick
from myopad.controllers.linux.node import Range
from myopad.controllers.mappings import generic_mapping
from myopad.errors import UserError
from myopad.system.linux_input import EV_ABS, EV_KEY
from tests.support.piped_pad import XPAD_AXES, XPAD_KEYS, listed
from tests.support.shared import modules_loaded_by

BYTE = Range(0, 255, True)
HAT = dict.fromkeys((0x10, 0x11), Range(-1, 1))


def device(keys, axes, known="", vendor=0x1234):
    """A function that takes readings by code, and gives all that is then held."""
    decoder = Decoder(pad_or_joystick(listed(keys, axes, (vendor, 1, 1)), axes, known))
    decoder.replace({(EV_ABS, code): 0 for code in axes})
    held = {}

    def after(readings):
        for code, value in readings.items():
            decoder.note(EV_ABS if code in axes else EV_KEY, code, value)
        held.update(decoder.changes())
        return {control.removeprefix("pad."): value for control, value in held.items() if value}

    return after


@pytest.mark.parametrize(
    ("least", "centres", "most"),
    [(0, [127, 128], 255), (-32768, [-1, 0], 32767), (-127, [0], 127), (0, [1], 2), (0, [], 1)],
)
def test_a_stick_is_exact_at_its_centre_and_ends(least, centres, most):
    after = device([0x120], dict.fromkeys((0, 1), Range(least, most)))
    assert after({0: most, 1: least}) == {"left_x": 1, "left_y": 1}
    assert after({0: least - 9, 1: most + 9}) == {"left_x": -1, "left_y": -1}
    for centre in centres:
        assert after({0: centre, 1: centre}) == {}


def test_an_axis_that_has_never_been_reported_holds_nothing():
    after = device([0x120], dict.fromkeys((0, 1, 2, 5), BYTE))
    assert after({0x120: 1}) == {"a": 1}
    assert after({0x120: 0, 0: 128, 1: 128, 2: 128, 5: 128}) == {}
    assert after({2: 0, 5: 255}) == {"right_x": -1, "right_y": -1}


@pytest.mark.parametrize(
    ("known", "readings", "held"),
    [
        ("a:b0,b:b1,x:b2", {0x100: 1}, {"x": 1}),  # codes below a joystick's come last
        ("lefty:a1~", {1: 255}, {"left_y": 1}),
        ("lefttrigger:a1", {1: 51}, {"left_trigger": pytest.approx(0.2, abs=0.01)}),
        ("lefttrigger:a1~", {1: 0}, {"left_trigger": 1}),
        ("lefttrigger:+a1,righttrigger:-a1", {1: 0}, {"right_trigger": 1}),
        ("lefttrigger:+a1,righttrigger:-a1", {1: 128}, {}),
        ("dpup:-a1,dpdown:+a1", {1: 100}, {}),
        ("dpup:-a1,dpdown:+a1", {1: 10}, {"dpad_up": 1}),
        ("-lefty:b0,+lefty:b1", {0x120: 1}, {"left_y": 1}),
        ("-leftx:b0,+leftx:b1", {0x120: 1, 0x121: 1}, {}),
        ("-leftx:h0.8,dpdown:h0.4,dpup:h0.1", {0x10: -1, 0x11: 1}, {"left_x": -1, "dpad_down": 1}),
        ("righttrigger:b1", {0x121: 1}, {"right_trigger": 1}),
        ("rightx:a2", {0x28: 255}, {"right_x": 1}),  # a hat takes no axis numbers
        ("paddle1:b0,a:b9,b:h1.1,x:h0,leftx:,crc:b123,platform:Linux", {0x120: 1}, {}),
    ],
)
def test_each_form_of_an_sdl_mapping(known, readings, held):
    after = device([0x100, 0x120, 0x121], {0: BYTE, 1: BYTE, **HAT, 0x28: BYTE}, known)
    assert after(readings) == held


@pytest.mark.parametrize(("vendor", "north"), [(0x1234, "x"), (0x054C, "y")])
def test_a_pad_unknown_to_sdl_goes_by_the_kernels_names(vendor, north):
    after = device({*XPAD_KEYS, 0x138, 0x139}, XPAD_AXES, vendor=vendor)
    held = after({0x133: 1, 0x13B: 1, 2: 255, 4: -32768, 0x10: 1})
    assert held == dict.fromkeys((north, "start", "left_trigger", "right_y", "dpad_right"), 1)


def test_no_switch_of_a_box_that_calls_itself_a_gamepad_is_left_out():
    keys = [*range(0x130, 0x140), 0x2C0]
    assert len(device(keys, {})(dict.fromkeys(keys, 1))) == 17


@pytest.mark.parametrize(("code", "rest", "far"), [(2, 255, 0), (2, 0, 255), (6, 140, 0)])
def test_a_pedal_or_throttle_is_a_trigger_and_holds_no_stick(code, rest, far):
    after = device([0x120], dict.fromkeys((0, 1, 5, code), BYTE))
    assert after({0: 128, 1: 128, 5: 128, code: rest}) == {}
    assert after({code: far}) == {"left_trigger": 1}


def test_a_stick_that_is_taken_for_a_pedal_still_lets_go():
    after = device([0x120], dict.fromkeys((0, 1, 2, 5), BYTE))
    after({0: 128, 1: 128, 2: 255, 5: 128})
    assert after({2: 128}) == {}


def test_buttons_past_eleven_leave_the_hat_and_the_pedal_alone():
    mapping = dict(each.split(":") for each in generic_mapping(30, 3, 1, [0, 0, -1]).split(","))
    assert (mapping["lefttrigger"], mapping["righttrigger"]) == ("+a2", "b11")
    assert mapping["dpup"] == "h0.1"


def test_a_keyboard_gives_keys():
    decoder = Decoder(keyboard)
    decoder.note(EV_KEY, 57, 1)
    assert decoder.changes() == {"key.space": 1}


@pytest.mark.skipif(sys.platform != "linux", reason="SDL has a database for each system")
class TestTheDatabase:
    def test_it_tells_models_with_one_id_apart_by_name_and_goes_by_position(self):
        model = (0x057E, 0x0306, 0x0600)
        classic = listed(model=model, name="Nintendo Wii Remote Classic Controller")
        assert "a:b1,b:b0,back:b10," in database.known_mapping(classic._replace(bus=5))

    def test_a_missing_sdl_is_a_sentence(self, tmp_path, monkeypatch):
        (tmp_path / "sdl2.py").write_text("raise ImportError('gone')")
        monkeypatch.setenv("PYTHONPATH", str(tmp_path))
        with pytest.raises(UserError, match=r"need SDL2, which did not load \(gone\)"):
            database.known_mapping(listed(name="never asked before"))

    def test_the_daemon_does_not_load_sdl(self):
        assert "sdl2" not in modules_loaded_by("myopad.controllers.linux")

"""Timed scripts, with each window tried on both sides of its edge."""

from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from myopad.bindings.scanner import Speeds
from myopad.profiles.schema import Mode
from tests.support.rig import Rig, one_muscle

GESTURES = [
    f'when = "a.{gesture}", to = "key.{key}"'
    for gesture, key in (("tap", "t"), ("double", "d"), ("long", "l"))
]


def played(binds, script, **options):
    rig = Rig(*binds, **options)
    rig.run(script)
    return rig


@pytest.mark.parametrize(
    ("options", "script", "times"),
    [
        ("", "a~300", [0, 300]),
        ('mode = "toggle"', "a~100 400 a~100", [0, 500]),
        ('mode = "tap"', "a~900", [0, 80]),
        ('mode = "turbo"', "a~400", [0, 80, 160, 240, 320, 400]),
        ('mode = "turbo", latch = true', "a~50 250 a~50", [0, 80, 160, 240]),
        ('mode = "burst", count = 2', "a~50", [0, 80, 160, 240]),
        ('mode = "tap", press_ms = 500', "a~20 20 " * 5, [0, 500, 540, 1040, 1080, 1580]),
        ("after_ms = 500", "a~500", []),
        ("after_ms = 500", "a~510", [500, 540]),
        ('mode = "toggle", refractory_ms = 1500', "a~100 1390 a~100", [0]),
        ('mode = "toggle", refractory_ms = 1500', "a~100 1400 a~100", [0, 1500]),
    ],
)
def test_modes(options, script, times):
    bind = ", ".join(filter(None, ['when = "a", to = "key.x"', options]))
    assert played([bind], f"{script} 2000").times("key.x") == times


def test_a_sequence_keeps_its_own_times():
    steps = '[{ to = "key.x", ms = 200 }, { ms = 100 }, { to = ["key.x", "key.y"], ms = 50 }]'
    assert Rig(f'when = "a", mode = "sequence", steps = {steps}').run("a~20 2000") == (
        "0 +key.x 200 -key.x 300 +key.x +key.y 350 -key.y -key.x"
    )


@pytest.mark.parametrize(
    ("first", "second", "events"),
    [
        ("x", "x", "0 +x 60 -x 100 +x 200 -x"),
        ("x y", "y x", "0 +x +y 60 -y -x 100 +y +x 200 -x -y"),
        (
            "left_shift",
            "left_shift",
            "0 +left_shift 60 -left_shift 100 +left_shift 200 -left_shift",
        ),
        ("tab left_alt", "tab left_alt", "0 +left_alt +tab 60 -tab 100 +tab 200 -tab -left_alt"),
        ("x", "x left_shift", "0 +x 60 -x 100 +left_shift +x 200 -x -left_shift"),
        ("c left_ctrl", "v left_ctrl", "0 +left_ctrl +c 100 -c +v 200 -v -left_ctrl"),
        ("down", "down right", "0 +down 100 +right 200 -right -down"),  # a fighter's roll
    ],
)
def test_a_step_that_repeats_the_last_is_a_new_press(first, second, events):
    steps = ", ".join(f"{{ to = {[f'key.{k}' for k in s.split()]} }}" for s in (first, second))
    rig = Rig(f'when = "a", mode = "sequence", steps = [{steps}]')
    assert rig.run("a~20 2000").replace("key.", "") == events


@pytest.mark.parametrize("top", ["", "min_gap_ms = 0", "min_gap_ms = 300\nmin_hold_ms = 300"])
@pytest.mark.parametrize("ms", [10, 100])
@pytest.mark.parametrize("to", ["key.x", "pad.a", "pad.left_x+", "mouse.left"])
def test_any_control_in_five_steps_is_pressed_five_times(to, ms, top):
    steps = f'{{ to = "{to}", ms = {ms} }}, ' * 5
    rig = played([f'when = "a", mode = "sequence", steps = [{steps}]'], "a~20 5000", top=top)
    assert len(rig.pressed) == 5 and not rig.held


@pytest.mark.parametrize(
    ("script", "presses"),
    [
        ("a~690", "t"),
        ("a~710", "l"),
        ("a~100 590 a~100", "d"),
        ("a~100 600 a~100", "tt"),
        ("a~100 100 a~2000", "d"),
        ("a~100 100 " * 5, "ddt"),
    ],
)
def test_gestures(script, presses):
    assert "".join(key[-1] for key in played(GESTURES, f"{script} 2000").pressed) == presses


CHORD = ['when = "a", to = "key.a"', 'when = "b", to = "key.b"', 'when = ["a", "b"], to = "key.c"']


@pytest.mark.parametrize("ends", ["a=0 900 b=0", "b=0 900 a=0"])
@pytest.mark.parametrize("begins", ["a=1 190 b=1", "b=1 190 a=1"])
def test_a_chord_in_any_order_never_fires_its_members(begins, ends):
    assert Rig(*CHORD).run(f"{begins} 300 {ends} 2000") == "190 +key.c 490 -key.c"


def test_a_late_partner_or_none_is_no_chord():
    assert played(CHORD, "a=1 210 b~500 a=0 2000").pressed == ["key.a", "key.b"]
    assert Rig(*CHORD).run("a~50 2000") == "50 +key.a 90 -key.a"


@pytest.mark.parametrize("mode", ["hold", "toggle"])
def test_a_release_undoes_what_its_press_did_whatever_the_layer(mode):
    rig = Rig(
        'when = "a", to = "key.x"',
        'when = "a", to = "key.y", layer = "up"',
        f'when = "b", to = "layer.up", mode = "{mode}"',
    )
    assert rig.run("a=1 100 b=1 100 a=0 100 a=1 100 b=0 100 a=0 2000") == (
        "0 +key.x 200 -key.x 300 +key.y 500 -key.y"
    )
    assert rig.engine.mapper.layer == ("up" if mode == "toggle" else None)


@pytest.mark.parametrize(
    ("options", "held"),
    [
        ('to = "pad.left_stick"', {"pad.left_x": 0.6, "pad.left_y": -0.45}),
        ('to = "pad.left_stick", dead_zone = 0.5', {"pad.left_x": 0.4, "pad.left_y": -0.3}),
        ('to = "pad.left_stick", dead_zone = 0.76', {}),
        ('to = "pad.left_stick", gain = 2', {"pad.left_x": 0.8, "pad.left_y": -0.6}),
        ('to = "pad.left_stick", curve = 2', {"pad.left_x": 0.45, "pad.left_y": -0.34}),
        ('to = "key.wasd"', {"key.d": 1, "key.s": 1}),
        ('to = "key.wasd", threshold = 0.76', {}),
        ('to = "pad.dpad", diagonals = false', {"pad.dpad_right": 1}),
    ],
)
def test_what_a_stick_can_be(options, held):
    assert played([f'when = "wrist", {options}'], "wrist.x=0.6 wrist.y=-0.45 100").held == held


def test_a_stick_as_the_mouse_and_keys_as_a_stick():
    rig = played(['when = "wrist", to = "mouse.pointer", speed = 500'], "wrist.x=-0.5 1010")
    assert sum(event.value for event in rig.events) == pytest.approx(-250, abs=1)
    rig = Rig('when = "a", to = "pad.left_x-"', 'when = "b", to = "pad.left_x+"')
    assert rig.run("a=1 100 b=1 100 a=0 100") == "0 pad.left_x=-1 100 pad.left_x=0 200 pad.left_x=1"


@pytest.mark.parametrize(
    ("own", "speeds", "wait", "picked"),
    [
        ("", Speeds(), 1640, "key.x"),
        ("", Speeds(), 1650, "key.y"),
        ("", Speeds(), 2650, "key.z"),
        ("", Speeds(2, late_seconds=0), 2990, "key.x"),
        ("", Speeds(2, late_seconds=0), 3010, "key.y"),
        (", scan_ms = 200", Speeds(2), 390, "key.x"),  # late by less than half a stay
        (", scan_ms = 200", Speeds(2), 400, "key.y"),
    ],
)
def test_a_scan_goes_at_the_players_speed_unless_it_has_its_own(own, speeds, wait, picked):
    profile = one_muscle(f'mode = "scan", to = ["key.x", "key.y", "key.z"]{own}')
    script = f"a~100 {wait} a~100 2000"
    assert played([], script, profile=profile, speeds=speeds).pressed == [picked]


WHENS = [
    '"a"',
    '"b"',
    '["a", "b"]',
    '["a", "b", "c"]',
    '"a.tap"',
    '"a.double"',
    '"b.long"',
    '"grip"',
    '"wrist.left"',
]
TARGETS = [
    '"key.x"',
    '["key.x", "pad.a"]',
    '"pad.left_y-"',
    '"mouse.x"',
    '"pad.left_trigger"',
    '"layer.up"',
    '"flip.pad.left_y"',
]
binds = st.builds(
    'when = {}, to = {}, mode = "{}", latch = {}, press_ms = 10, gap_ms = 10, layer = "{}"'.format,
    *map(st.sampled_from, (WHENS, TARGETS, list(Mode), ["true", "false"], ["", "", "up"])),
)
steps = st.builds(
    "a={} b={} c={} grip={} wrist.x={} {}".format,
    *[st.integers(0, 1)] * 4,
    st.sampled_from([-1, -0.35, 0, 0, 0.5]),
    st.sampled_from([10, 20, 150, 800]),
)
scripts = st.lists(steps, max_size=25).map(" ".join)
LAYER = ['when = "c", to = "layer.up", mode = "toggle"', 'when = "b", to = "key.y", layer = "up"']


@given(st.lists(binds, min_size=1, max_size=6), scripts)
def test_a_release_leaves_nothing_held_in_any_mode(chosen, script):
    rig = played([*LAYER, *chosen], f"{script} !release")
    assert not any({event.control: event.value for event in rig.events}.values())
    assert rig.run("5000") == "" and rig.engine.mapper.layer is None


@given(st.lists(binds, min_size=1, max_size=6), scripts)
def test_a_game_polling_at_30_hz_sees_every_press_and_gap(chosen, script):
    rig = played([*LAYER, *chosen], f"{script} 2000", top="pause.enabled = false")
    for control in ("key.x", "key.y", "pad.a"):
        times = rig.times(control)
        assert all(later - earlier > 1000 / 30 for earlier, later in pairwise(times))


def test_one_muscle_holds_each_way_in_turn():
    rig = Rig('when = "a", mode = "alternate", to = ["key.right", "key.left"]')
    assert rig.run("a~300 200 " * 3) == (
        "0 +key.right 300 -key.right 500 +key.left 800 -key.left 1000 +key.right 1300 -key.right"
    )
    assert [each.name for each in rig.engine.mapper.upcoming] == ["key.left"]


AUTOMATIC = 'when = "any", mode = "keep", keep_ms = 1000, to = "key.up"'


@pytest.mark.parametrize(("rest", "times"), [(990, [100, 2290]), (1010, [100, 1200, 1240, 2310])])
def test_a_kept_control_waits_for_an_effort_and_lets_go_after_a_rest(rest, times):
    script = f"100 a~100 {rest} wrist.x=-1 100 wrist.x=0 2000"
    assert played([AUTOMATIC], script).times("key.up") == times


def test_a_brake_lifts_the_automatic_throttle_and_a_fault_on_any_input_ends_it():
    rig = Rig(AUTOMATIC, 'when = "b", to = ["key.down", "lift.key.up"]')
    assert rig.run("a~100 b~100 100") == "0 +key.up 100 -key.up +key.down 200 -key.down +key.up"
    rig.engine.mapper.release(["c"], keep_layer=True)
    assert rig.run("100") == "300 -key.up"


@pytest.mark.parametrize(("top", "each"), [("", 1), ("round_sticks = true", 0.71)])
def test_two_switches_make_a_round_stick_if_the_profile_asks(top, each):
    binds = 'when = "a", to = "pad.left_x-"', 'when = "b", to = "pad.left_y+"'
    assert played(binds, "a=1 b=1 100", top=top).held == {"pad.left_x": -each, "pad.left_y": each}
    assert played(binds, "b=1 a~100 100", top=top).held == {"pad.left_y": 1}


@pytest.mark.parametrize(("way", "pixels"), [("+", 15), ("-", -15)])
def test_nudges_of_less_than_a_pixel_add_up(way, pixels):
    rig = played([f'when = "a", to = "mouse.x{way}", speed = 3'], "250 a~250 " * 20)
    assert sum(event.value for event in rig.events) == pytest.approx(pixels, abs=1)


def test_toggles_of_one_group_turn_each_other_off():
    way = 'when = "{}", mode = "toggle", to = "key.{}", group = "{}"'.format
    rig = Rig(way("a", "left", "run"), way("b", "right", "run"), way("c", "x", "other"))
    for effort, held in zip("cabaa", ("x", "x left", "x right", "x left", "x"), strict=True):
        rig.run(f"{effort}~100 100")
        assert rig.held.keys() == {f"key.{key}" for key in held.split()}


def test_four_levels_make_a_stick_and_a_layer_hides_a_level_with_its_switch():
    ways = {"a": "x-", "b": "x+", "c": "y-", "d": "y+"}
    rig = Rig(
        *(f'when = "{name}.level", to = "pad.left_{way}"' for name, way in ways.items()),
        'when = "grip", to = "layer.keys"',
        'when = "a", to = "key.a", layer = "keys"',
        top='inputs.d.decoder = "switch"',
    )
    rig.run("a=1 a.level=0.5 d=1 d.level=0.75 100")
    assert rig.held == {"pad.left_x": -0.5, "pad.left_y": 0.75}
    rig.run("a=0 a.level=0 d=0 d.level=0 grip=1 100 a=1 a.level=0.5 100")
    assert rig.held == {"key.a": 1}

"""Other controllers in the engine: passing through, and as movements."""

import math
import random

import pytest

from myopad.errors import UserError
from myopad.outputs.controls import STICK_AXES
from tests.support.rig import INPUTS, Rig, hold_tap_hold, profile_with

WITH_A_PAD = f"""{INPUTS}
inputs.thumb = {{ decoder = "controller", control = "pad.left_stick" }}
inputs.button = {{ decoder = "controller", control = "pad.a" }}
inputs.trigger = {{ decoder = "controller", control = "pad.right_trigger" }}
inputs.box = {{ decoder = "controller", control = "key.enter" }}
"""
CAMERA = 'inputs.camera = { decoder = "controller", control = "pad.right_stick", helper = true }'
STEER = 'when = "wrist", to = "pad.left_stick"'
SHIFT = 'when = "a", to = "layer.look"', 'when = "thumb", to = "pad.right_stick", layer = "look"'
LATCH = 'when = "button", to = "key.w", mode = "toggle"'


def rig_with(*binds, top=""):
    return Rig(profile=profile_with(*binds, top=top, inputs=WITH_A_PAD))


def test_what_passes_through_is_neither_stretched_nor_rounded():
    script = "pad.b~10 10 pad.b~10 pad.left_x=0.1234 pad.right_trigger=0.02 key.f~10"
    assert Rig(STEER).run(script) == (
        "0 +pad.b 10 -pad.b 20 +pad.b 30 -pad.b pad.left_x=0.1234 pad.right_trigger=0.02 +key.f "
        "40 -key.f"
    )


def test_the_larger_deflection_takes_the_stick_as_a_whole():
    rig = Rig(STEER)
    rig.run("wrist.x=0.6 pad.left_y=0.5")
    assert rig.held == {"pad.left_x": 0.6}
    rig.run("pad.left_x=-0.5")
    assert rig.held == {"pad.left_x": -0.5, "pad.left_y": 0.5}
    rig.run("pad.left_x=0 pad.left_y=0 pad.right_x=0.3")
    assert rig.held == {"pad.left_x": 0.6, "pad.right_x": 0.3}


@pytest.mark.parametrize(("rest", "after"), [(0.2, 0), (0.4, 3000)])
def test_a_drifting_stick_overrules_neither_a_muscle_nor_another_thumb(rest, after):
    rig = Rig(STEER)
    rig.run(f"pad.left_y={rest} {after // 2} pad.left_y={rest + 0.02} {after // 2} wrist.x=0.1")
    assert rig.held == {"pad.left_x": 0.1}
    rig.run("wrist.x=0 helper:pad.left_x=-0.3")
    assert rig.held == {"pad.left_x": -0.3}
    rig.run("wrist.x=0.1 pad.left_y=0.6 5000")
    assert rig.held == {"pad.left_y": 0.6}


def test_a_muscle_shifts_the_one_stick_from_walking_to_looking():
    assert rig_with(*SHIFT).run("pad.left_y=1 100 a~100 100 pad.left_y=0") == (
        "0 pad.left_y=1 100 pad.right_y=1 pad.left_y=0 200 pad.right_y=0 pad.left_y=1 "
        "300 pad.left_y=0"
    )


def test_a_bound_control_does_not_pass_through_and_its_drift_moves_nothing():
    rig = rig_with(LATCH, 'when = "thumb", to = "mouse.pointer"', 'when = "box", to = "pad.y"')
    assert rig.run("pad.left_x=0.15 pad.a~100 key.enter~100 100 pad.a~100") == (
        "0 +key.w 100 +pad.y 200 -pad.y 300 -key.w"
    )
    rig = rig_with('when = "trigger", to = "pad.left_y+"')
    assert rig.run("pad.right_trigger=0.6") == "0 pad.left_y=0.5"


def test_a_press_is_the_games_or_a_bindings_from_start_to_end():
    rig = rig_with(SHIFT[0], 'when = "button", to = "key.x", layer = "look"')
    assert rig.run("pad.a=1 100 a=1 100 pad.a=0 100 pad.a=1 100 a=0 100 pad.a=0") == (
        "0 +pad.a 200 -pad.a 300 +key.x 500 -key.x"
    )


def test_a_pause_silences_what_is_bound_and_not_what_only_passes_through():
    rig = rig_with(LATCH, 'when = "thumb", label = "Move", to = "pad.left_stick"')
    assert rig.run("pad.left_x=0.3 pad.a~50 !pause 50 pad.a~50 pad.left_x=1 pad.b~50") == (
        "0 pad.left_x=0.3 +key.w 50 -key.w [locked] 150 pad.left_x=1 +pad.b 200 -pad.b"
    )


def test_a_button_opens_and_works_the_menu_and_its_picks_never_reach_the_game():
    rig = rig_with(STEER)
    assert "[menu]" in rig.run(hold_tap_hold("pad.a"))
    rig.run("300 pad.left_y=-1 200 pad.left_y=0 300")
    assert rig.highlighted == "Game keys"
    said = rig.run("pad.left_y=1 200 pad.left_y=0 300 helper:pad.a~50 300 pad.a~300 100 pad.a~50")
    assert [word for word in said.split() if not word.isdecimal()] == [
        *("+pad.a", "-pad.a", "[game]", "<hide>", "+pad.a", "-pad.a")
    ]


def test_unplugging_releases_only_what_that_controller_held():
    rig = rig_with(LATCH, 'when = "b", to = "key.b"', 'when = "box.tap", to = "key.t"')
    rig.run("b=1 pad.a~50 pad.left_x=1 pad.x=1 key.enter=1 two:pad.x=1 two:pad.y=1 100")
    rig.run("plugged=0 2000")
    assert rig.held == {"key.b": 1, "pad.x": 1, "pad.y": 1}
    assert "key.t" not in rig.pressed


def test_a_helper_who_is_given_a_control_has_no_other_and_makes_no_gesture():
    rig = rig_with('when = "camera", to = "mouse.pointer"', LATCH, top=CAMERA)
    assert rig.run(f"helper:pad.left_x=1 {hold_tap_hold('helper:pad.a')}") == ""
    rig.run("helper:pad.right_x=1 100")
    assert set(rig.pressed) == {"mouse.x"}
    assert rig_with(LATCH).run("helper:pad.a~50") == "0 +pad.a 50 -pad.a"


def test_on_keys_a_pad_gives_the_usual_keys():
    rig = Rig(STEER, top="pad_as_keys = true")
    assert rig.run("pad.right_x=0.2 pad.left_x=1 pad.a~100 pad.left_x=0 100") == (
        "0 +key.d +key.space 100 -key.space -key.d"
    )


def test_a_control_that_no_controller_has_is_refused_with_the_nearest():
    with pytest.raises(UserError, match=r'"pad.left_x"; did you mean "pad.left_stick"'):
        rig_with(STEER, top='inputs.x = { decoder = "controller", control = "pad.left_x" }')


@pytest.mark.parametrize("seed", range(8))
def test_whatever_happens_a_stick_is_one_sides_and_nothing_is_left_held(seed):
    dice, rig = random.Random(seed), rig_with(STEER, LATCH, 'when = "b", to = "pad.b"')
    sticks = {"wrist.": [0, 0], "pad.left_": [0, 0], "helper:pad.left_": [0, 0]}
    others = "!pause !resume !open b=1 b=0 pad.a=1 pad.a=0 pad.b=1 pad.b=0 helper:pad.b~20 30 300"
    for _ in range(300):
        side, axis = dice.choice(list(sticks)), dice.randrange(2)
        sticks[side][axis] = dice.choice([0, round(dice.uniform(-1, 1), 2)])
        rig.run(f"{side}{'xy'[axis]}={sticks[side][axis]} {dice.choice(others.split())}")
        given = [rig.held.get(control, 0) for control in STICK_AXES[0]]
        assert any(
            all(g in (0, s) for g, s in zip(given, own, strict=True)) for own in sticks.values()
        )
        assert math.hypot(*given) >= math.hypot(*sticks["helper:pad.left_"]) - 0.5
    rig.run("wrist.x=0 wrist.y=0 b=0 plugged=0 helper:plugged=0 2000")
    assert not rig.held
    assert not any({event.control: event.value for event in rig.events}.values())

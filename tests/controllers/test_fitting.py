"""Fitting a game to what a player can press, and giving actions to a helper."""

import random

import pytest

from myopad.calibration.assignments import Kept, assigned
from myopad.calibration.needs import Calibrations
from myopad.controllers.taken import Taken
from myopad.controllers.worked import Worked
from myopad.decoders.control import Control, workable
from myopad.decoders.switch import Switch
from myopad.errors import UserError
from myopad.layouts.efforts import Movement, controls_as_movements
from myopad.layouts.helping import WHOLE_PAD, build_with_helper
from myopad.layouts.library import layout_paths, load_layout
from myopad.profiles.card import card_of
from myopad.profiles.library import load_profile
from myopad.profiles.parse import parse_profile
from myopad.profiles.targets import controls_named
from myopad.profiles.writing import profile_text
from tests.layouts.test_every_body import check, shown_on_failure
from tests.support.rig import Rig


def fitted(layout, can, muscles=("arm",), helper=(), reach=1.0):
    movements = {name: Movement(Switch()) for name in muscles}
    movements |= controls_as_movements(
        Control(control=w, reach=reach) for w in workable(can.split())
    )
    profile = build_with_helper(load_layout(layout), movements, helper)
    assert parse_profile(profile_text(profile), layout) == profile
    return profile


def rows(profile):
    return {row.get.split(",")[0]: row.do for row in card_of(profile).rows if row.when}


def test_what_the_game_uses_stays_and_an_idle_button_takes_what_is_urgent():
    profile = fitted("racing", "pad.left_stick pad.a pad.x")
    assert rows(profile).items() >= {
        *(("Steer", "Left stick left and right"), ("Boost", "A button"), ("Brake", "X button"))
    }
    assert Rig(profile=profile).run("!pause pad.left_x=0.1 pad.left_y=1 pad.a~10 pad.x~100") == (
        "0 [locked] pad.left_x=0.1 pad.left_y=1 +pad.a 10 -pad.a"
    )


def test_a_pad_plays_a_game_of_keys_and_the_muscle_gets_the_rest():
    rig = Rig(profile=fitted("platformer", "pad.left_stick pad.a"))
    rig.run("pad.left_x=-1 pad.a=1 arm=1 100")
    assert rig.held.keys() == {"key.left", "key.space", "key.left_ctrl"}


def test_a_muscle_turns_the_one_stick_into_the_camera():
    rig = Rig(profile=fitted("adventure", "pad.left_stick pad.a pad.lb pad.rb"))
    assert rig.run("pad.left_x=1 arm~100") == "0 pad.left_x=1 pad.right_x=1 pad.left_x=0"


def test_either_a_muscle_or_a_button_opens_the_menu():
    assert fitted("racing", "pad.left_stick pad.b pad.a pad.x pad.y").pause.inputs[0] == "arm"
    assert fitted("racing", "pad.left_stick pad.a").pause.inputs == ("arm", "a_button")
    assert fitted("racing", "pad.left_stick", muscles=()).pause.inputs == ("left_stick",)


@pytest.mark.parametrize("tries", [1, pytest.param(8, marks=pytest.mark.heavy)])
@pytest.mark.parametrize("name", layout_paths())
def test_all_is_reached_or_reported_whatever_the_player_can_press(name, tries):
    layout, dice = load_layout(name), random.Random(name)
    own = {
        c for a in layout.action for word in a.ways.values() or a.to for c in controls_named(word)
    }
    for _ in range(tries):
        can = dice.sample(WHOLE_PAD, dice.randint(1, 4))
        profile = fitted(name, " ".join(can), dice.choice([(), ("arm",), ("arm", "jaw")]))
        with shown_on_failure(profile):
            if own.isdisjoint(c for word in can for c in controls_named(word)):
                check(layout, profile)
            for control in own & {c for word in can for c in controls_named(word)}:
                assert Rig(profile=profile).run(f"!pause {control}=1").count(control) == 1


def test_a_helper_takes_the_named_actions_and_the_player_the_rest():
    profile = fitted("first-person", "", helper=["look", "turn"])
    assert not any(do.startswith("Arm") for get, do in rows(profile).items() if "Turn" in get)
    rig = Rig(profile=profile)
    rig.run("helper:pad.right_x=1 helper:pad.right_y=1 helper:pad.a=1 pad.right_x=-0.5 100")
    assert rig.held.keys() == {"mouse.x", "mouse.y", "pad.right_x"}


def test_a_helper_who_has_all_leaves_the_player_theirs():
    assert fitted("racing", "", helper=["all"]) == fitted("racing", "")
    alone, helped = fitted("platformer", ""), fitted("platformer", "", helper=["all"])
    assert helped.bind[: len(alone.bind)] == alone.bind
    rig = Rig(profile=helped)
    rig.run("helper:pad.a=1 helper:pad.left_x=1 100")
    assert rig.held.keys() == {"key.space", "key.right"}
    with pytest.raises(UserError, match='no action "camra"; did you mean "camera"'):
        fitted("adventure", "", helper=["camra"])


def test_a_button_fills_a_muscles_input_only_when_it_is_chosen():
    profile, calibrations = (
        load_profile("one-switch"),
        Calibrations(can=(Control(control="pad.b"),)),
    )
    assert assigned(profile, calibrations) == profile
    chosen = assigned(profile, calibrations, Kept({"arm": "b_button"}))
    assert Rig(profile=chosen).run("pad.b~100") == "0 +key.space 100 -key.space"


def test_only_what_the_player_moves_counts_as_worked():
    worked = Worked({"pad.right_x": 0.4, "pad.y": 1})
    ways = {f"pad.dpad_{way}": 1 for way in ("up", "down", "left", "right")}
    given = {"pad.right_x": 0.45, "pad.y": 1, "pad.left_y": -0.35, "pad.a": 1, **ways}
    for event in [*(Taken(0, *each) for each in given.items()), Taken(0, "pad.b", 1, "", True)]:
        worked.take(event)
    assert worked.words == ["pad.left_stick", "pad.dpad", "pad.a"]


def test_a_weak_thumb_that_was_counted_can_also_press_keys():
    worked = Worked({})
    for value in (0.9, 0, -0.32, -0.35, 0):
        worked.take(Taken(0, "pad.left_x", value))
    profile = fitted("platformer", "pad.left_stick", reach=worked.reach["pad.left_stick"])
    assert Rig(profile=profile).run("pad.left_x=-0.2 100 pad.left_x=-0.3") == "100 +key.left"

"""What the builder makes of a player's own movements, and of a muscle's two levels."""

import pytest
from msgspec.structs import replace

from myopad.decoders.base import Answer, Quality, Verdict
from myopad.decoders.own import Own
from myopad.decoders.stick import Stick
from myopad.decoders.switch import Switch
from myopad.layouts.building import build_profile
from myopad.layouts.efforts import Movement, movements_of
from myopad.layouts.library import load_layout, parse_layout
from myopad.layouts.together import build_for_two
from myopad.profiles.card import card_of
from tests.support import players
from tests.support.own import learned
from tests.support.rig import Rig

FLY = '[[action]]\nname = "Fly"\nto = "pad.left_stick"\nurgency = "urgent"\n'


def own(*names, **options):
    """The first is the quickest."""
    return {
        name: Movement(
            Own(), Quality(Verdict.GOOD, "", answers={name: Answer(1, 100 + 50 * n)})
        )._replace(**options)
        for n, name in enumerate(names)
    }


def card(layout, movements):
    layout = parse_layout(f'name = "G"\n{layout}', "") if "\n" in layout else load_layout(layout)
    rows = card_of(build_profile(layout, movements)).rows
    return {row.get.partition(":")[0]: row.do for row in rows if row.when}


def test_two_make_a_proportional_axis():
    rig = Rig(profile=build_profile(load_layout("racing"), own("right", "curl")))
    rig.run("right=1 right.level=0.5 100")
    assert rig.held == {"pad.left_x": 0.5, "pad.right_trigger": 1}
    rig.run("right=0 right.level=0 curl=1 curl.level=0.75 100")
    assert rig.held["pad.left_x"] == -0.75


def test_four_make_a_stick_as_they_are_named_however_quick_the_others_are():
    ways = ("down", "right", "up", "left")
    assert card(FLY, own("grip", *ways)) == {f"Fly {w}": f"{w.title()} by strength" for w in ways}


@pytest.mark.parametrize("spare", range(0, 10, 9))
def test_three_or_more_run_either_way_while_they_jump(spare):
    body = own("left", "right", "grip", *(f"spare_{n}" for n in range(spare)))
    rig = Rig(profile=build_profile(load_layout("platformer"), body))
    rig.run("left~200 200 right~200 200 grip=1 100")
    assert rig.held.keys() == {"key.right", "key.space"}
    rig.run("grip=0 200 right=1 100")
    assert not rig.held


def test_two_run_by_turns_with_no_wait_and_jump_at_once():
    rows = card("platformer", own("grip", "curl"))
    assert {rows["Run"], rows["Jump"]} == {"Grip", "Curl"}


def test_those_on_other_electrodes_are_held_together():
    rows = card("platformer", own("left", "right", band="arm") | own("kick", band="leg"))
    assert (rows["Run left"], rows["Jump"]) == ("Left", "Kick")


def test_what_the_layout_would_not_latch_is_latched_sooner_than_lost():
    held = '[[action]]\nname = "{}"\nto = "key.{}"\nurgency = "urgent"\nheld = true\n'.format
    rows = card(held("Aim", "a") + held("Fire", "f") + 'together = ["Aim"]\n', own("a", "b"))
    assert len(rows) == 2 and sum("on, then off" in get for get in rows) == 1


def test_one_players_latch_leaves_the_others_alone():
    body = own("left", "right", "grip")
    rig = Rig(profile=build_for_two(load_layout("blobby-volley"), body, body))
    rig.run("left~200 200 right_2~200 200")
    assert len(rig.held) == 2


@pytest.mark.parametrize(("count", "used"), [(1, {"wrist"}), (6, set("abcdef"))])
def test_a_stick_and_own_movements_that_set_it_off_are_never_both_used(count, used):
    body = own(*"abcdef"[:count], sets_off=frozenset({"wrist"})) | {"wrist": Movement(Stick())}
    assert build_profile(load_layout("role-playing"), body).inputs.keys() <= used


def test_own_movements_are_all_kept_and_know_which_muscles_they_set_off():
    fits = learned("left").inputs | learned("right").inputs
    arm = players.calibration("one-switch", 1).inputs["arm"]
    for name, position in (("flexor", 0), ("jaw", 2)):
        channel = replace(arm.channels[0], name=f"ch{position + 1}", position=position)
        fits = fits | {name: replace(arm, channels=[channel])}
    found = {name: (each.band, each.sets_off) for name, each in movements_of(fits).items()}
    assert found.keys() == fits.keys()
    assert (found["left"], found["right"]) == (("left", {"flexor"}), ("left", set()))
    poor = replace(arm.quality, verdict=Verdict.POOR)
    fits |= {name: replace(fits[name], quality=poor) for name in ("flexor", "jaw")}
    assert list(movements_of(fits)) == ["left", "right", "jaw"]


@pytest.mark.parametrize(
    ("light", "run", "jump"),
    [
        (Answer(1, 400), "Arm gently", "Arm hard"),
        (Answer(1, 1200), "Arm held", "Arm"),
        (Answer(0.67, 400), "Arm held", "Arm"),
        (None, "Arm held", "Arm"),
    ],
)
def test_two_levels_are_two_movements_if_they_were_told_apart_soon_enough(light, run, jump):
    answers = {"squeeze": Answer(1, 30)} | ({"squeeze_light": light} if light else {})
    arm = Movement(Switch(levels=("light", "strong")), Quality(Verdict.GOOD, "", answers=answers))
    rows = card("blobby-volley", {"arm": arm})
    assert (rows["Move"], rows["Jump"]) == (run, jump)

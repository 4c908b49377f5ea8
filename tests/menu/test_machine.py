"""The open menu, by timed scripts."""

import pytest

from myopad.bindings.scanner import Speeds
from myopad.errors import UserError
from myopad.menu.commands import Remap
from myopad.profiles.library import load_profile
from tests.support.rig import Rig, hold_tap_hold, one_muscle

GAME = """menu.pause = "key.p"
menu.resume = "key.o"
menu.pause_on_open = true
menu.actions = [{ label = "Map", to = "key.m" }, { label = "Down", to = "key.down", stay = true }]
"""


@pytest.mark.parametrize(
    ("speeds", "wait", "picked"),
    [
        (Speeds(), 1640, "1640 [game] <hide>"),  # the highlight left Resume at 1500
        (Speeds(), 1650, ""),
        (Speeds(late_seconds=0), 1510, ""),
        (Speeds(late_seconds=0.4), 1890, "1890 [game] <hide>"),
        (Speeds(2), 3140, "3140 [game] <hide>"),
        (Speeds(2), 3150, ""),
        (Speeds(pace=2), 3290, "3290 [game] <hide>"),
        (Speeds(pace=2), 3300, ""),
    ],
)
def test_it_scans_at_the_players_speed_and_forgives_a_late_pick(speeds, wait, picked):
    rig = Rig(profile=one_muscle(), speeds=speeds)
    rig.run("!open")
    assert rig.run(f"{wait} a~100 200") == picked
    assert picked or rig.highlighted == "Esc"


def test_a_rebound_picks_nothing():
    rig = Rig(profile=one_muscle())
    assert rig.run("!open 2000 a~100 110 a~100") == "0 [menu]"
    assert rig.run("120 a~100 400") == "2630 +key.esc 2730 -key.esc"


def test_it_goes_back_to_the_first_page_and_then_to_sleep():
    rig = Rig(profile=one_muscle())
    assert rig.run("!open !pick:Refresh 4400") == "0 [menu]" and rig.highlighted == "Back"
    assert rig.run("200") == "" and rig.highlighted == "Resume"
    assert rig.run("20000") == "20500 [locked]" and rig.highlighted == "Resume"


def test_a_remap_takes_three_picks_and_a_fourth_to_keep():
    rig = Rig(profile=one_muscle())
    assert rig.run("!open 6000 a~100 2000 a~100 500 a~100") == "0 [menu] 8700 <Remap>"
    assert Remap(0, "mouse.left") in rig.notices and rig.highlighted == "Undo"
    assert rig.run("2000 a~100 1000") == "10800 [game] <Keep> <hide>"


@pytest.mark.parametrize(
    ("script", "expected"),
    [
        ("!pick:Resume", "1000 [game] <hide> 1200 +key.o 1300 -key.o"),
        ("!pick:Game_keys !pick:Pause_the_game", "1000 [game] <hide>"),
        (
            "!pick:Game_keys !pick:Map",
            "1000 [game] <hide> 1200 +key.o 1300 -key.o 1500 +key.m 1600 -key.m",
        ),
        (
            "!pick:Game_keys !pick:Down 500 !pick:Resume",
            "1200 +key.down 1300 -key.down 1500 [game] <hide>",
        ),
        ("!pick:Game_keys !pick:Down 250 !pause", "1200 +key.down 1250 -key.down [locked]"),
    ],
)
def test_it_pauses_the_game_and_presses_its_keys_as_the_profile_says(script, expected):
    rig = Rig(profile=one_muscle(top=GAME))
    assert rig.run("!open 1000") == "0 [menu] 200 +key.p 300 -key.p"
    assert rig.run(f"{script} 1000") == expected


def test_a_wrong_word_in_the_profile_is_named():
    with pytest.raises(UserError, match=r'cannot press "key\.escape"'):
        one_muscle(top='menu.pause = "key.escape"')


def test_a_stick_steers_it_and_the_fist_picks():
    rig = Rig(profile=load_profile("wrist"))
    rig.run(hold_tap_hold("wrist.fist") + " 5000")
    down, up = (f"wrist.y={way} 300 wrist.y=0 300" for way in (-1, 1))
    rig.run(f"{down} {down} {down} {up} wrist.x~90 300")
    assert rig.highlighted == "Profile"
    rig.run("wrist.fist~200")
    assert rig.highlighted == "Back"


def test_a_movement_that_is_held_for_five_seconds_picks_from_then_on():
    rig = Rig(profile=load_profile("platformer"))
    rig.run(hold_tap_hold("jaw") + " wrist.y=-1 300 wrist.y=0 300 wrist.y=1 5100 wrist.y=0 300")
    assert "[game]" in rig.run("wrist.y~200")


@pytest.mark.parametrize(
    ("script", "sentence"),
    [
        ("!next", "is closed"),
        ("!open !pick:Resum", 'did you mean "resume"'),
        ("!+calibration !open", "calibration is under way"),
    ],
)
def test_a_command_that_cannot_be_obeyed_is_refused(script, sentence):
    with pytest.raises(UserError, match=sentence):
        Rig(profile=one_muscle()).run(script)

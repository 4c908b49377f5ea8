"""The gestures, with each limit tried on both sides of its edge."""

import random

import pytest

from benchmarks import openings
from myopad.bindings.notices import Chime
from myopad.bindings.patterns.gestures import describe_menu
from myopad.bindings.scanner import Speeds
from myopad.engine.owners import Owner
from myopad.profiles.library import Library, load_profile
from tests.support.rig import Rig, hold_tap_hold, one_muscle, sos


def owner_after(script, profile=None, pace=None):
    rig = Rig(profile=profile or one_muscle(), speeds=Speeds(pace=pace))
    rig.run(script)
    return rig.engine.owner


@pytest.mark.parametrize("name", Library().names())
def test_both_work_in_every_shipped_profile(name):
    profile = load_profile(name)
    efforts = Rig(profile=profile).engine.listener.efforts
    intent = next(each.intent for each in efforts if each.leading)
    assert owner_after(hold_tap_hold(intent), profile) is Owner.MENU
    assert owner_after(sos(intent), profile) is Owner.LOCKED
    assert "for 2 seconds, tap once" in describe_menu(profile, efforts, 1)


def test_the_game_gets_only_the_first_hold():
    assert Rig(profile=one_muscle()).run(hold_tap_hold()) == (
        "1200 +key.x 3300 -key.x 6000 [menu] <Keep>"
    )


@pytest.mark.parametrize(
    ("part", "within", "beyond"),
    [
        ("still", 900, 890),
        ("hold", 1900, 1890),
        ("hold", 3290, 3300),
        ("gap", 650, 660),
        ("tap", 550, 560),
        ("again", 900, 890),
        ("again", 1650, 1660),
    ],
)
def test_the_edges_of_hold_tap_hold(part, within, beyond):
    usual = {"again": 1300, "still": 1400, "after": 1000}
    assert owner_after("a~200 " + hold_tap_hold(**usual | {part: within})) is Owner.MENU
    assert owner_after("a~200 " + hold_tap_hold(**usual | {part: beyond})) is Owner.GAME


def test_it_needs_stillness_after_it():
    assert owner_after(hold_tap_hold(after=660)) is Owner.MENU
    assert owner_after(hold_tap_hold(after=640) + " a~100 1000") is Owner.GAME


@pytest.mark.parametrize(
    ("pace", "accepted"), [(1, [1, 1.5]), (2, [1.5, 2, 3]), (3, [2, 3, 4.5]), (1.4, [1, 1.5, 2])]
)
def test_it_counts_only_near_the_players_own_pace(pace, accepted):
    def opens(slow):
        return owner_after(hold_tap_hold(slow=slow), pace=pace) is Owner.MENU

    assert list(filter(opens, (0.7, 1, 1.5, 2, 3, 4.5, 5))) == accepted


@pytest.mark.parametrize("gap", [400, 700, 1000])
def test_racing_is_no_slow_gesture_and_reaches_the_game_on_time(gap):
    rig = Rig(profile=one_muscle())
    rig.run(f"4000 a~5000 {gap} a~800 {gap} a~2500 3000")
    assert rig.times("key.x") == [
        4000,
        9000,
        9000 + gap,
        9800 + gap,
        9800 + 2 * gap,
        12300 + 2 * gap,
    ]


@pytest.mark.parametrize(
    ("rest", "expected"),
    [
        ("1000", ""),
        ("300 a~200 1000", "4160 +key.x 4240 -key.x"),
        ("300 a~2000 100", "3860 +key.x 5300 -key.x"),
        ("300 a~200 300 a~200 1000", "4160 +key.x 4240 -key.x 4320 +key.x 4400 -key.x"),
        ("300 a~200 300 a~3000 100", "5460 +key.x 5540 -key.x 5620 +key.x 6800 -key.x"),
    ],
)
def test_play_that_only_began_like_it_loses_no_press(rest, expected):
    rig = Rig(profile=one_muscle())
    assert rig.run("1000 a~2000") == "1000 +key.x 3000 -key.x"
    assert rig.run(rest) == expected


def test_play_is_delayed_at_most_three_times_an_hour():
    rig = Rig(profile=one_muscle())
    on_time = []
    for rest in (4000, 4000, 4000, 4000, 3_600_000):
        rig.ms += rest
        rig.run("10 a~2000 300 a~200")
        on_time.append(rig.times("key.x")[-1] == rig.ms)
        rig.run("1500")
    assert on_time == [False, False, False, True, False]


def test_a_game_with_long_holds_makes_it_ask_for_more_stillness_for_a_while():
    assert owner_after("2000 a~3000 " + hold_tap_hold(after=2000)) is Owner.GAME
    assert owner_after("2000 a~3000 " + hold_tap_hold(still=3000, after=2000)) is Owner.MENU
    assert owner_after("2000 a~3000 601000 a~200 " + hold_tap_hold()) is Owner.MENU


def test_a_shaky_effort_is_still_one_effort():
    shaky = "1200 a~700 {0} a~1200 50 a~100 350 a~250 350 a~400 {0} a~550 800"
    assert [owner_after(shaky.format(ms)) for ms in (160, 170)] == [Owner.MENU, Owner.GAME]
    assert owner_after(sos().replace("a~1800", "a~600 110 a~600 110 a~400")) is Owner.LOCKED


def test_another_movement_spoils_it_but_a_fist_may_nudge_its_own_stick():
    def during_the_hold(other):
        script = hold_tap_hold("wrist.fist").replace("wrist.fist~2100", "{}")
        hold = f"wrist.fist=1 500 {other} 1300 wrist.fist=0"
        return owner_after(script.format(hold), load_profile("platformer"))

    found = [during_the_hold(other) for other in ("wrist.x~390", "wrist.x~410", "jaw~200")]
    assert found == [Owner.MENU, Owner.GAME, Owner.GAME]


def test_it_ticks_when_each_hold_is_long_enough_and_shows_its_progress():
    rig, seen = Rig(profile=one_muscle()), []
    for part in (
        "1200 a=1 900",
        "100",
        "700",
        "200 a=0 200",
        "a~200 200",
        "a=1 300",
        "700 a=0 100",
    ):
        rig.run(part)
        seen.append(
            (
                rig.engine.listener.progress(rig.engine.now)[1] or None,
                rig.notices.count(Chime.LET_GO),
            )
        )
    assert seen == [
        (None, 0),
        ("Keep holding", 0),
        ("Let go", 1),
        ("Tap", 1),
        ("Hold again", 1),
        ("Keep holding", 1),
        ("Relax", 2),
    ]


@pytest.mark.parametrize(
    ("name", "both", "expected"),
    [
        ("platformer", "wrist.fist&jaw", Owner.MENU),
        ("four-limbs", "left_leg&right_arm", Owner.MENU),
        ("four-limbs", "left_leg&right_leg", Owner.GAME),  # the profile's own chord
        ("two-players", "arm&arm_2", Owner.GAME),
        ("platformer", "jaw", Owner.GAME),
    ],
)
def test_two_movements_open_it_in_two_seconds(name, both, expected):
    script = f"{both}~200 700 {both}~200 250 {both}~800 150"
    assert owner_after(script, load_profile(name)) is expected


@pytest.mark.parametrize(("late", "expected"), [(140, Owner.MENU), (160, Owner.GAME)])
def test_the_two_must_come_together(late, expected):
    script = f"jaw&wrist.fist~200 250 jaw=1 {late} wrist.fist~800 jaw=0 150"
    assert owner_after(script, load_profile("platformer")) is expected


@pytest.mark.parametrize(
    ("within", "beyond"),
    [
        ({"long": 900}, {"long": 890}),
        ({"short": 1200}, {"short": 1210}),
        ({"before": 2000}, {"before": 1990}),
        ({"after": 2010}, {"after": 2000}),
        (
            {"gap": 4000, "before": 6000, "after": 6000},
            {"gap": 4010, "before": 6000, "after": 6000},
        ),
        ({"gap": 2000, "before": 2600}, {"gap": 2000, "before": 2590}),
    ],
)
def test_the_edges_of_sos(within, beyond):
    assert owner_after("a~1000 " + sos(**within)) is Owner.LOCKED
    assert owner_after("a~1000 " + sos(**beyond)) is Owner.GAME


@pytest.mark.parametrize(
    ("pause", "script", "expected"),
    [
        ('pattern = "-", long_ms = 3000, still_ms = 0', "a~3000 200", Owner.LOCKED),
        ('pattern = "-", long_ms = 3000, still_ms = 0', "a~2990 200", Owner.GAME),
        ('pattern = "..-"', "a~100 300 a~100 300 a~900 2100", Owner.LOCKED),
        ("enabled = false", sos() + " " + hold_tap_hold(still=3000, after=2000), Owner.GAME),
    ],
)
def test_a_profile_has_its_own_pattern(pause, script, expected):
    assert owner_after(script, one_muscle(top=f"pause = {{ {pause} }}")) is expected


def test_sos_stops_a_latched_turbo_and_resumes():
    rig = Rig(profile=one_muscle('to = "key.x", mode = "turbo", latch = true'))
    assert rig.run(sos()).endswith("[locked]") and len(rig.pressed) > 20 and not rig.held
    assert rig.run("a~1000 1000 " + sos()) == "35400 [game]"
    assert rig.run("a~50") == "36400 +key.x"


@pytest.mark.heavy
def test_ten_hours_of_ordinary_play_never_make_sos():
    dice, t, changes = random.Random(0), 0, []
    while t < 36_000:
        for value, middle in ((1, -1), (0, -0.4)):
            changes.append((t, "a", value))
            t += dice.lognormvariate(middle, 1)
    assert openings.count(one_muscle(), changes)["false pauses"] == 0


@pytest.mark.parametrize("name", ["one-switch", "platformer"])
def test_play_does_not_open_the_menu(name, request):
    hours = 10 if request.config.getoption("--heavy") else 2
    counts = openings.simulated(name, 1000, hours)
    assert counts["efforts"] > 2000 * hours and counts["false openings"] <= 1
    assert counts["delayed"] < counts["efforts"] / 1000

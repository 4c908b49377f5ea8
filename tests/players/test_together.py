"""Two players at once, each with their own calibration and their own controls."""

import numpy as np
import pytest
from msgspec.structs import replace

from myopad.calibration.fitting import Take, fit_inputs, refresh_inputs
from myopad.calibration.store import CalibrationFile
from myopad.errors import UserError
from myopad.layouts.efforts import Movement
from myopad.layouts.library import layout_paths, load_layout, parse_layout
from myopad.layouts.together import build_for_two
from myopad.profiles.library import load_profile
from myopad.profiles.parse import parse_profile
from myopad.profiles.targets import LIFT, controls_named
from myopad.profiles.writing import profile_text
from myopad.sensors.base import Source
from myopad.service.control import messages as m
from myopad.service.setup import Overrides, gather
from myopad.storage.settings import load_settings, save_settings
from tests.support import players
from tests.support.daemon import RunningDaemon, myopad
from tests.support.emulators import TextSensor, wait_until
from tests.support.household import add, arm, started
from tests.support.rig import Rig

BODIES = {name: load_profile(name).inputs for name in ("one-switch", "wrist", "neck")}


def with_sensor(name, source, channels=(), **fits):
    add(name, **fits)
    sensors = {"main": Source(source, players.RATE, channels)}
    save_settings(replace(load_settings(), sensors=sensors), ["sensors"])


def for_two(layout, first="one-switch", second="one-switch"):
    bodies = [{n: Movement(s) for n, s in BODIES[each].items()} for each in (first, second)]
    return parse_profile(profile_text(build_for_two(load_layout(layout), *bodies)), layout)


def controls(profile, player):
    theirs = {name for name, scheme in profile.inputs.items() if scheme.player == player}
    return {
        control
        for bind in profile.bind
        if bind.when[0].partition(".")[0] in theirs or bind.when == (f"any.{player}",)
        for word in (*bind.to, *(word for step in bind.steps for word in step.to))
        for control in controls_named(word.removeprefix(LIFT))
    }


@pytest.mark.parametrize("layout", layout_paths())
@pytest.mark.parametrize(
    "bodies", [("one-switch",) * 2, pytest.param(("wrist", "neck"), marks=pytest.mark.heavy)]
)
def test_every_layout_gives_each_player_controls_of_their_own(layout, bodies):
    profile = for_two(layout, *bodies)
    first, second = controls(profile, 1), controls(profile, 2)
    assert first and second and first.isdisjoint(second)
    if layout == "blobby-volley":
        assert (first, second) == ({"key.a", "key.d", "key.w"}, {"key.left", "key.right", "key.up"})
    else:
        assert {each.rpartition(".")[0] for each in first} == {"pad"}
        assert {each.rpartition(".")[0] for each in second} == {"pad.2"}


def test_one_players_effort_does_not_start_the_others_automatic_throttle():
    events = Rig(profile=for_two("racing")).run("arm_2~300 500")
    assert "pad.2.right_trigger" in events and "pad.right_trigger" not in events


def test_a_second_set_of_keys_is_checked_like_the_first():
    text = 'name = "G"\n[[action]]\nname = "Jump"\nto = "key.w"\nsecond = { to = "key.upp" }\n'
    with pytest.raises(UserError, match=r'line 5: .*did you mean "key.up"'):
        parse_layout(text, "g.toml")


@pytest.mark.parametrize(
    "one_board",
    [pytest.param(True, marks=pytest.mark.heavy), False],
    ids=["one board", "two sensors"],
)
def test_two_who_each_calibrated_an_arm_play_at_once(tmp_path, one_board):
    def tense(*who):
        signals = [effort if name in who else rest for name in ("Ann", "Bob")]
        for port, columns in zip(
            ports, [np.hstack(signals)] if one_board else signals, strict=False
        ):
            port.loop(columns)

    def holds(*who):
        tense()
        wait_until(lambda: not daemon.held)
        daemon.pass_seconds(1)
        tense(*who)
        wait_until(lambda: len(daemon.held) == len(who))
        daemon.pass_seconds(0.5)
        return set(daemon.held)

    rest, effort = players.rest_and_efforts(1, "squeeze")
    ports = [TextSensor(tmp_path / name, rest, speed=2) for name in "ab"]
    tense()
    with ports[0], ports[1]:
        if one_board:
            with_sensor("Bob", ports[0].source, ("2",), arm=arm(channel="ch2"))
            with_sensor("Ann", ports[0].source, ("1",), arm=arm())
        else:
            with_sensor("Bob", ports[1].source, arm=arm())
            with_sensor("Ann", ports[0].source, arm=arm())
        with RunningDaemon() as daemon:
            myopad("players", "together", "Bob")
            daemon.reach("playing")
            assert len(daemon.status.sensors) == 2 - one_board
            assert [holds("Ann"), holds("Bob")] == [{"pad.a"}, {"pad.2.a"}]
            myopad("profiles", "two-players", "--assign", "arm_2=arm")
            daemon.ask(m.UseProfile("two-players"))
            assert list(daemon.status.inputs) == ["arm", "arm_2"]
            assert holds("Ann", "Bob") == {"pad.a", "pad.2.a"}
            daemon.ask(m.Tune("arm_2", {"press": 0.5}))
            daemon.ask(m.PlayTogether(None))
            assert daemon.status.profile == "one-switch" and len(daemon.status.sensors) == 1
    [(name, bobs)] = CalibrationFile.of("Bob").read().inputs.items()
    assert (name, bobs.sensor, bobs.options, bobs.chosen) == (
        "arm",
        "main",
        arm().options,
        {"press": 0.5},
    )
    assert not CalibrationFile.of("Ann").read().inputs["arm"].chosen


def test_a_game_is_fitted_for_two_once_and_the_first_gets_their_own_back():
    with_sensor("Bob", "text:/nowhere/b", **players.calibration("wrist", 8).inputs)
    with_sensor("Ann", "text:/nowhere/a", arm=arm())
    myopad("games", "blobby", "--together", "Bob")
    with started() as daemon:
        name = daemon.ask(m.GetStatus()).profile
        assert name == "Blobby Volley 2 for two"
        assert list(daemon.ask(m.GetStatus()).inputs) == ["arm", "wrist_2"]
        daemon.ask(m.SaveProfile(name, edited := f"# Ours\n{daemon.ask(m.ReadProfile(name))}"))
        assert daemon.ask(m.PlayTogether(None)).profile == "Blobby Volley 2"
        assert daemon.ask(m.PlayTogether("Bob")).profile == name
        assert daemon.ask(m.ReadProfile(name)) == edited
        assert daemon.ask(m.UsePlayer("Bob")).second is None
        assert daemon.ask(m.UsePlayer("Ann")).profile == "Blobby Volley 2"


@pytest.mark.parametrize(
    ("partner", "words"),
    [("Bob", "same electrodes"), ("Cy", "set them up first"), ("Ann", "someone else")],
)
def test_a_pair_who_cannot_play_are_told_why_and_nothing_changes(partner, words):
    with_sensor("Bob", "text:/nowhere/a", arm=arm())
    add("Cy")
    add("Ann", arm=arm())
    with started() as daemon:
        with pytest.raises(UserError, match=words):
            daemon.ask(m.PlayTogether(partner))
        assert daemon.ask(m.GetPlayers()).second is None


def test_the_second_player_is_never_fitted_on_the_first_ones_sensor():
    with_sensor("Bob", "text:/nowhere/b", arm=arm())
    with_sensor("Ann", "text:/nowhere/a", arm=arm())
    both = gather(replace(load_settings(), second_player="Bob"), Overrides()).calibrations
    inputs = {"arm_2": replace(BODIES["one-switch"]["arm"], player=2, cue="squeeze")}
    layout, block = players.cued("one-switch", 1)
    takes = {"main": Take(layout, [block])}
    assert fit_inputs(inputs, takes).fits
    assert fit_inputs(inputs, takes, both.may_use).refusals
    assert refresh_inputs(inputs, both.require(inputs), takes, both.may_use).refusals

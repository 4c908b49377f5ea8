"""What must hold for any efforts at all."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from msgspec.structs import replace

from myopad.calibration.needs import Calibrations
from myopad.calibration.stored import Calibration
from myopad.conditioning.frames import frame_size
from myopad.engine.commands import Claim, Load, Lose, Recalibrate
from myopad.engine.core import Engine
from myopad.engine.owners import Owner
from myopad.menu.commands import Lock, Resume
from myopad.profiles.library import load_profile
from myopad.profiles.parse import parse_profile
from myopad.samples import Block
from tests.support import players

CUES = {
    "one-switch": ["squeeze"],
    "wrist": ["left", "right", "up", "down", "fist"],
    "neck": ["left", "right", "bite"],
    "four-limbs": ["left_leg", "right_leg", "left_arm", "right_arm", "left_arm_light"],
}
HEAVY = [pytest.param(name, marks=pytest.mark.heavy) for name in ("neck", "four-limbs")]
each_profile = pytest.mark.parametrize("profile", ["one-switch", "wrist", *HEAVY])
few = settings(max_examples=12)


def efforts(data, profile):
    step = st.tuples(st.sampled_from(["rest", *CUES[profile]]), st.floats(0.1, 1.2))
    steps = [("rest", 0.6), (CUES[profile][0], 1.2), *data.draw(st.lists(step, max_size=6))]
    player = players.simulator(8, seed=data.draw(st.integers(0, 99)))
    return player, player.play(steps).samples


def feed(engine, player, *parts):
    return [e for part in parts for e in engine.feed("main", player.layout, Block(part)).events]


def held(events):
    return {control for control, value in {e.control: e.value for e in events}.items() if value}


@each_profile
@few
@given(st.data())
def test_any_chunking_gives_the_same_events(profile, data):
    player, samples = efforts(data, profile)
    cuts = sorted(data.draw(st.lists(st.integers(0, len(samples)), max_size=60)))
    whole = feed(players.engine(profile, 8), player, samples)
    assert whole
    assert feed(players.engine(profile, 8), player, *np.split(samples, cuts)) == whole


@each_profile
@few
@given(st.data())
def test_cutting_short_changes_no_earlier_event(profile, data):
    player, samples = efforts(data, profile)
    kept = data.draw(st.integers(1, len(samples)))
    whole = feed(players.engine(profile, 8), player, samples)
    short = feed(players.engine(profile, 8), player, samples[:kept])
    assert short == [event for event in whole if event.t <= (kept - 1) / players.RATE + 1e-9]


@pytest.mark.parametrize(
    "bind",
    [
        '{when = "wrist.x", to = "pad.left_x"}',
        '{when = "wrist.x", to = "mouse.x"}',
        '{when = "wrist.fist", to = "pad.a", mode = "turbo"}',
        '{when = "wrist.fist", to = "pad.a", mode = "tap"}',
    ],
)
def test_a_frame_that_can_wait_gives_no_event(bind):
    player, engine = players.simulator(8), players.engine("wrist", 8)
    text = f'format = 1\ninputs.wrist.decoder = "stick"\nbind = [{bind}]'
    engine.obey(Load(parse_profile(text, "x")))
    steps = [step for cue in CUES["wrist"] for step in (("rest", 0.6), (cue, 0.15), (cue, 1))]
    samples = player.play(steps).samples
    size, waited, events = frame_size(players.RATE), 0, []
    for start in range(0, len(samples), size):
        can_wait = engine.can_wait("main")
        events += (latest := feed(engine, player, samples[start : start + size]))
        assert not (can_wait and latest)
        waited += can_wait
    assert events and waited > 100


INTERRUPTIONS = {
    "pause": lambda engine: (Lock(), Resume()),
    "profile": lambda engine: [Load(engine.profile)],
    "loss": lambda engine: [Lose("main")],
    "hold back": lambda engine: (Claim(Owner.PRACTICE, True), Claim(Owner.PRACTICE, False)),
    "calibration": lambda engine: [Recalibrate(engine.decoding.calibrations, ["main"])],
}


@each_profile
@settings(max_examples=25)
@given(st.data())
def test_an_interruption_frees_everything_until_a_fresh_effort(profile, data):
    player, samples = efforts(data, profile)
    engine, cue = players.engine(profile, 8), data.draw(st.sampled_from(CUES[profile]))
    events = feed(engine, player, samples, player.play([(cue, 1.0)]).samples)
    interruption = INTERRUPTIONS[data.draw(st.sampled_from(list(INTERRUPTIONS)))]
    events += engine.obey(*interruption(engine)).events
    assert not held(events)
    assert not feed(engine, player, player.play([(cue, 1.5)]).samples)
    fresh = player.play([("rest", 2.5), (CUES[profile][0], 1.5)])
    assert feed(engine, player, fresh.samples)


@pytest.mark.parametrize(("gap_ms", "released"), [(100, False), (260, True)])
def test_a_long_gap_in_the_samples_is_a_silence(gap_ms, released):
    player, engine = players.simulator(1), players.engine("one-switch", 1)
    events = feed(engine, player, player.play([("rest", 1), ("squeeze", 1)]).samples)
    after = Block(player.play([("squeeze", 1)]).samples, lost=gap_ms * players.RATE // 1000)
    events += engine.feed("main", player.layout, after).events
    assert [event.value for event in events] == ([1, 0] if released else [1])


def test_two_sensors_meet_at_the_bindings_and_fail_apart():
    profile = parse_profile(TWO_MUSCLES, "test")
    fast = players.calibration("one-switch", 1, 1000).inputs["arm"]
    slow = replace(players.calibration("one-switch", 1, 250).inputs["arm"], sensor="other")
    calibrations = Calibrations((Calibration(inputs={"arm": fast, "jaw": slow}),))
    engine = Engine(profile, calibrations, ["main", "other"], load_profile)
    bodies = {"main": players.simulator(1, rate=1000), "other": players.simulator(1, rate=250)}
    events = []

    def play(seconds, **cues):
        for _ in range(round(seconds / 0.04)):
            for name, cue in cues.items():
                block = bodies[name].play([(cue, 0.04)])
                events.extend(engine.feed(name, bodies[name].layout, block).events)

    play(1, main="rest", other="rest")
    play(1, main="squeeze", other="squeeze")
    assert held(events) == {"key.a", "key.b"}
    assert engine.now == pytest.approx(2, abs=0.05)
    events += engine.obey(Lose("main")).events
    assert held(events) == {"key.b"}
    play(10, other="rest")
    events += engine.obey(Lose("other")).events
    play(1, main="rest")
    play(1, main="squeeze")
    play(1, main="rest")
    assert [event.value for event in events if event.control == "key.a"] == [1, 0, 1, 0]
    assert [event.t for event in events] == sorted(event.t for event in events)


TWO_MUSCLES = """
format = 1
name = "Two muscles"
inputs = { arm = { decoder = "switch" }, jaw = { decoder = "switch" } }
bind = [{ when = "arm", to = "key.a" }, { when = "jaw", to = "key.b" }]
"""

"""The stick, on real people whom its weights never saw, and on simulated efforts that they lack."""

import math
from functools import cache

import numpy as np
import pytest

import myopad
from benchmarks import armbands, wrist
from benchmarks.data import tool
from myopad.calibration.script import script_for
from myopad.sensors.simulator import Muscles, Simulator
from tests.support.shared import shared


def people():
    return shared("tools") and tool("score_wrist").people(shared("recordings/myo-wrist"))


pytestmark = pytest.mark.xdist_group("stick")  # so that one worker calibrates the recorded person


@cache
def recorded():
    scorer = tool("score_wrist")
    sitting = scorer.load(people()[3][0])
    return scorer, sitting, scorer.play(sitting), wrist.calibrated(scorer.calibration(sitting))


@pytest.fixture
def person():
    with wrist.as_stranger(people()[3][0]):
        yield recorded()


def simulated(options=(), swap=(), **muscles):
    body = Simulator(Muscles(**{"channels": 8, "rate": 500} | muscles))
    profile = wrist.profile_with(**{"tries": 1, **dict(options)})
    script = script_for(profile.inputs)
    blocks = [body.play([(dict(swap).get(step.cue, step.cue), step.seconds)]) for step in script]
    cues = [step.cue for step, block in zip(script, blocks, strict=True) for _ in block.samples]
    samples = np.vstack([block.samples for block in blocks])
    return myopad.calibrate(profile, samples, body.layout.rate, cues), body


def outside(rows, least, most):
    figures = tool("score_wrist").summary(rows)
    low = {name: figures[name] for name in least if figures[name] < least[name]}
    return low | {name: figures[name] for name in most if figures[name] > most[name]}


@pytest.mark.heavy
def test_the_scorers_find_no_regression_on_two_strangers(monkeypatch):
    """Each limit is a little worse than what these two score, one from each fold."""
    rows, chosen, play = [], people()[1:3], tool("score_play")
    monkeypatch.setattr(play, "STYLES", play.STYLES[:1])  # aiming in all four takes too long
    for folders in chosen:
        with wrist.as_stranger(folders[0]):
            rows.append(wrist.score_holds(folders) | wrist.score_play(folders))
    least = {"held_right_%": 97, "clean_%": 55, "tracking_r2_%": 84, "next_sitting_held_%": 84}
    least |= {"taps_%": 74, "gentle_%": 80, "aim_of_perfect_%": 70}
    most = {"onset_ms": 85, "release_ms": 75, "reversal_ms": 175, "false_per_min": 3}
    assert outside(rows, least, most) == {}


@pytest.mark.heavy
def test_two_strangers_move_and_press_at_once():
    rows = []
    for file in sorted(shared("recordings/myo-combined").glob("*.npy"))[1:3]:
        with wrist.as_stranger(file):
            rows.append(wrist.score_combined([file]))
    assert outside(rows, {"alone_%": 90, "together_%": 72}, {}) == {}


@pytest.mark.heavy
def test_a_real_hold_lasts_a_minute(person):
    scorer, _, tries, calibration = person
    for gesture, each in {int(each[:, 8].max()): each for each in tries}.items():
        onset = scorer.onset_of(each)
        held = np.vstack([each[: onset + 300], *[each[onset + 300 : onset + 700]] * 30])
        seen = wrist.stream_of(calibration)(held[:, :8])
        assert scorer.correct(seen, gesture, math.cos(math.radians(25)))[onset + 100 :].all()


def test_real_taps_of_200_ms_count_and_let_go(person):
    scorer, _, tries, calibration = person
    hits = 0
    for each in tries:
        onset = scorer.onset_of(each)
        tap = np.vstack([each[onset - 200 : onset + 40], each[:160]])[:, :8]
        seen = wrist.stream_of(calibration)(tap)
        right = scorer.correct(seen, int(each[:, 8].max()), math.cos(math.pi / 4))
        hits += len(scorer.runs(right)) == 1
        assert not seen[300:].any()
    assert hits >= 0.8 * len(tries)


def test_a_band_that_has_turned_by_one_electrode_is_followed(person):
    _, _, tries, calibration = person
    assert armbands.held_right(calibration, tries[:8], np.roll(np.arange(8), 1)) > 75


@pytest.mark.heavy
def test_a_band_put_on_upside_down_is_followed_after_a_few_gestures(person):
    scorer, _, tries, calibration = person
    seen = wrist.stream_of(calibration)(np.vstack(tries)[:, 7::-1])
    later = tries[len(tries) // 2 :]
    assert scorer.score_trials(later, seen[-sum(map(len, later)) :])["held_right_%"] > 90


def test_an_odd_movement_misleads_it_for_one_gesture_at_most(person):
    scorer, _, tries, calibration = person
    stream = wrist.stream_of(calibration)
    stream(np.vstack([*[np.roll(tries[0][:, :8], 3, axis=1)] * 5, tries[0][:, :8]]))
    seen = stream(np.vstack(tries[1:4])[:, :8])
    assert scorer.score_trials(tries[1:4], seen)["held_right_%"] > 95


def test_a_refresh_recovers_a_band_that_is_turned_and_upside_down(person):
    _, sitting, tries, calibration = person
    columns = np.roll(np.arange(8), 3)[::-1]
    assert armbands.held_right(calibration, tries[:1], columns) < 50
    today = armbands.scripted(sitting, refresh=True)
    assert len(today) <= 15 * 200
    refreshed = wrist.calibrated(today[:, [*columns, 8]], calibration)
    assert armbands.held_right(refreshed, tries[:6], columns) > 93


def test_one_try_of_each_gesture_takes_under_45_s_and_plays(person):
    _, sitting, tries, _ = person
    rows = armbands.scripted(sitting)
    assert len(rows) < 45 * 200
    assert armbands.held_right(wrist.calibrated(rows), tries[:6]) > 93


def test_steadier_is_slower_to_start_and_to_stop(person):
    _, _, tries, calibration = person
    spans = []
    for steadiness in (0, 0.5, 1):
        moving = wrist.stream_of(calibration, steadiness=steadiness)(tries[0][:, :8]).any(axis=1)
        start = moving.argmax()
        spans.append((start, start + moving[start:].argmin()))
    assert (np.diff(spans, axis=0) >= 0).all() and (np.subtract(spans[2], spans[0]) > 0).all()


@pytest.mark.parametrize(
    ("method", "muscles"),
    [
        ("filter", {}),
        ("filter", {"channels": 16, "rate": 2000}),
        ("synergy", {}),
        ("filter", {"envelope": True, "rate": 50}),
    ],
    ids=str,
)
def test_it_is_proportional_has_diagonals_and_a_fist_does_not_aim(method, muscles):
    calibration, body = simulated({"method": method, "tries": 2}, **muscles)

    def held(intent):
        body.play([("rest", 1)])
        stream = wrist.stream_of(calibration, body.layout.rate, method=method)
        seen = stream(body.play([("rest", 1), (intent, 2)]).samples)
        assert not seen[: len(seen) // 3].any()
        return seen[-len(seen) // 4 :].mean(axis=0), seen

    for effort in (0.4, 0.65, 0.9):
        assert held({"left": effort})[0] == pytest.approx([-effort, 0, 0], abs=0.13)
    x, y, _ = held({"right": 0.7, "up": 0.7})[0]
    assert math.degrees(math.atan2(y, x)) == pytest.approx(45, abs=15)
    fist, throughout = held("fist")
    assert fist[2] == 1 and not throughout[:, :2].any()


def test_a_fist_jumps_while_running_and_the_run_goes_on():
    calibration, body = simulated({"together": True})
    assert calibration.quality["wrist"].confusion["right+fist"]["right+fist"] > 0.9
    steps = [("rest", 1), *[("right", 1), ("right+fist", 0.6)] * 2, ("right", 1), ("rest", 1)]
    events = myopad.Controller("run-and-jump", calibration, 500).feed(body.play(steps).samples)
    jump = [("key.space", 1), ("key.space", 0)]
    assert [event[1:] for event in events] == [("key.right", 1), *jump, *jump, ("key.right", 0)]


def test_the_unit_of_the_samples_does_not_matter(person):
    scorer, sitting, tries, calibration = person
    volts = wrist.calibrated(scorer.calibration(sitting) * ([1e-6] * 8 + [1]))
    samples = np.vstack(tries[:2])[:, :8]
    differences = wrist.stream_of(volts)(samples * 1e-6) - wrist.stream_of(calibration)(samples)
    assert abs(differences).mean() < 0.002


@pytest.mark.parametrize(
    "muscles", [{"channels": 4}, {"channels": 24}, {"rate": 250}, {"rate": 125}], ids=str
)
def test_other_sensors(muscles):
    assert simulated(**muscles)[0].quality["wrist"].verdict == "good"


def test_gestures_that_look_like_rest_or_too_few_channels_are_refused():
    with pytest.raises(myopad.UserError, match="look alike"):
        simulated(strength=1)
    with pytest.raises(myopad.UserError, match="needs 4 working channels"):
        simulated(channels=3)


def test_gestures_that_look_alike_are_named():
    quality = simulated({"tries": 3}, swap={"down": "up"})[0].quality["wrist"]
    assert quality.verdict != "good"
    assert any('"up"' in line and '"down"' in line for line in quality.advice)

"""Own movements, on real people whom the weights never saw, and on simulated sensors."""

from functools import cache, partial

import numpy as np
import pytest

import myopad
from benchmarks import own, wrist
from benchmarks.data import tool
from myopad.calibration.own.verdict import MOST_MOVEMENTS
from myopad.decoders.own import decoder
from myopad.profiles.parse import parse_profile
from myopad.sensors.simulator import Muscles, Simulator
from tests.support.own import RATE, learned, shown
from tests.support.shared import shared

pytestmark = pytest.mark.xdist_group("own")


def people():
    shared("recordings/myo-turns")
    return shared("tools") and tool("score_wrist").people(shared("recordings/myo-wrist"))


@cache
def recorded():
    """Two movements and one to ignore, and the later tries of all five."""
    scorer = tool("score_wrist")
    sitting = scorer.load(people()[3][0])
    rows = own.cued_rows(sitting, (2, 7, 1))
    tries = {gesture: scorer.trials(sitting[gesture])[2:] for gesture in own.KNOWN}
    return own.learned(rows[:, :8], rows[:, 8], ignored=[1]), tries


@pytest.fixture
def person():
    with wrist.as_stranger(people()[3][0]):
        yield recorded()


def presses(calibration, names, samples, rate=RATE):
    entry = '[inputs.{0}]\ndecoder = "switch"\n[[bind]]\nwhen = "{0}"\nto = "key.{1}"\n'
    text = "".join(entry.format(name, number) for number, name in enumerate(names))
    controller = myopad.Controller(parse_profile(f"format = 1\n{text}", "own"), calibration, rate)
    events = controller.feed(samples)
    assert not controller.held
    return [names[int(event.control[-1])] for event in events if event.value]


def test_real_movements_press_once_each_and_an_ignored_one_presses_nothing(person):
    calibration, tries = person
    assert (list(calibration.inputs), list(calibration.ignored)) == (["m2", "m7"], ["ignorem1"])
    samples = np.vstack([tries[2][0], tries[1][0], tries[7][0], tries[1][1]])[:, :8]
    assert presses(calibration, ["m2", "m7"], samples) == ["m2", "m7"]


def test_a_movement_that_the_profile_leaves_out_is_not_taken_for_another(person):
    calibration, tries = person
    assert presses(calibration, ["m7"], np.vstack([tries[2][0], tries[7][0]])[:, :8]) == ["m7"]


def test_the_level_follows_the_effort(person):
    calibration, tries = person
    each = tries[2][0][:, :8]
    rest = np.resize(each[40:360], each.shape)
    gentle, full = (
        np.median(
            own.outputs(calibration, share * each + rest * (1 - share**2) ** 0.5, level=True)[
                800:1300, 0
            ]
        )
        for share in (0.55, 1)
    )
    assert 0.3 < gentle < 0.75 * full


def test_a_dead_electrode_is_spared(person):
    calibration, tries = person
    samples = np.vstack([tries[2][0], tries[7][0]])[:, :8].copy()
    samples[:, 5] = 0
    assert presses(calibration, ["m2", "m7"], samples) == ["m2", "m7"]


@pytest.mark.parametrize(
    "sensor",
    [
        {"channels": 2, "rate": 500},
        pytest.param({"channels": 16, "rate": 1000}, marks=pytest.mark.heavy),
        {"channels": 3, "rate": 50, "envelope": True},
        {"channels": 3, "rate": 20, "envelope": True},
    ],
    ids=str,
)
def test_other_sensors_serve(sensor):
    body, rate = Simulator(Muscles(**sensor)), sensor["rate"]
    steps = [step for cue in ("left", "right") * 2 for step in ((cue, 3), ("rest", 2))]
    block = body.play([("rest", 4), *steps])
    calibration = myopad.calibrate(None, block.samples, rate, block.cues)
    played = body.play([("rest", 2), ("right", 1), ("rest", 1.5), ("left", 1), ("rest", 1.5)])
    assert presses(calibration, ["left", "right"], played.samples, rate) == ["right", "left"]


@pytest.mark.heavy
def test_a_twin_and_a_rest_are_left_out_with_a_sentence_each_and_the_others_kept():
    block = shown("curl", "lift", "curl")
    cues = np.array(block.cues, object)
    for start in (16, 31):
        cues[start * RATE : (start + 3) * RATE] = "again"
    cues = [*(["rest"] * 400 + ["still"] * 500 + ["rest"] * 300) * 2, *cues]
    quiet = Simulator(Muscles(channels=8, rate=RATE), seed=1).play([("rest", 12)]).samples
    with pytest.warns(UserWarning) as said:
        calibration = myopad.calibrate(None, np.vstack([quiet, block.samples]), RATE, cues)
    assert list(calibration.inputs) == ["curl", "lift"]
    assert sorted(str(each.message).partition(",")[0] for each in said) == [
        '"again" cannot be told from "curl"',
        '"still" cannot be told from rest',
    ]


def test_the_movements_share_one_decoder(monkeypatch):
    calibration, built = learned("curl", "lift", "wave"), []
    usual = decoder.OwnDecoder.__init__
    monkeypatch.setattr(
        decoder.OwnDecoder, "__init__", lambda *args: built.append([*args[1]]) or usual(*args)
    )
    presses(calibration, ["curl", "lift"], shown("lift", tries=1).samples[800:])
    assert built == [["curl", "lift", "wave"]]


def test_one_channel_is_refused_with_the_cause():
    block = shown("curl")
    with pytest.raises(myopad.UserError, match="from 2 to 16 working channels, but there are 1"):
        myopad.calibrate(None, block.samples[:, :1], RATE, block.cues)


def test_one_movement_too_many_is_refused():
    fit, block = learned("curl").inputs["curl"], shown("lift")
    full = myopad.Calibration(inputs={f"m{number}": fit for number in range(MOST_MOVEMENTS)})
    with pytest.raises(myopad.UserError, match="16 movements already"):
        myopad.calibrate(None, block.samples, RATE, block.cues, add_to=full)


@pytest.mark.heavy
def test_the_scorer_finds_no_regression_on_two_strangers():
    """Each limit is a little worse than what these two score, one from each fold."""
    figures = wrist.for_everyone(people()[1:3], partial(own.score_unseen, "seven"))
    assert figures["held_%"] > 85 and figures["clean_%"] > 55
    assert figures["onset_ms"] < 170 and figures["false_per_min"] < 2


@pytest.mark.parametrize("number", [0, 1, 3])
def test_a_player_who_does_nothing_is_not_given_a_movement(number):
    folder = people()[number][0]
    rows = tool("score_wrist").load(folder)[0][:7000]
    cues = np.r_[np.zeros(3000), np.arange(4000) // 500 % 4 % 3 > 0]
    with wrist.as_stranger(folder):
        assert own.learned(rows[:, :8], cues) is None

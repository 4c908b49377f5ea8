"""Steering, graded effort, voice, the gyroscope and plain switches."""

import numpy as np
import pytest

from benchmarks import neck, voice
from benchmarks.data import tool
from benchmarks.player import Player, layout_of, profile_of
from myopad.bindings.notices import Recentre
from myopad.samples import Block
from tests.support.players import calibrated
from tests.support.shared import shared


def cued(*parts):
    return [
        Block(np.reshape(samples, (len(samples), -1)), cues=[cue] * len(samples))
        for cue, samples in parts
    ]


@pytest.mark.parametrize(
    ("method", "half"), [("difference", 0.5), ("ratio", 0.55), ("classifier", 1)]
)
def test_steering(method, half):
    profile = profile_of(
        f'inputs.neck = {{decoder = "steering", method = "{method}"}}', ("neck.x", "pad.left_x")
    )
    player, body = calibrated(profile, channels=3)
    steps = [("rest", 2), ("left", 2), ("rest", 2), ({"right": 0.5}, 2), ("right", 2)]
    x = (
        player.outputs(body.play(steps).samples, ["pad.left_x"])
        .reshape(5, 2, -1)[:, 1]
        .mean(axis=1)
    )
    assert x == pytest.approx([0, -1, 0, half, 1], abs=0.12)


@pytest.mark.heavy
def test_a_classifier_fitted_on_others_needs_only_rest():
    scorer = tool("score_wrist") if shared("tools") else None
    sittings = scorer.people(shared("recordings/myo-wrist"))
    people = [neck.split(scorer.load(folders[0])) for folders in sittings]
    assert np.mean(list(neck.borrowed(people[::2], people[1::2]))) > 65


def test_effort_against_the_maximum_or_the_mean():
    levels = {}
    for reference in ("maximum", "mean"):
        profile = profile_of(
            f'inputs.grip = {{decoder = "effort", reference = "{reference}"}}',
            ("grip", "pad.left_trigger"),
        )
        player, body = calibrated(profile)
        block = body.play([("rest", 4), ({"grip": 0.3}, 4), ({"grip": 0.6}, 4)])
        levels[reference] = (
            player.outputs(block.samples, ["pad.left_trigger"]).reshape(3, 2, -1)[:, 1].mean(axis=1)
        )
        assert 0 < player.fits["grip"].quality.spread < 0.15
    assert levels["mean"] == pytest.approx([0, 0.28, 0.58], abs=0.06)
    assert levels["maximum"] == pytest.approx(levels["mean"] / 1.4, abs=0.06)


def test_loudness_follows_the_room():
    said = voice.vowel(150, 1) + voice.room(1)
    player = Player(
        "voice-runner",
        layout_of(1, voice.RATE),
        *cued(("rest", voice.room(3)), ("voice", said), ("rest", voice.room(2))),
    )
    fan = 300 * voice.room(16)
    fan[14 * voice.RATE :][: len(said)] += said
    first, (start, stop) = player.presses(fan)
    assert first[1] < 9, "a fan that starts is soon taken for the room"
    assert (start, stop) == pytest.approx((14, 15), abs=0.08)


def test_pitch_is_within_a_semitone_from_80_to_800_hz():
    assert max(voice.pitch_errors()) < 1
    profile = profile_of('inputs.pitch.decoder = "pitch"', ("pitch", "pad.left_y"))
    lessons = cued(
        ("rest", voice.room(1)), ("low", voice.vowel(80, 1)), ("high", voice.vowel(800, 1))
    )
    player, notes = Player(profile, layout_of(1, voice.RATE), *lessons), np.geomspace(80, 800, 10)
    sung = np.concatenate([*(voice.vowel(hertz, 0.3) for hertz in notes), voice.room(0.3)])
    heights = player.outputs(sung, ["pad.left_y"]).reshape(11, -1)[:, -1]
    assert heights == pytest.approx([*np.linspace(-1, 1, 10), 0], abs=2 / 40)


@pytest.mark.parametrize("sound", voice.SOUNDS)
@pytest.mark.heavy
def test_real_mouth_sounds_are_found_and_speech_and_keys_are_not(sound):
    shared("recordings/mouth-sounds")
    figures = voice.score(sound)
    assert figures["found %"] >= 90 and figures["false %"] <= 5


class Head:
    """A gyroscope at 100 Hz, worn askew, with a bias and noise."""

    WORN = np.array([[0.2, -0.9, 0.4], [0.9, 0.3, 0.2]])

    def __init__(self, follow, to):
        self.dice = np.random.default_rng(0)
        lessons = [("rest", self.still(4))]
        for cue, way in (("look_right", (30, 0)), ("look_up", (0, 20))):
            lessons += [
                (cue, np.vstack([self.turn(*way), self.still(1)])),
                ("rest", self.turn(-way[0], -way[1])),
                ("rest", self.still(2)),
            ]
        profile = profile_of(
            f'inputs.head = {{decoder = "gyro", follow = "{follow}"}}', ("head", to)
        )
        self.player = Player(profile, layout_of(3, 100), *cued(*lessons))

    def still(self, seconds):
        return self.dice.normal([2, -1, 0.5], 0.2, (round(100 * seconds), 3))

    def turn(self, x, y, seconds=0.6):
        bell = np.hanning(round(100 * seconds))
        return self.still(seconds) + np.outer(100 * bell / bell.sum(), np.array([x, y]) @ self.WORN)


def test_a_gyroscope_as_a_mouse_ignores_drift_and_is_quick():
    head = Head("speed", "mouse.pointer")
    drifting = head.still(120) + np.linspace(0, 3, 12_000)[:, None]
    assert head.player.events(drifting) == []
    events = head.player.events(head.still(1), head.turn(-15, 0), head.still(1))
    moved = {
        axis: sum(e.value for e in events if e.control == axis) for axis in ("mouse.x", "mouse.y")
    }
    assert moved == pytest.approx({"mouse.x": -200, "mouse.y": 0}, abs=15)
    fastest = min(events, key=lambda event: event.value)
    assert fastest.t < 1.3 + 0.05


def test_a_gyroscope_as_a_stick_holds_its_angle_until_recentred():
    head = Head("angle", "pad.left_stick")
    engine, layout = head.player.engine(), head.player.layout
    engine.feed("main", layout, Block(np.vstack([head.still(1), head.turn(0, 14), head.still(30)])))
    assert engine.ledger.held["pad.left_y"] == pytest.approx(0.67, abs=0.05)
    engine.obey(Recentre(*engine.profile.inputs))
    engine.feed("main", layout, Block(head.still(1)))
    assert not engine.ledger.held


@pytest.mark.parametrize(("released", "pressed"), [(0, 1), (1023, 0)])
def test_a_plain_switch_beside_a_muscle_bounces_once_and_holds_for_long(released, pressed):
    def line(*values):
        contact = np.concatenate([np.full(count, value) for value, count in values])
        return np.column_stack([np.random.default_rng(0).normal(512, 9, len(contact)), contact])

    profile = profile_of('inputs.button.decoder = "button"', ("button", "key.space"))
    lessons = cued(
        ("rest", line((released, 1000))), ("button", line((released, 150), (pressed, 800)))
    )
    bounce = [(pressed, 5), (released, 5)]
    played = line((released, 500), *bounce, (pressed, 15_000), *bounce[::-1], (released, 500))
    [press] = Player(profile, layout_of(2, 500), *lessons).presses(played)
    assert press == pytest.approx((1.01, 31.03), abs=0.011)

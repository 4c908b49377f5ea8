"""The switch, on real recordings and on simulated hardships."""

import numpy as np
import pytest

from benchmarks import switch
from benchmarks.data import labels
from benchmarks.player import Player, layout_of, profile_of
from myopad.errors import UserError
from myopad.recordings.reader import open_recording
from myopad.samples import Block
from tests.support.players import calibrated, simulator
from tests.support.shared import shared

TWO_LEVELS = profile_of(
    'inputs.arm = {decoder = "switch", levels = ["light", "strong"]}',
    ("arm.light", "key.l"),
    ("arm.strong", "key.s"),
)
TAP = [("rest", 1.5), ("squeeze", 0.5)]


@pytest.mark.heavy
def test_counts_and_delays_on_real_recordings():
    shared("recordings/emggo")
    figures = switch.ours()
    assert figures["pressed once"] >= 0.97 * figures["efforts"] > 150
    assert figures["other presses"] <= 5
    assert figures["presses in rest"] < figures["minutes of rest"] / 10
    assert (
        figures["press ms"] <= 30 and figures["press ms, 95%"] <= 65 and figures["release ms"] <= 80
    )


def test_an_electrode_that_comes_off_is_flagged_and_holds_nothing():
    shared("recordings/chords-emg")
    trial = switch.trial(next(case for case in switch.CASES if "chords" in case.file))
    engine = trial.player.engine()
    for block in trial.blocks:
        engine.feed("main", trial.player.layout, block)
    assert not engine.ledger.held
    assert engine.decoding.streams["main"].faults() == {"Channel1": "railed"}


@pytest.mark.parametrize("channels", [(), ("3",)])
@pytest.mark.heavy
def test_quick_clenches_are_bites_and_pair_into_doubles(channels):
    path = shared("recordings/openbci-jaw/OpenBCI_GUI-v6-blinks-jawClench-alpha.txt")
    recording = open_recording(path, channels=channels)
    profile = profile_of(
        'inputs.jaw.decoder = "switch"', ("jaw", "key.space"), ("jaw.double", "key.d")
    )
    blocks = list(recording.blocks())
    player = Player(profile, recording.layout, *blocks)
    bites, doubles = (
        [t for t, _ in player.presses(*blocks, control=c)] for c in ("key.space", "key.d")
    )
    quick = [row for row in labels(path) if row["kind"] == "quick_both"]
    assert [sum(row["onset_s"] - 0.1 < t < row["offset_s"] for t in bites) for row in quick] == [
        1
    ] * 5
    assert sum(86 < t < 88.5 for t in doubles) == 2
    assert not [t for t in bites + doubles if 15 < t < 81]


@pytest.mark.parametrize(
    "muscles",
    [
        {"rate": 20, "envelope": True},
        {"rate": 100, "envelope": True},
        {"rate": 200},
        {"rate": 48_000},
        {"hum": 2000, "mains": 50},
        {"hum": 2000, "mains": 60, "rate": 250},
        {"drift": 5000, "offset": -60_000},
        {"heartbeat": 600},
        {"strength": 25},
    ],
    ids=str,
)
def test_every_kind_of_signal_gives_one_press_an_effort(muscles):
    player, body = calibrated(**muscles)
    assert len(player.presses(body.play([*TAP * 5, ("rest", 5)]))) == 5


@pytest.mark.parametrize(
    ("muscles", "words"),
    [
        ({"strength": 2}, "look alike"),
        ({"strength": 0, "noise": 0, "hum": 0, "drift": 0, "heartbeat": 0}, "flat"),
    ],
)
def test_a_hopeless_calibration_is_refused(muscles, words):
    with pytest.raises(UserError, match=words):
        calibrated(**muscles)


def test_real_rest_alone_is_refused():
    samples = np.loadtxt(shared("recordings/biosppy-emg/emg_1.txt"))[46_000:, None]
    with pytest.raises(UserError, match="look alike"):
        Player("one-switch", layout_of(1, 1000), Block(samples))


@pytest.mark.parametrize("envelope", [False, True])
@pytest.mark.parametrize("ramp", [0, 0.3, 0.7])
def test_a_strong_effort_never_fires_light_on_its_way_up_or_down(ramp, envelope):
    player, body = calibrated(TWO_LEVELS, envelope=envelope)
    rise = [({"squeeze": level}, ramp / 10) for level in np.linspace(0.1, 1, 10) if ramp]
    strong = [("rest", 1), *rise, ("squeeze", 1), *rise[::-1], ("squeeze_light", 0.8)]
    block = body.play(
        [
            *strong,
            ("rest", 1),
            ("squeeze_light", 1.5),
            ("rest", 1),
            ("squeeze_light", 0.25),
            ("rest", 1),
            ("squeeze", 0.2),
            ("rest", 1),
        ]
    )
    assert [event.control for event in player.events(block) if event.value] == [
        "key.s",
        "key.l",
        "key.l",
        "key.s",
    ]


def test_a_minutes_hold_stays_held_as_the_muscle_tires_to_half():
    player, body = calibrated()
    tiring = [({"squeeze": level}, 1) for level in np.linspace(1, 0.5, 60)]
    [(start, stop)] = player.presses(body.play([("rest", 1), *tiring, ("rest", 1)]))
    assert 60 < stop - start < 60.3


def test_thresholds_follow_a_tiring_muscle_within_bounds():
    player, body = calibrated()
    engine = player.engine()
    efforts = [
        step
        for level in np.linspace(1, 0.2, 60)
        for step in (("rest", 0.6), ({"squeeze": level}, 1.5))
    ]
    events = engine.feed("main", body.layout, body.play([*efforts, ("rest", 1)])).events
    assert len(events) == 2 * 60
    assert engine.decoding.adapted().each[0].inputs["arm"].fit["top"] == 0.4


@pytest.mark.heavy
def test_an_hours_rest_makes_no_hair_trigger():
    player, body = calibrated(rate=20, envelope=True)
    script = [("rest", 3600), ({"squeeze": 0.2}, 1), *TAP, ("rest", 1)]
    [(start, _)] = player.presses(body.play(script))
    assert start > 3602


def test_creeping_noise_is_followed_until_effort_is_lost_in_it():
    player, body = calibrated()
    engine, dice, counts = player.engine(), np.random.default_rng(0), []
    for noise in (*np.linspace(0, 110, 6), *np.linspace(150, 500, 9)):
        before = counts[-1][0] if counts else 0
        block = body.play([("rest", 15), ("squeeze", 0.5), ("rest", 1)])
        block.samples += np.linspace(before, noise, len(block.samples))[
            :, None
        ] * dice.standard_normal(block.samples.shape)
        counts.append((noise, len(engine.feed("main", body.layout, block).events)))
    assert [count for _, count in counts[:6]] == [2] * 6
    assert max(count for _, count in counts) == 2
    assert "refresh" in engine.decoding.problems()["arm"] and not engine.ledger.held


@pytest.mark.parametrize("rate", [250, 1000])
@pytest.mark.parametrize("size", [300, 3000, 30_000])
def test_knocks_spikes_and_gaps_are_not_efforts(rate, size):
    player, body = calibrated(rate=rate)
    t = np.arange(rate) / rate
    knocks = [t == 0, np.exp(-t / 0.05), t < 0.1, np.sin(np.pi * t / 0.06) * (t < 0.06)]
    knocks += [np.sin(2 * np.pi * hertz * t) * np.exp(-t / 0.08) for hertz in (6, 15, 25)]
    blocks = [body.play([("rest", 1)])]
    for knock in knocks:
        blocks += [body.play([("rest", 1)]), body.play([("rest", 1.003)])]
        blocks[-2].samples[:, 0] += size * knock
    for lost in (1, 7, 60, 900):
        body.take(lost)
        blocks.append(Block(body.take(rate).samples + size * lost % 1000, lost=lost))
    assert player.presses(*blocks) == []


def test_cross_talk_is_reported_and_cancelled():
    player, body = calibrated("two-players", channels=2, crosstalk=0.2)
    assert player.fits["arm"].quality.crosstalk["squeeze_2"] > 0.3
    assert "cancels" in player.fits["arm"].quality.advice[-1]
    block = body.play(
        [
            ("rest", 1),
            ("squeeze_2", 5),
            ("rest", 1),
            ({"squeeze": 1, "squeeze_2": 1}, 2),
            ("rest", 1),
        ]
    )
    assert [len(player.presses(block, control=pad)) for pad in ("pad.a", "pad.2.a")] == [1, 2]
    both = {"squeeze": 1, "squeeze_2": 1}
    block = body.play([("rest", 1), (both, 10), ("squeeze_2", 3), ("rest", 1)])
    assert player.presses(block, control="pad.a") == [pytest.approx((1.3, 11.3), abs=0.35)]


def test_a_strong_leak_does_not_break_up_a_hold_that_both_muscles_make():
    player, body = calibrated("two-players", channels=2, crosstalk=0.3)
    tries = [({"squeeze": 1, "squeeze_2": 1}, 2), ("squeeze_2", 1), ("rest", 1)] * 10
    assert 10 <= len(player.presses(body.play([("rest", 1), *tries]), control="pad.a")) <= 12


def test_the_level_follows_the_effort_and_a_gentle_hold_lasts():
    profile = profile_of('inputs.arm.decoder = "switch"', ("arm.level", "pad.right_trigger"))
    player, body = calibrated(profile)
    script = [("rest", 1), ("squeeze_light", 9), ("rest", 1), ("squeeze", 1), ("rest", 1)]
    seen = player.outputs(body.play(script).samples, ["pad.right_trigger"])[:, 0]
    before, gentle, between, hard, after = (
        seen[round(500 * start) : round(500 * end)]
        for start, end in ((0, 1), (2, 10), (10.7, 11), (11.7, 12), (12.7, 13))
    )
    assert not (before.any() or between.any() or after.any())
    assert gentle.min() >= 0.3 and gentle.mean() < 0.45 and hard.mean() > 0.8


def test_a_level_that_is_not_bound_is_not_reported():
    player, body = calibrated()
    engine = player.engine()
    engine.feed("main", body.layout, body.play([("rest", 1), ("squeeze", 1)]))
    assert engine.intents == {"arm": 1}


@pytest.mark.parametrize(("gentle", "apart"), [(0.35, True), (0.95, False)])
def test_calibration_says_whether_two_levels_came_back_apart(gentle, apart):
    body = simulator(1)
    steps = [("rest", 4), *[("squeeze", 2), ("rest", 2), ({"squeeze": gentle}, 2), ("rest", 2)] * 2]
    cues = [cue if isinstance(cue, str) else "squeeze_light" for cue, _ in steps]
    named = [
        cue for cue, (_, seconds) in zip(cues, steps, strict=True) for _ in range(500 * seconds)
    ]
    fit = Player(TWO_LEVELS, body.layout, Block(body.play(steps).samples, cues=named)).fits["arm"]
    light = fit.scheme.light_effort("arm", fit.quality)
    assert bool(light) == apart
    assert not apart or light.delay_ms > 250 > fit.quality.answers["squeeze"].delay_ms

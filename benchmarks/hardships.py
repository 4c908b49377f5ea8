"""What is not an effort, laid over real rest and real efforts. Each trial gives a `Played`."""

import itertools
from functools import cache
from typing import NamedTuple

import numpy as np

from benchmarks.bodies import CUED, FOREARMS, Body, EnvelopeBody, score, spans_of
from benchmarks.data import print_table
from benchmarks.player import Player, layout_of, profile_of
from myopad.samples import Block

TWO_LEVELS = profile_of(
    'inputs.arm = {decoder = "switch", levels = ["light", "strong"]}',
    ("arm.light", "key.l"),
    ("arm.strong", "key.space"),
)
HOLDS = [*[(0, 2), (1, 1)] * 4, (0, 2)]
TAPS = [*[(1, 0.15), (0, 0.3)] * 6, (0, 1)]


class Played(NamedTuple):
    efforts: int
    once: int  # efforts that gave one press, which ended with them
    other: int  # presses besides
    told: bool = False  # a channel was flagged, or a refresh offered


@cache
def calibrated(kind, name, rate):
    return kind(name, rate).player()


def ready(name, rate=None, kind=Body):
    """A calibrated player, and the same body on another day's dice."""
    return calibrated(kind, name, rate), kind(name, rate, seed=1)


def played(player, samples, spans):
    """Also the presses, and the engine as the samples left it."""
    engine, times, told = player.engine(), [], False
    for part in np.array_split(samples, 1 + len(samples) // player.layout.rate):
        events = engine.feed("main", player.layout, Block(part.reshape(len(part), -1))).events
        times += [event.t for event in events]
        told |= bool(engine.decoding.streams["main"].faults()) or offers_refresh(engine)
    presses = list(zip(times[::2], [*times[1::2], np.inf], strict=False))
    return Played(len(spans), *score(presses, spans), told), presses, engine


def offers_refresh(engine):
    return bool(engine.decoding.wanting_refresh())


def tone(body, count, hz, size, third=0.0):
    phase = 2 * np.pi * hz * np.arange(count) / body.rate + body.dice.uniform(0, 7)
    return size * np.sqrt(2) * (np.sin(phase) + third * np.sin(3 * phase + 1))


def cyton_hum(name, rate, hz, at_first=1):
    """Efforts of 100 µV under 3 mV of hum with harmonics, and a first sample of zero."""
    body = Body(name, rate)

    def recorded(script, hum=1):
        samples = 100 * body.play(script) + 40_000
        for harmonic, size in enumerate([2100, 20, 100, 10, 30, 5], 1):
            samples += tone(body, len(samples), harmonic * hz, hum * size)
        samples[0] = 0
        return samples

    player = Player("one-switch", body.layout, Block(recorded(HOLDS * 2, at_first)[:, None]))
    return played(player, recorded(HOLDS * 2), spans_of(HOLDS * 2))[0]


def stuck_envelope(name, read, low, high):
    """The fault stands as an effort that must be let go within 3 s, and play must then go on."""
    player, body = ready(name, read, EnvelopeBody)
    fault = body.dice.integers(low, high + 1, 12 * read)
    samples = np.r_[body.play([(0, 3)]), fault, body.play([(0, 2), *HOLDS])]
    spans = [(3, 5), *((a + 17, b + 17) for a, b in spans_of(HOLDS))]
    return played(player, samples, spans)[0]


def steady_tone(name, rate, hz, size):
    """It begins in the first hold."""
    player, body = ready(name, rate)
    script = [(0, 2), (1, 1), (0, 3), *HOLDS]
    samples, start = body.play(script), round(2.5 * rate)
    samples[start:] += tone(body, len(samples) - start, hz, size)
    return played(player, samples, [(2, 4.5), *spans_of(script)[1:]])[0]


def bursts_of_hum(name, rate, hz, size, third=0.0):
    player, body = ready(name, rate)
    script = [(0, 25), (1, 1), (0, 1)]
    samples = body.play(script)
    for start in range(2, 25, 6):
        start = start * rate + body.dice.integers(rate // 10)
        samples[start : start + rate] += tone(body, rate, hz, size, third)
    return played(player, samples, spans_of(script))[0]


def growing_rest(name, seconds, growth):
    player, body = ready(name)
    drive = body.drive([(0, seconds)])
    return played(player, body.work(drive, np.linspace(1, growth, len(drive))), [])[0]


def poor_relaxing(name, size, seconds):
    """A weak burst just after each hold and another between them, and then quick taps."""
    player, body = ready(name)
    burst = (size, seconds)
    script = [(0, 2), *[(1, 1.5), (0, 0.25), burst, (0, 1.2), burst, (0, 1)] * 7, *TAPS]
    return played(player, body.play(script), spans_of(script, size))[0]


def shaken(body, script, hz, depth):
    drive = body.drive(script)
    return body.work(
        drive * (1 + depth * np.sin(2 * np.pi * hz * np.arange(len(drive)) / body.rate))
    )


def tremor(name, hz, depth):
    """The player shakes in calibration too, and keeps the steadying that it proposes."""
    body = Body(name)
    player = Player("one-switch", body.layout, body.cued(shaken(body, CUED, hz, depth)))
    return played(player, shaken(body, HOLDS * 2, hz, depth), spans_of(HOLDS * 2))[0]


def quick_taps(name, rate, hz):
    """Thirty, each of which swells and fades, so that the muscle is never long at rest."""
    player, body = ready(name, rate)
    taps = np.sin(np.pi * hz * np.arange(30 * rate // hz) / rate) ** 2
    count = len(player.presses(body.work(np.pad(taps, rate))))
    return Played(30, min(count, 30), max(count - 30, 0))


def resting_tone(name, rate, size, ramp):
    """The tone stands as an effort that must be let go within 8 s. Efforts then ride on it."""
    player, body = ready(name, rate)
    script = [(0, 2), (0, ramp + 10), *HOLDS]
    drive = body.drive(script)
    risen = np.clip((np.arange(len(drive)) / rate - 2) / max(ramp, 0.04), 0, 1)
    result, presses, _ = played(player, body.work(np.hypot(drive, size * risen)), [])
    later = [press for press in presses if press[1] > ramp + 10]
    return Played(4, *score(later, spans_of(script)), result.told)


@cache
def two_levels(name):
    body = Body(name)
    return Player(TWO_LEVELS, body.layout, *body.shown_gently_too())


def slow_ramp(name, seconds, stall=0):
    """Three ramps must fire only the strong action, and three gentle holds only the light."""
    ramp = [(level, seconds / 50) for level in np.linspace(0, 1, 50)]
    ramp.insert(18, (0.35, stall))
    script = [(0, 2), *ramp, (1, 0.7), (0, 2), (0.35, 1.5)] * 3
    events = two_levels(name).events(Body(name, seed=1).play([*script, (0, 1)]))
    strong, light = (
        sum(e.value == 1 and e.control == key for e in events) for key in ("key.space", "key.l")
    )
    return Played(6, min(strong, 3) + min(light, 3), max(strong - 3, 0) + max(light - 3, 0))


def leaking_jaw(name, leak, bite, at_first=1):
    """Bites alone must not steer, and turns must, with a bite or without."""
    bodies = [Body(name, seed=seed) for seed in range(3)]

    def recorded(script, leak=leak):
        left, right, jaw = (
            body.work(size * body.drive([(cue in cues, s) for cues, s in script]))
            for body, cue, size in zip(bodies, ("left", "right", "bite"), (1, 1, bite), strict=True)
        )
        return np.c_[left + leak * jaw, right, jaw]

    rate, rest = bodies[0].rate, ("rest", 2)
    script = [("rest", 5), *[s for cue in ("left", "right", "bite") for s in ((cue, 2), rest)] * 2]
    cues = [cue for cue, seconds in script for _ in range(seconds * rate)]
    player = Player("neck", layout_of(3, rate), Block(recorded(script, at_first * leak), cues=cues))
    asked = [*["bite"] * 4, "left", "right", "left bite", "right bite"]
    script = [step for cue in asked for step in (rest, (cue, 2))]
    aim = player.outputs(recorded(script), ["pad.left_x"]).reshape(len(asked), 4 * rate)
    turned = np.mean(aim[4:, round(2.5 * rate) :] * [[-1], [1], [-1], [1]] > 0.25, axis=1) > 0.9
    return Played(4, int(turned.sum()), int(aim[:4].any(axis=1).sum()))


SWEEPS = {
    cyton_hum: [(200, 250, 500, 1000), (49.9, 50.1, 60.05), (1, 0)],
    stuck_envelope: [(20, 50, 100), ((4092, 4095), (1015, 1023), (200, 500), (0, 1023))],
    steady_tone: [(250, 1000), (37, 78, 113), (0.3, 1)],
    bursts_of_hum: [(250, 500, 1000), (50, 60), ((0.5, 0), (1, 0), (2, 0.15))],
    growing_rest: [(600,), (3,)],
    poor_relaxing: [(0.25, 0.4), (0.08, 0.15)],
    tremor: [(4, 5, 6), (0.8, 1)],
    slow_ramp: [(2, 4, 8), (0, 1)],
    quick_taps: [(200, 1000), (2, 3, 4, 5)],
    resting_tone: [(200, 1000), (0.25, 0.35), (0, 20)],
    leaking_jaw: [(0.15, 0.3, 0.5), (1, 3), (1, 0)],
}


def cases(trial):
    return [
        np.hstack([np.array(v, object) for v in case]).tolist()
        for case in itertools.product(*SWEEPS[trial])
    ]


def main(_):
    rows = {}
    for trial in SWEEPS:
        results = [trial(name, *case) for name in FOREARMS[6:8] for case in cases(trial)]
        totals = dict(zip(Played._fields, np.sum(results, axis=0), strict=True))
        rows[trial.__name__.replace("_", " ")] = {"trials": len(results), **totals}
    print_table("Hardships", rows)

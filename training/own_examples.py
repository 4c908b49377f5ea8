"""Examples of own movements. The recordings hold few, so they are turned and weakened into more."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from myopad.decoders.learned.features import Singles
from myopad.decoders.learned.patterns import Patterns, learn_patterns
from myopad.decoders.learned.refresh import aligned_to
from myopad.decoders.learned.steps import STEP_S, Steps, diagonal, steps_in
from myopad.decoders.learned.tries import Try
from training.bands import EPISODES, features_of, fidgets, lagging, scatters_of, slipped
from training.own_play import OwnEpisode
from training.sittings import Samples, Sitting
from training.stages import Stage

GESTURES, UNSHOWN, PLAYED = 5, 2, 2
COUNTS = {1: 0.07, 2: 0.38, 3: 0.2, 5: 0.13, 7: 0.22}  # how many are shown, and how often

Band = Callable[[Samples], Singles]  # from samples to each step's scatter


class Movement(NamedTuple):
    gesture: int
    turn: int  # electrodes
    strength: float
    lasting: float  # the share of its effort that is left once the limb has arrived


def own_examples(
    sittings: list[Sitting], shown: int, stage: Stage, random: Generator
) -> tuple[Singles, Singles]:
    """The features and the intent of a few episodes, as steps × episodes × …."""
    sitting = sittings[random.integers(len(sittings))]
    movements, tremor = _movements(sitting, shown + UNSHOWN, random), random.random() < 0.06
    count = int(random.choice([1, 2, 3], p=[0.17, 0.75, 0.08]))
    today, band = _performed(sitting, movements, count, tremor, random), _band(random)
    patterns, steps = _calibrated(today, shown, count, band, random)
    others = [each for each in sittings if each.person == sitting.person and each is not sitting]
    if others and len(steps.floor) == 8 and random.random() < 0.15:  # calibrated on another day
        before = _performed(others[0], movements, count, tremor, random)
        earlier = _calibrated(before, shown, count, band, random)[0]
        patterns = aligned_to(earlier, patterns, steps.floor, [*range(8)])
    unseen = [each[count:] or each[-1:] for each in today.tries]
    made = [OwnEpisode(today, unseen, shown, stage, random) for _ in range(EPISODES)]
    for each in made:
        if random.random() < 0.25:
            each.samples += fidgets(sittings[random.integers(len(sittings))], patterns, 0.7, random)
    samples = np.stack([each.samples for each in made], 1)
    samples = slipped(samples, random.normal(0, 0.2) * (random.random() < 0.2))
    samples *= np.exp(random.normal(0, 0.06, 8) + random.normal(0, 0.06))
    return features_of(band(samples), patterns, steps.floor), np.stack([e.intent for e in made], 1)


def _movements(sitting: Sitting, count: int, random: Generator) -> list[Movement]:
    """A gesture that is used twice is turned, so that it is another movement."""
    feeble, places = random.random() < 0.55, set[tuple[int, int]]()
    movements = []
    for gesture in np.concatenate([random.permutation(GESTURES) for _ in range(2)])[:count]:
        turn = int(random.integers(8)) * (random.random() < 0.12)
        while (gesture, turn) in places:
            turn = int(random.integers(8))
        places.add((gesture, turn))
        strength = 0.22 ** random.random() if feeble and random.random() < 0.7 else 1
        lasting = random.uniform(0.5, 1) if random.random() < 0.25 else 1
        movements.append(Movement(int(gesture), turn, strength, lasting))
    return [movements[each] for each in (*random.permutation(count - UNSHOWN), *range(-UNSHOWN, 0))]


def _performed(
    sitting: Sitting, movements: list[Movement], count: int, tremor: bool, random: Generator
) -> Sitting:
    """A sitting of these movements: some tries to calibrate on, and then some to play."""
    pieces, tries, at = [sitting.samples[: sitting.idle]], [], sitting.idle
    first, hertz = random.integers(5) * (random.random() < 0.6), random.uniform(3, 8)
    for gesture, turn, strength, lasting in movements:
        real, made = sitting.tries[gesture], []
        real = real[first:] + real[:first]
        later = random.permutation(np.arange(count, len(real)))[:PLAYED]
        for each in (*real[:count], *(real[number] for number in later)):
            seconds = (np.arange(each.before, each.after) - each.start) * STEP_S
            held = (seconds > -0.3) & (seconds < (each.stop - each.start) * STEP_S)
            gain = np.where(held, lasting + (1 - lasting) * np.exp(-np.maximum(seconds, 0)), 1)
            gain *= strength * (1 + 0.5 * tremor * held * np.sin(2 * np.pi * hertz * seconds))
            quiet = np.resize(
                np.arange(each.before, max(each.start - 15, each.before + 1)), len(gain)
            )
            piece = np.roll(sitting.samples[each.before : each.after], turn, axis=2)
            under = np.sqrt(np.maximum(1 - gain**2, 0))[:, None, None]
            piece = gain[:, None, None] * piece + under * sitting.samples[quiet[::-1]][:, ::-1]
            pieces.append(piece.astype(np.float32))
            made.append(Try(*(at + step - each.before for step in each)))
            at += len(piece)
        tries.append(made)
    return replace(sitting, samples=np.concatenate(pieces), tries=tries)


def _band(random: Generator) -> Band:
    """Mostly the Myo. Otherwise it has fewer or more channels, is faster, or gives envelopes."""
    kind, share = random.random(), random.uniform(0.15, 0.6)
    count = int(random.choice([2, 2, 3, 4, 6])) if kind < 0.2 else 8
    kept = (np.arange(count) * 8 // count + random.integers(8) * (count < 8)) % 8
    excess = random.uniform(0, 2)  # by which an envelope's zero is guessed too low

    def band(samples: Samples) -> Singles:
        samples = samples[..., kept]
        if kind < 0.06 or 0.2 < kind < 0.22:
            levels = lagging(abs(samples).mean(axis=-2), share) + excess
            return np.asarray(levels[..., None] ** 2 * np.eye(count), np.float32)
        if 0.22 < kind < 0.25:
            samples = np.concatenate([samples, np.roll(slipped(samples, 0.5), 1, axis=0)], axis=-1)
        if kind < 0.1 or 0.24 < kind < 0.29:
            return lagging(scatters_of(samples), 0.3 + share / 2)
        return scatters_of(samples)

    return band


def _calibrated(
    sitting: Sitting, shown: int, count: int, band: Band, random: Generator
) -> tuple[Patterns, Steps]:
    start = 5 + int(random.integers(sitting.idle // 2)) * (random.random() < 0.5)
    opening = start, start + int(random.integers(200, 750))
    most = steps_in(random.uniform(2, 4) if random.random() < 0.25 else 10)  # shorter holds
    seen = [each[:count] for each in sitting.tries[:shown]]
    spans = [opening, *((t.before, t.after) for each in seen for t in each)]
    rows = np.concatenate([np.arange(*span) for span in spans])
    measured = band(sitting.samples[rows])
    scatter = np.zeros((len(sitting.samples), *measured.shape[1:]), np.float32)
    scatter[rows] = measured
    floor = np.maximum(0.02 * np.quantile(diagonal(measured)[::4], 0.1, axis=0), 0.05)
    steps = Steps(scatter, np.zeros(len(scatter), np.str_), np.ones(len(scatter), bool), floor)
    patterns = learn_patterns(steps, seen, opening)
    if most < steps_in(10):
        cut = [[t._replace(stop=min(t.stop, t.start + most)) for t in each] for each in seen]
        brief = learn_patterns(steps, cut, opening)
        patterns = replace(patterns, holds=brief.holds, variants=brief.variants)
    return Patterns.unstacked(patterns.stacked().astype(float)), steps

"""Examples to learn from: episodes as seen through many calibrations and many kinds of band."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator, default_rng
from scipy.signal import lfilter

from myopad.decoders.learned.features import RECENT, Features, Singles
from myopad.decoders.learned.patterns import Patterns, learn_patterns
from myopad.decoders.learned.refresh import aligned_to
from myopad.decoders.learned.steps import steps_in
from myopad.decoders.learned.tries import Try
from myopad.samples import Floats
from training.episodes import Episode, Rows
from training.sittings import Samples, Sitting
from training.stages import Stage

LENGTH = steps_in(12.0)
CALIBRATIONS = 24  # of each sitting
EPISODES = 3  # for each band


@dataclass(frozen=True)
class Wearing:
    """A calibration, and tries that it has not seen."""

    patterns: Patterns
    sitting: Sitting
    tries: list[list[Try]]


def wearings_of(sittings: list[Sitting], random: Generator) -> list[Wearing]:
    wearings = []
    for sitting in sittings:
        others = [s for s in sittings if s.person == sitting.person and s is not sitting]
        for _ in range(CALIBRATIONS):
            # With its directions swapped about, one arm stands for several.
            order = random.permutation(4) if random.random() < 0.4 else np.arange(4)
            wearing = _calibrated(sitting, order, random)
            if others and random.random() < 0.25:  # calibrated on another day
                earlier = _calibrated(others[0], order, random).patterns
                placed = aligned_to(earlier, wearing.patterns, sitting.steps.floor)
                wearing = replace(wearing, patterns=placed)
            wearings.append(wearing)
    return wearings


def _calibrated(sitting: Sitting, order: Rows, random: Generator) -> Wearing:
    count, first = random.choice([1, 2, 3], p=[0.3, 0.55, 0.15]), random.integers(5)
    turned = [sitting.tries[gesture] for gesture in (*order, 4, *(5 + order))]
    if random.random() < 0.6:
        turned = [each[first:] + each[:first] for each in turned]
    seen = [each[:count] for each in turned]
    start = 5 + random.integers(sitting.idle // 2) * (random.random() < 0.5)
    opening = start, start + random.integers(200, 600)
    patterns = learn_patterns(sitting.steps, seen, opening)
    if random.random() < 0.3:  # shorter holds
        most = random.integers(steps_in(1.5), steps_in(3.5))
        cut = [[t._replace(stop=min(t.stop, t.start + most)) for t in each] for each in seen]
        brief = learn_patterns(sitting.steps, cut, opening)
        patterns = replace(patterns, holds=brief.holds, variants=brief.variants)
    return Wearing(patterns, sitting, [each[count:] or each[-1:] for each in turned])


def examples(wearings: list[Wearing], stage: Stage, random: Generator) -> tuple[Singles, Singles]:
    """The features and the intent of a few episodes, as steps × episodes × …."""

    def any_wearing() -> Wearing:
        return wearings[random.integers(len(wearings))]

    wearing, kind = any_wearing(), random.random()
    real = bool(wearing.tries[-1])
    stack, floor = wearing.patterns.stacked(), wearing.sitting.steps.floor
    taught = random.random() < (0.75 if real else 0.08)
    if not real:
        stack[-4:] = stack[:4] + 0.64 * stack[4]
    stack[-4:] *= taught
    fists = 0.4 if taught else stage.untaught if real else 0.015
    plots = random.integers(2**32, size=EPISODES)

    def played(by: Wearing) -> tuple[Samples, Singles]:
        made = [
            Episode(by.sitting, by.tries, LENGTH, fists, stage, default_rng(p), random)
            for p in plots
        ]
        for each in made:
            if random.random() < 0.2:
                each.samples += _fidgets(any_wearing().sitting, by, each.intent, random)
        return np.stack([e.samples for e in made], 1), np.stack([e.intent for e in made], 1)

    samples, intent = played(wearing)
    if kind < 0.08:  # a faster band has more samples in each step
        more = [samples, *(played(wearing)[0] for _ in range(random.integers(1, 3)))]
        samples = np.concatenate(more, axis=2)
    elif kind < 0.14 and not taught:  # two arms side by side stand in for a band of up to sixteen
        other = any_wearing()
        samples = np.concatenate([samples, played(other)[0]], axis=3)
        stack = np.pad(stack, [(0, 0), (0, 8), (0, 8)])
        stack[:-4, 8:, 8:] = other.patterns.stacked()[:-4]
        floor = np.append(floor, other.sitting.steps.floor)
    if 0.11 < kind < 0.26 or kind < 0.02:
        count = random.integers(len(floor) // 2, len(floor))
        kept = (np.arange(count) * len(floor) // count + random.integers(8)) % len(floor)
        samples, stack, floor = samples[..., kept], stack[:, kept][:, :, kept], floor[kept]
    samples = samples * np.exp(random.normal(0, 0.06, len(floor)) + random.normal(0, 0.06))
    return features_of(samples, Patterns.unstacked(stack), floor), intent


def features_of(samples: Samples, patterns: Patterns, floor: Floats) -> Singles:
    samples = samples.astype(np.float32)
    scatter = (samples.swapaxes(-1, -2).copy() @ samples).reshape(*samples.shape[:-2], -1)
    scatter /= samples.shape[-2]
    recent = lfilter(np.float32([RECENT]), np.float32([1, RECENT - 1]), scatter, axis=0)
    return Features(patterns, floor)(np.stack([scatter, recent], axis=-2))[0]


def _fidgets(stranger: Sitting, wearing: Wearing, intent: Singles, random: Generator) -> Samples:
    """Someone else's restless minute, on other channels, and well under this player's efforts."""
    start = random.integers(10, stranger.idle - LENGTH)
    samples = np.roll(stranger.samples[start : start + LENGTH], random.integers(8), axis=2)
    weakest = np.trace(wearing.patterns.holds, axis1=1, axis2=2).min()
    power = (samples**2).mean(axis=1).sum(axis=1).mean()
    return np.asarray(samples * min(1, random.uniform(0.1, 0.35) * np.sqrt(weakest / power)))

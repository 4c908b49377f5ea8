"""Examples of a stick: episodes as seen through many calibrations and many kinds of band."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator, default_rng

from myopad.decoders.learned.features import Singles
from myopad.decoders.learned.patterns import DIRECTIONS, Patterns, learn_patterns
from myopad.decoders.learned.refresh import aligned_to
from myopad.decoders.learned.steps import steps_in
from myopad.decoders.learned.tries import Try
from training.bands import EPISODES, features_of, fidgets, scatters_of, slipped
from training.episodes import Rows
from training.sittings import Samples, Sitting
from training.stages import Stage
from training.stick_play import StickEpisode

CALIBRATIONS = 24  # of each sitting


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
                placed = aligned_to(earlier, wearing.patterns, sitting.steps.floor, [*range(8)])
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
    patterns = learn_patterns(sitting.steps, seen, opening, DIRECTIONS)
    if random.random() < 0.3:  # shorter holds
        most = random.integers(steps_in(1.5), steps_in(3.5))
        cut = [[t._replace(stop=min(t.stop, t.start + most)) for t in each] for each in seen]
        brief = learn_patterns(sitting.steps, cut, opening, DIRECTIONS)
        patterns = replace(patterns, holds=brief.holds, variants=brief.variants)
    return Wearing(patterns, sitting, [each[count:] or each[-1:] for each in turned])


def stick_examples(
    wearings: list[Wearing], stage: Stage, random: Generator
) -> tuple[Singles, Singles]:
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
    turn = random.normal(0, 0.25) * (random.random() < 0.15)
    plots = random.integers(2**32, size=EPISODES)

    def played(by: Wearing) -> tuple[Samples, Singles]:
        made = [
            StickEpisode(by.sitting, by.tries, fists, stage, default_rng(p), random) for p in plots
        ]
        for each in made:
            if random.random() < 0.2:
                each.samples += fidgets(any_wearing().sitting, by.patterns, 0.35, random)
        samples = np.stack([each.samples for each in made], 1)
        return slipped(samples, turn), np.stack([e.intent for e in made], 1)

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
    return features_of(scatters_of(samples), Patterns.unstacked(stack), floor), intent

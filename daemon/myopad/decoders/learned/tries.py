"""Finds where each try really began and ended. Some gestures make a muscle quieter, not louder."""

from typing import NamedTuple

import numpy as np

from myopad.decoders.cues import runs
from myopad.decoders.learned.steps import Steps, diagonal, shrunk, steps_in
from myopad.samples import REST, Floats

SHORTEST_CUE_S = 0.4


class Try(NamedTuple):
    """Steps: the rest before it, the gesture itself, and the rest after it."""

    before: int
    start: int
    stop: int
    after: int


def find_tries(steps: Steps, gesture: str) -> list[Try]:
    rests = runs(steps.cues == REST)
    before = {rest.stop: rest.start for rest in rests}
    after = {rest.start: rest.stop for rest in rests}
    return [
        _located(
            steps, shown, before.get(shown.start, shown.start), after.get(shown.stop, shown.stop)
        )
        for shown in runs(steps.cues == gesture)
        if shown.stop - shown.start >= steps_in(SHORTEST_CUE_S)
    ]


def _located(steps: Steps, shown: slice, first: int, last: int) -> Try:
    length = shown.stop - shown.start
    middle, late = shown.start + length // 2, shown.stop - length // 8
    # The first part of a rest still belongs to the try before it.
    low = max(shown.start - steps_in(2.0), (3 * first + 2 * shown.start) // 5)
    high = min(shown.stop + steps_in(2.3), last)
    resting = steps.mean((low, shown.start - min(steps_in(0.5), (shown.start - low) // 4)))
    relaxed = steps.mean((high - min(steps_in(0.6), (high - shown.stop) // 3), high))
    held = steps.mean((shown.start + length * 2 // 5, late))

    def evidence(start: int, stop: int, *others: Floats) -> Floats:
        likely = [_likelihood(steps, start, stop, each) for each in (held, *others)]
        return np.cumsum(np.clip(likely[0] - np.max(likely[1:], axis=0), -4, 4))

    start = low + 1 + int(evidence(low, middle, resting).argmin())
    stop = late + 1 + int(evidence(late, max(late + 1, high - 10), resting, relaxed).argmax())
    start = _change(steps, start - steps_in(0.6), min(start + steps_in(0.4), late))
    stop = _change(steps, max(stop - steps_in(0.8), middle), min(stop + steps_in(0.24), high))
    return Try(min(low, start - 1), start, max(stop, start + 1), high)


def _likelihood(steps: Steps, start: int, stop: int, covariance: Floats) -> Floats:
    covariance = shrunk(covariance, 0.2, steps.floor)
    distance = (steps.scatter[start:stop] * np.linalg.inv(covariance)).sum(axis=(1, 2))
    tail = 6 + 2 * len(covariance)
    return np.asarray(-2 * np.linalg.slogdet(covariance)[1] - tail * np.log1p(distance / 3))


def _change(steps: Steps, start: int, stop: int) -> int:
    """The likeliest step in power between two places."""
    start = max(start, 0)
    power = diagonal(steps.scatter[start:stop]) + 6 * steps.floor
    if len(power) < 7:
        return (start + stop) // 2
    count = np.arange(1, len(power))[:, None]
    before = np.cumsum(power, axis=0)[:-1]
    after, left = power.sum(axis=0) - before, len(power) - count
    cost = (count * np.log(before / count) + left * np.log(after / left)).sum(axis=1)
    return start + 3 + int(cost[2:-2].argmin())

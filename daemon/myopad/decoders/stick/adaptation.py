"""No gesture is made quite as it was in calibration: this learns how it is being made today."""

import math
from collections.abc import Sequence
from dataclasses import replace

from myopad.decoders.stick.features import Singles
from myopad.decoders.stick.gestures import GESTURES, steps_in
from myopad.decoders.stick.patterns import VARIANTS, Patterns

MOST = 0.6  # the rest stays as calibrated, so that no run of mistakes can carry a pattern away
BATCH, MEMORY = steps_in(2.0), steps_in(30.0)
SURE, FIRM, STRAIGHT = 3, 0.6, 0.92  # log odds, effort, and the cosine to a gesture's own direction


class Adaptation:
    """Gathers the steps in which the network is sure of one gesture alone."""

    def __init__(self) -> None:
        self._means: dict[int, Singles] = {}
        self._counts = [0] * len(GESTURES)
        self._unapplied = 0

    @property
    def changed(self) -> bool:
        return self._unapplied >= BATCH

    def step(self, scatter: Singles, prediction: Sequence[float]) -> None:
        x, y, moving, clenched = prediction
        along, effort = [x, y, -x, -y], math.hypot(x, y)
        if clenched > SURE and moving < -SURE:
            gesture = len(along)
        elif (
            moving > SURE and clenched < -SURE and max(along) > STRAIGHT * effort > STRAIGHT * FIRM
        ):
            gesture = along.index(max(along))
        else:
            return
        self._unapplied += 1
        self._counts[gesture] = min(self._counts[gesture] + 1, MEMORY)
        mean = self._means.setdefault(gesture, scatter.copy())
        mean += (scatter - mean) / self._counts[gesture]

    def discount(self) -> None:
        """The band has moved, so what was gathered counts for little."""
        self._counts = [min(count, BATCH) for count in self._counts]

    def applied_to(self, patterns: Patterns) -> Patterns:
        """Only each pattern's shape moves, so that the same effort still gives the same travel."""
        self._unapplied = 0
        holds, variants = patterns.holds.copy(), patterns.variants.copy()
        for gesture, mean in self._means.items():
            share = MOST * self._counts[gesture] / (self._counts[gesture] + BATCH)
            for each in (holds[gesture], *variants[gesture * VARIANTS :][:VARIANTS]):
                each += share * (mean * each.trace() / mean.trace() - each)
        return replace(patterns, holds=holds, variants=variants)

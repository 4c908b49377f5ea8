"""No gesture is made quite as it was in calibration: this learns how it is being made today."""

from dataclasses import replace

from myopad.decoders.learned.features import Singles
from myopad.decoders.learned.patterns import VARIANTS, Patterns
from myopad.decoders.learned.steps import steps_in

MOST = 0.6  # the rest stays as calibrated, so that no run of mistakes can carry a pattern away
BATCH, MEMORY = steps_in(2.0), steps_in(30.0)


class Adaptation:
    """Gathers the steps in which the network is sure of one gesture alone."""

    def __init__(self, movements: int) -> None:
        self._means: dict[int, Singles] = {}
        self._counts = [0] * movements
        self._unapplied = 0

    @property
    def changed(self) -> bool:
        return self._unapplied >= BATCH

    def step(self, scatter: Singles, gesture: int) -> None:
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

"""How hard a movement is made, by how far it moves each channel's power from rest."""

import math

from myopad.decoders.learned.features import Singles, noise_of
from myopad.decoders.learned.patterns import Patterns
from myopad.decoders.learned.steps import diagonal
from myopad.samples import Floats

UPTAKE = 0.2  # of each step


class Level:
    """1 is the effort with which it was shown."""

    def __init__(self, patterns: Patterns, floor: Floats, movement: int) -> None:
        rest, held = diagonal(noise_of(patterns, floor)), diagonal(patterns.holds[movement])
        lift = held - rest
        weights = lift / (held + rest + floor) ** 2
        self._weights = weights / (weights.dot(lift) + 1e-30)
        self._rest = float(self._weights.dot(rest))
        self._level: float | None = None

    def step(self, scatter: Singles) -> float:
        power = self._weights.dot(scatter[:: len(self._weights) + 1]) - self._rest
        now = math.sqrt(max(power, 0))
        self._level = now if self._level is None else self._level + UPTAKE * (now - self._level)
        return self._level

"""An armband never goes back on quite where it was: this follows it during play."""

import math
from typing import NamedTuple

import numpy as np

from myopad.decoders.learned.features import SHRINKAGE, Singles
from myopad.decoders.learned.patterns import BLOCK, Patterns
from myopad.decoders.learned.steps import diagonal, shrunk, within
from myopad.samples import Floats

FEWEST_IN_RING = 6  # fewer channels are separate electrodes, which do not turn together
NUDGES = (0, -0.25, 0.25, -0.5, 0.5, -0.75, 0.75, -1, 1)  # electrodes
MOST_EVIDENCE, NUDGE_COST, FAR_COST = 5.0, 0.6, 2.0  # for each block
CONVINCING, MOST_LEAD, MEMORY = 12.0, 60.0, 150
# One odd movement can look like a band put on otherwise.
FEWEST_GESTURES, BLOCKS_A_GESTURE = 3, 3


class Placement(NamedTuple):
    way: int  # -1 when the band is the other way up
    shift: float  # electrodes

    def of(self, covariances: Floats) -> Floats:
        """As the ring of electrodes would now see them."""
        covariances = covariances[:, :: self.way, :: self.way]
        sizes = np.sqrt(diagonal(covariances)) + 1e-30
        shape = covariances / sizes[..., None] / sizes[..., None, :]
        whole, part = math.floor(self.shift), self.shift % 1
        sizes = np.roll(sizes, whole, -1) ** (1 - part) * np.roll(sizes, whole + 1, -1) ** part
        near, far = (np.roll(shape, (n, n), (-1, -2)) for n in (whole, whole + 1))
        return np.asarray((near + part * (far - near)) * sizes[..., None] * sizes[..., None, :])


def placements(channels: int, apart: float) -> list[Placement]:
    shifts = np.arange(-channels / 2, channels / 2, apart).tolist()
    return [Placement(way, shift) for way in (1, -1) for shift in shifts]


class PlacementTracker:
    """Weighs placements of the band against each other, on the gestures that are played."""

    def __init__(self, patterns: Patterns, floor: Floats) -> None:
        holds, together = patterns.holds, patterns.together
        together = np.where(
            together.any(axis=(1, 2), keepdims=True), together, holds[: len(together)]
        )
        chosen = np.concatenate([patterns.rests, holds, patterns.blends(), together])
        self._movement = np.r_[: len(holds), : len(together), : len(together)]
        self._chosen, self._rests = shrunk(chosen, SHRINKAGE, floor), len(patterns.rests)
        far = [p for p in placements(len(floor), 0.5) if p.way < 0 or abs(p.shift) > 1]
        self._placements = [Placement(1, nudge) for nudge in NUDGES] + far
        self._costs = np.r_[NUDGE_COST * np.abs(NUDGES), [FAR_COST] * len(far)]
        self._scores, self._best = np.zeros(len(self._placements)), 0
        self._votes = np.zeros((len(self._placements), len(holds)))

    def use(self, live: list[int]) -> None:
        """The channels of the scatters to come. A dead one keeps its place in the ring."""
        guesses = within(np.array([each.of(self._chosen) for each in self._placements]), live)
        self._channels = len(live)
        precisions = np.linalg.inv(guesses).reshape(-1, self._channels**2) / self._channels
        self._precisions = precisions.astype(np.float32)
        self._sizes = np.linalg.slogdet(guesses)[1]
        self._block, self._steps = np.zeros(guesses.shape[2:], np.float32), 0

    def step(self, scatter: Singles) -> Placement | None:
        """The new placement, when another has become convincing."""
        self._block += scatter
        self._steps += 1
        if self._steps % BLOCK:
            return None
        loudness = self._precisions.dot(self._block.ravel()).reshape(self._sizes.shape) / BLOCK
        self._block.fill(0)
        effort = np.minimum(np.maximum(loudness, 0.4), 3)
        likely = -self._channels * (np.log(effort) + loudness / effort) - self._sizes
        aims = likely[:, self._rests :]
        if aims.max() <= likely[:, : self._rests].max() + 1:
            return None
        self._weigh(aims)
        credible = (self._votes > BLOCKS_A_GESTURE).sum(axis=1) >= FEWEST_GESTURES
        credible[: len(NUDGES)] = True
        leader = int(np.where(credible, self._scores, -np.inf).argmax())
        if self._scores[leader] <= CONVINCING:
            return None
        self._best = leader
        return self._placements[leader]

    def _weigh(self, aims: Floats) -> None:
        fits = aims.max(axis=1)
        evidence = np.maximum(fits - fits.max(), -MOST_EVIDENCE) - self._costs
        scores = self._scores * (1 - 1 / MEMORY) + evidence
        self._scores = np.clip(scores - scores[self._best], -MOST_LEAD, MOST_LEAD)
        self._votes *= 1 - 1 / MEMORY
        for placement in np.flatnonzero(evidence > evidence[self._best]).tolist():
            self._votes[placement, self._movement[aims[placement].argmax()]] += 1

"""The switch's one way of deciding: evidence adds up, so a faint change takes longer."""

import numpy as np

from myopad.decoders.base import clamp
from myopad.samples import Floats

LASTING_S = 0.16  # more evidence than a twitch gives
CERTAINTY = 8.0  # noise alone gathers enough about once in e ** (2 × this) tries
RELEASE_SLOPE = 1.5  # so that a little leftover tension is still full evidence of rest
MARGIN = 1.2  # over the most that was ever seen


class Evidence:
    def __init__(self, needed: float) -> None:
        self.needed, self.gathered = needed, 0.0

    def gather(self, weight: float, dt: float) -> bool:
        """No frame weighs more than 1, so that no spike is enough."""
        total = self.gathered + clamp(weight, -1, 1) * dt
        self.gathered = clamp(total, 0, self.needed)
        return total >= self.needed


def evidence_needed(weights: Floats, frame_s: float) -> float:
    """More evidence than these frames ever gave, and than such noise would give by chance."""
    weights = np.clip(weights, -1, 1)
    total = np.append(0, np.cumsum(weights))
    most = float((total - np.minimum.accumulate(total)).max())
    size = min(max(1, round(0.03 / frame_s)), len(weights))
    sums = weights[: len(weights) // size * size].reshape(-1, size).sum(axis=1)
    by_chance = CERTAINTY * float(sums.var()) / size / max(-float(weights.mean()), 1e-9)
    return max(MARGIN * most, by_chance) * frame_s

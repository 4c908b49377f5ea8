"""How hard a muscle works, measured so that heartbeats, knocks and gaps count for little.

A raw signal's strength is the size of its second difference over 4 ms. That passes the muscle's
band, near 100 Hz, and leaves a twentieth of a heartbeat or a swinging cable. Hum adds to it in
the raw samples and ringing filters in the clean ones, so the smaller of the two counts. A weak
muscle may stand out better in a narrower band or a lower one, with less of the amplifier's hiss.
"""

import math
from collections.abc import Sequence

import numpy as np

from myopad.conditioning.frames import Frame, Kind, Trace, Traits, frame_size
from myopad.conditioning.randomness import RandomnessMeter, lag_of
from myopad.samples import Floats

RANDOM = 0.16  # of its strength, at the least, in a muscle
BANDS = range(3)  # lags to average over; each is narrower and lower than the one before


def strengths(trace: Trace, band: int) -> Floats:
    frames, size, _ = trace.clean.shape
    bend, levels = _SecondDifference(trace.layout.rate, band), trace.activity.copy()
    raw = [i for i, traits in enumerate(trace.traits) if traits.kind is Kind.RAW]
    before = None
    for part in np.array_split(np.arange(frames), 1 + trace.clean.size // 100_000) if raw else ():
        ways = np.stack([trace.clean[part], trace.raw[part]], axis=2).reshape(
            len(part) * size, 2, -1
        )
        before = np.concatenate(
            [ways[[0] * bend.reach] if before is None else before[-bend.reach :], ways]
        )
        power = np.square(bend(before)).reshape(len(part), size, 2, -1).mean(axis=1).min(axis=1)
        levels[part[:, None], raw] = np.sqrt(power[:, raw])
    return levels


class Strength:
    """The same as `strengths`, a frame at a time."""

    def __init__(self, rate: float, traits: Sequence[Traits], band: int) -> None:
        self._raw = [each.kind is Kind.RAW for each in traits]
        self._bend, self._size = _SecondDifference(rate, band), frame_size(rate)
        self._randomness = RandomnessMeter(rate, len(traits))
        self.reset = self._randomness.reset

    def __call__(self, frame: Frame) -> list[float]:
        levels: list[float] = frame.activity.tolist()
        if not any(self._raw):
            return levels
        self._randomness.add(frame)
        bends = self._bend(self._randomness.samples[-self._size - self._bend.reach :])
        powers = map(min, *np.add.reduce(bends * bends).tolist())
        return [
            math.sqrt(power / self._size) if raw else level
            for raw, power, level in zip(self._raw, powers, levels, strict=True)
        ]

    def is_muscle(self, strength: float, doubted: float) -> bool:
        """Whether the first channel is as random as a muscle of this strength would be."""
        return not self._raw[0] or self._randomness.measure(0, doubted) > RANDOM * strength


class _SecondDifference:
    def __init__(self, rate: float, band: int) -> None:
        self._lag, self._width = max(1, band) * lag_of(rate), max(1, band * lag_of(rate))
        self.reach = 2 * self._lag + self._width - 1

    def __call__(self, samples: Floats) -> Floats:
        slopes = samples[self._lag :] - samples[: -self._lag]
        bends = slopes[self._lag :] - slopes[: -self._lag]
        if self._width == 1:
            return bends
        sums = bends.cumsum(axis=0) / self._width
        before = np.concatenate([0 * sums[:1], sums[: -self._width]])
        return np.asarray(sums[self._width - 1 :] - before)

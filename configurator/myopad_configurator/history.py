"""The latest seconds of one sensor, cleaned, and scaled against its own rest.

It needs no calibration, so that it can show an effort while one is being made.
"""

import math
from collections import deque
from collections.abc import Iterable

import numpy as np

from myopad.api.tray.signals import (
    FRAME_S,
    Block,
    Conditioner,
    Floats,
    Kind,
    Layout,
    Traits,
    traits_of,
)
from myopad.service.control.messages import Chunk
from myopad_configurator.arithmetic import clamp

MEMORY_SECONDS = 60  # how long rest and the strongest effort are remembered
KIND_SECONDS = 4, 15  # the least and the most signal from which a channel's kind is judged
JUDGED_A_SECOND = 20_000  # values; it keeps the cost of that down
HEADROOM = 1.15
LEVEL_SECONDS = 0.15
CLEAR_EFFORT = 4  # times the size of rest; the meter is not filled by less
FULL_LANE = 10  # the same for the plot, so that rest is a thin line
SWING = 3  # a raw signal's peaks, as a multiple of its RMS


class History:
    def __init__(self, layout: Layout, seconds: float) -> None:
        self.layout, self._size = layout, max(2, round(seconds * layout.rate))
        self.samples: Floats = np.empty((0, len(layout.channels)))
        self._count, self._next_look = 0, 0
        self._kept = max(self._size, round(KIND_SECONDS[1] * layout.rate))
        self._raw = np.ones(len(layout.channels), bool)
        self._restart()

    def _restart(self) -> None:
        kinds = [Traits(Kind.RAW if raw else Kind.ENVELOPE) for raw in self._raw]
        self._conditioner = Conditioner(self.layout, kinds)
        self._clean, self._dropped, self._level_due = self.samples[:0], 0, 3 * LEVEL_SECONDS
        frames = min(self.layout.rate, 1 / FRAME_S) * LEVEL_SECONDS
        self._recent: deque[Floats] = deque(maxlen=math.ceil(frames))
        self._levels: deque[Floats] = deque(maxlen=round(MEMORY_SECONDS / LEVEL_SECONDS))
        self._scales: tuple[Floats, Floats, Floats] | None = None

    def add(self, samples: Floats) -> None:
        self.samples = np.concatenate([self.samples, samples])[-self._kept :]
        self._count += len(samples)
        if self._count >= self._next_look and self._kinds_changed():
            self._restart()
            samples = self.samples
        frames = self._conditioner.feed(Block(samples))
        joined = np.concatenate([self._clean, *(frame.clean for frame in frames)])
        self._dropped += max(0, len(joined) - self._size)
        self._clean = joined[-self._size :]
        for frame in frames:
            self._recent.append(frame.activity)
            if frame.t >= self._level_due:
                self._level_due = frame.t + LEVEL_SECONDS
                self._levels.append(np.mean(self._recent, axis=0))
                self._scales = None

    def effort(self) -> float:
        """0 at rest, and near 1 at the strongest effort of late."""
        if not self._levels:
            return 0.0
        rest, noise, peak = self._scale()
        lift = (np.mean(self._recent, axis=0) - rest) / np.maximum(peak, CLEAR_EFFORT * noise)
        return float(np.clip(lift.max(), 0, 1))

    def outline(self, points: int) -> tuple[Floats, Floats]:
        """Times up to 0, and each channel's highs and lows between -0.5 and 0.5."""
        group = math.ceil(self._size / points)
        clean = self._clean[-self._dropped % group :]  # groups stay put, so nothing shimmers
        count = len(clean) // group if self._levels else 0
        groups = clean[: count * group].reshape(count, group, clean.shape[1])
        ends = np.stack([groups.min(axis=1), groups.max(axis=1)], 1).reshape(-1, clean.shape[1])
        if count:
            rest, noise, peak = self._scale()
            full = np.maximum(peak, FULL_LANE * noise)
            ends = np.where(self._raw, ends / (SWING * full), 1.7 * (ends - rest) / full - 0.8)
        times = (np.arange(count) * group - len(clean)).repeat(2) / self.layout.rate
        return times, 0.48 * np.clip(np.nan_to_num(ends), -1, 1)

    def _scale(self) -> tuple[Floats, Floats, Floats]:
        """For each channel: its level at rest, the size of that rest, and its greatest lift."""
        if self._scales is None:
            levels = np.array(self._levels)
            rest, peak = np.quantile(levels, [0.15, 0.99], axis=0)
            # An envelope's offset says nothing about its noise, but its wandering does.
            wander = 4 * np.median(np.abs(np.diff(levels, axis=0, prepend=levels[:1])), axis=0)
            noise = np.maximum(np.where(self._raw, rest, wander), self._steps / 2 + 1e-12)
            self._scales = rest, noise, HEADROOM * (peak - rest)
        return self._scales

    def _kinds_changed(self) -> bool:
        """Only an effort reveals an envelope, which stays one while that is remembered."""
        wait = clamp(self.samples.size / JUDGED_A_SECOND, LEVEL_SECONDS, 2)
        self._next_look = self._count + round(wait * self.layout.rate)
        least, most = (round(seconds * self.layout.rate) for seconds in KIND_SECONDS)
        traits = traits_of(
            self.layout, self.samples[-most:] if self._count >= least else self.samples[:2]
        )
        self._steps = np.array([each.step * (self._count >= least) for each in traits])
        raw = np.array([each.kind is Kind.RAW for each in traits])
        if self._levels:
            _, noise, peak = self._scale()
            raw &= self._raw | (peak < FULL_LANE * noise)
        before, self._raw = self._raw, raw
        return bool((before != self._raw).any())


class Histories(dict[str, History]):
    """One for each sensor."""

    def __init__(self, seconds: float) -> None:
        super().__init__()
        self._seconds = seconds

    def take(self, chunks: Iterable[Chunk]) -> None:
        for chunk in chunks:
            if chunk.sensor not in self or self[chunk.sensor].layout != chunk.layout:
                self[chunk.sensor] = History(chunk.layout, self._seconds)
            self[chunk.sensor].add(chunk.block().samples)

    def effort(self) -> float:
        return max((history.effort() for history in self.values()), default=0)

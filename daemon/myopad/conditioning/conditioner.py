"""Cuts a sensor's samples into frames, cleans them and watches their health."""

from collections.abc import Sequence

import numpy as np

from myopad.conditioning.cleaner import Cleaner
from myopad.conditioning.faults import FaultWatch
from myopad.conditioning.frames import Frame, Kind, Traits, frame_size
from myopad.conditioning.mains import NOTCH_HZ, is_mains
from myopad.samples import Block, Floats, Layout

BRIDGED_S = 0.1  # after a longer gap the filters start afresh
SLIGHT = 0.04  # of a channel's swing in calibration: a smaller tone is removed without a word


class Conditioner:
    def __init__(self, layout: Layout, traits: Sequence[Traits]) -> None:
        self._rate, self._size = layout.rate, frame_size(layout.rate)
        self._watch = FaultWatch(layout, traits)
        self._raw = [i for i, each in enumerate(traits) if each.kind is Kind.RAW]
        self._slight = [SLIGHT * float(np.ptp(each.usual or (0, 0))) for each in traits]
        self._all_raw = len(self._raw) == len(traits)
        self._cleaner = Cleaner(layout.rate, len(self._raw)) if self._raw else None
        self._mean = np.full(self._size, 1 / self._size)
        self._part: Floats = np.empty((0, len(traits)))  # of the next frame
        self._count = 0  # samples so far, with the lost ones
        self._last_t: float | None = None

    @property
    def faults(self) -> list[str | None]:
        """For each channel: "flat", "railed", "missing", "noisy" or None."""
        return self._watch.faults

    @property
    def hum(self) -> list[float | None]:
        """For each channel: the mains frequency that is being removed from it, or None."""
        found = dict(zip(self._raw, self._cleaner.hum, strict=True)) if self._cleaner else {}
        return [found.get(column) for column in range(len(self.faults))]

    def tone(self, column: int) -> float | None:
        """The pitch of a tone, other than the mains, that is being removed from a channel."""
        if self._cleaner is None or column not in self._raw:
            return None
        heard = self._cleaner.tones.heard(self._raw.index(column), self._slight[column])
        highest = self._rate / 2 - NOTCH_HZ  # many a converter's own samples alternate a little
        return next((hz for hz in heard if hz < highest and not is_mains(hz, self._rate)), None)

    @property
    def wanted(self) -> int:
        """Samples still needed to complete the next frame."""
        return self._size - len(self._part)

    def reset(self) -> None:
        """After a silence: drop the part frame and start the filters afresh."""
        self._part = self._part[:0]
        self._restart()

    def feed(self, block: Block) -> list[Frame]:
        if block.lost:
            self._skip(block.lost)
        frames, size, held = [], self._size, len(self._part)
        rows = np.ascontiguousarray(np.concatenate([self._part, block.samples]))
        for end in range(size, len(rows) + 1, size):
            samples, last = rows[end - size : end], end - held - 1
            if block.times is None:
                frames.append(self._frame(samples, (self._count + last) / self._rate))
            else:
                frames.append(self._timed_frame(samples, float(block.times[last])))
        self._part = rows[len(frames) * size :]
        self._count += len(block.samples)
        return frames

    def _restart(self) -> None:
        self._watch.restart()
        if self._cleaner:
            self._cleaner.restart()

    def _skip(self, lost: int) -> None:
        self._count += lost
        if lost > max(2, self._rate * BRIDGED_S):
            self.reset()
        elif self._cleaner:
            self._cleaner.skip(lost)

    def _timed_frame(self, samples: Floats, t: float) -> Frame:
        if self._last_t is not None:
            t = max(t, self._last_t)
            if t - self._last_t > (self._size + 2) / self._rate + BRIDGED_S:
                self._restart()
                samples[:] = samples[-1]  # the gap may lie anywhere in this frame
        return self._frame(samples, t)

    def _frame(self, samples: Floats, t: float) -> Frame:
        dt = self._size / self._rate if self._last_t is None else t - self._last_t
        self._last_t = t
        raw = self._watch.admit(samples)
        if self._cleaner is None:
            clean, activity = raw, self._mean @ raw
        elif self._all_raw:
            clean, activity = self._cleaner(raw)
        else:
            clean, activity = raw.copy(), self._mean @ raw
            clean[:, self._raw], activity[self._raw] = self._cleaner(raw[:, self._raw])
        return Frame(t, dt, raw, clean, activity, self._watch.good)

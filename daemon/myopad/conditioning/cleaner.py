"""Takes offset, drift, mains hum and other steady tones out of raw channels.

Each channel is filtered three ways at once: with no notch, with the 50 Hz notches and with the
60 Hz ones. A notch costs signal and rings after an effort, so a channel uses one only while that
clearly makes it quieter.
"""

import math

import numpy as np
from numpy.typing import NDArray

from myopad.conditioning.frames import SETTLE_S, frame_size
from myopad.conditioning.linear import FrameFilter, System, butterworth, side_by_side
from myopad.conditioning.mains import NOMINAL_HZ, Mains
from myopad.conditioning.tones import Tones
from myopad.samples import Floats

REVIEW_S = 0.1
EVIDENCE_S = 0.35
HUMMING = 0.6  # the share of the power that notches leave, below which they are worth using
PLAINLY_HUMMING = 0.15
DROWNING = 0.005  # under such hum, what a small error of pitch lets through is as large as a muscle
KEEP_NOTCH_S = 20.0  # an effort hides hum that is still there
RETUNE_S = 0.5
CLOSE_ENOUGH_HZ = 0.015
URGENT_HZ, PATIENCE_S = 0.1, 5.0  # retuning takes a millisecond, so small errors wait their turn
TINY = 1e-200


def drift_filter(rate: float) -> System:
    """Gentle for slow sensors, whose whole band is precious."""
    if rate < 240:
        return butterworth(min(10, rate / 10), rate, 1, high=True)
    return butterworth(20, rate, 2, high=True)


def _quietest(powers: Floats) -> NDArray[np.intp]:
    """For the first frames, before there is evidence enough to choose for good."""
    return np.where(powers.min(axis=0) < HUMMING / 2 * powers[0], powers.argmin(axis=0), 0)


class Cleaner:
    def __init__(self, rate: float, channels: int) -> None:
        self._rate, self._size = rate, frame_size(rate)
        self._drift = drift_filter(rate)
        self._mains = [Mains(nominal, rate) for nominal in NOMINAL_HZ]
        self._filter = FrameFilter(self._system(), self._size, channels)
        self.tones = Tones(rate, channels)
        self._models: list[Floats] = []  # views of the filter's state
        start = len(self._drift.a)
        for mains in self._mains:
            self._models.append(self._filter.state[start : start + mains.order])
            start += mains.order + len(self._drift.a)
        self._mean = np.full(self._size, 1 / self._size)
        self._review_frames = self._frames(REVIEW_S)
        self._review_samples = self._review_frames * self._size
        self._columns = np.arange(channels)
        self._choice = np.zeros(channels, dtype=np.intp)  # 0 for no notch
        self._chosen = self._plain = np.arange(self._size * channels).reshape(-1, channels)
        self._notched = False
        self._left = np.ones((len(NOMINAL_HZ), channels))
        self._unheard = np.zeros(channels)  # samples
        self._slips = [0j for _ in self._mains]
        self._clearest: Floats = np.zeros(len(self._mains))
        self._since_retune, self._waiting = 0, 0.0  # samples, and seconds
        self.restart()

    @property
    def hum(self) -> list[float | None]:
        """The mains frequency that each channel is notched for."""
        return [NOMINAL_HZ[choice - 1] if choice else None for choice in self._choice]

    def restart(self) -> None:
        self._opening: list[Floats] | None = []
        self._powers: list[Floats] = []
        self._before: list[Floats] = []
        self._undecided = self._frames(SETTLE_S + EVIDENCE_S)

    def skip(self, samples: int) -> None:
        """Keep in step with the hum across a few lost samples."""
        for mains, model in zip(self._mains, self._models, strict=True):
            model[:] = mains.turn(samples) @ model
        self._before = []

    def __call__(self, samples: Floats) -> tuple[Floats, Floats]:
        """The clean samples, and each channel's RMS."""
        if self._opening == []:
            self._start_from(samples[-1:])
        ways = self._filter(samples - self._offset)
        powers = self._mean.dot(ways * ways)
        if self._undecided:
            self._undecided -= 1
            clean = ways[_quietest(powers), :, self._columns].T
        else:
            clean = ways.take(self._chosen) if self._notched else ways[0]
        if self._opening is not None:
            self._settle(self._opening, samples)
        else:
            self._powers.append(powers)
            if len(self._powers) == self._review_frames:
                self._review()
        activity = np.sqrt(np.minimum.reduce(powers))
        self.tones(clean, activity)
        return clean, activity

    def _frames(self, seconds: float) -> int:
        return max(1, round(seconds * self._rate / self._size))

    def _system(self) -> System:
        notched = [mains.notches().then(self._drift) for mains in self._mains]
        return side_by_side([self._drift, *notched])

    def _start_from(self, samples: Floats) -> None:
        self._offset: Floats = samples.mean(axis=0)
        self._filter.state[:] = 0

    def _settle(self, opening: list[Floats], samples: Floats) -> None:
        """Fit the hum to the first frames, rather than wait for the notches to learn it.

        The very first are left out, as many boards open with a zero.
        """
        opening.append(samples)
        if len(opening) < self._frames(SETTLE_S):
            return
        self._opening = None
        frames = opening[math.ceil(len(opening) / 5) :] or opening
        heard = np.concatenate(frames)
        if any([mains.tune_to(heard) for mains in self._mains]):  # noqa: C419
            self._filter.retune(self._system())
        self._start_from(heard)
        for frame in frames:
            self._filter(frame - self._offset)
        self._filter.state[len(self._drift.a) :] = 0
        for mains, model in zip(self._mains, self._models, strict=True):
            model[:] = mains.state_after(heard - self._offset)

    def _review(self) -> None:
        powers = np.add.reduce(self._powers) + TINY
        self._powers.clear()
        left = powers[1:] / np.maximum(powers[1:], powers[0])
        self._left += (left - self._left) * min(0.3, self._review_samples / self._rate / EVIDENCE_S)
        if self._review_samples >= 8:
            np.copyto(self._left, left, where=left < PLAINLY_HUMMING)
        if not self._notched and self._left.min() >= HUMMING:
            return
        heard = self._left.min(axis=0) < HUMMING
        self._unheard = np.where(heard, 0, self._unheard + self._review_samples)
        kept = self._choice * (self._unheard / self._rate < KEEP_NOTCH_S)
        self._choice = np.where(heard, self._left.argmin(axis=0) + 1, kept)
        self._chosen = self._plain + self._choice * self._plain.size
        self._notched = bool(self._choice.any())
        self._track(heard / powers[1:])

    def _track(self, trust: Floats) -> None:
        """Move the notches onto the hum as it really is."""
        samples = self._review_samples
        for i, before in enumerate(self._before):
            slip = self._mains[i].slip(before, self._models[i], samples)
            self._slips[i] += slip @ (trust[i] * (self._choice == i + 1))
        self._before = [model.copy() for model in self._models] if self._notched else []
        self._since_retune += samples
        if self._since_retune / self._rate < RETUNE_S:
            return
        errors = np.angle(self._slips) / (2 * np.pi) * self._rate / samples
        # Effort drowns the hum, so what was measured during one counts for less.
        clearness = np.abs(self._slips) + TINY
        self._clearest = np.maximum(clearness, 0.8 * self._clearest)
        errors *= clearness / self._clearest
        self._slips, self._since_retune = [0j for _ in self._mains], 0
        self._waiting -= RETUNE_S
        patient = self._waiting > 0 and self._left.min() > DROWNING
        if np.abs(errors).max() > (URGENT_HZ if patient else CLOSE_ENOUGH_HZ):
            self._waiting = PATIENCE_S
            for mains, error in zip(self._mains, errors, strict=True):
                mains.follow(error)
            self._filter.retune(self._system())

"""Takes offset, drift, mains hum and other steady tones out of raw channels.

Each channel is filtered three ways at once: with no notch, with the 50 Hz notches and with the
60 Hz ones. A notch costs signal and rings after an effort, so a channel uses one only while that
clearly makes it quieter.
"""

import math

import numpy as np
from numpy.typing import NDArray

from myopad.conditioning.frames import SETTLE_S, frame_size, samples_in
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


class _Choice:
    """Which notches one channel uses. On so few numbers, plain Python is quicker than numpy."""

    def __init__(self, rate: float, samples: int) -> None:
        """It is reviewed once in so many samples."""
        self.way = 0  # 0 for no notch
        self.left = [1.0] * len(NOMINAL_HZ)  # the share of the power that each one's notches leave
        self.trust = 0.0  # in the phase of the hum, while that is heard
        self._uptake = min(0.3, samples / rate / EVIDENCE_S)
        self._plainly = PLAINLY_HUMMING if samples >= 8 else 0
        self._unheard, self._kept = 0, KEEP_NOTCH_S * rate / samples  # reviews

    def review(self, powers: list[float]) -> None:
        for i, before in enumerate(self.left):
            left = (powers[i + 1] + TINY) / (max(powers[0], powers[i + 1]) + TINY)
            self.left[i] = left if left < self._plainly else before + (left - before) * self._uptake
        if (least := min(self.left)) < HUMMING:
            self.way, self._unheard = self.left.index(least) + 1, 0
            self.trust = 1 / (powers[self.way] + TINY)
        else:
            self._unheard, self.trust = self._unheard + 1, 0.0
            self.way *= self._unheard < self._kept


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
        self._means = np.eye(1 + len(self._mains)).repeat(self._size, axis=1) / self._size
        self._review_samples = samples_in(REVIEW_S, rate / self._size) * self._size
        self._columns = np.arange(channels)
        self._choices = [_Choice(rate, self._review_samples) for _ in range(channels)]
        self._ways = [0] * channels
        self._chosen = self._plain = np.arange(self._size * channels).reshape(-1, channels)
        self._slips = [0j for _ in self._mains]
        self._clearest: Floats = np.zeros(len(self._mains))
        self._since_retune, self._waiting = 0, 0.0  # samples, and seconds
        self.restart()

    @property
    def hum(self) -> list[float | None]:
        """The mains frequency that each channel is notched for."""
        return [NOMINAL_HZ[way - 1] if way else None for way in self._ways]

    def restart(self) -> None:
        self._opening: list[Floats] | None = []
        self._powers, self._summed = np.zeros((len(self._means), len(self._ways))), 0
        self._before: list[list[complex]] = []
        self._undecided = samples_in(SETTLE_S + EVIDENCE_S, self._rate / self._size)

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
        powers = self._means.dot((ways * ways).reshape(-1, len(self._ways)))
        if self._undecided:
            self._undecided -= 1
            clean = ways[_quietest(powers), :, self._columns].T
        else:
            clean = ways.take(self._chosen)
        if self._opening is not None:
            self._settle(self._opening, samples)
        else:
            self._powers += powers
            self._summed += self._size
            if self._summed == self._review_samples:
                self._review()
        activity = np.sqrt(np.minimum.reduce(powers))
        self.tones(clean, activity)
        return clean, activity

    def _system(self) -> System:
        notched = [mains.notches().then(self._drift) for mains in self._mains]
        return side_by_side([self._drift, *notched])

    def _start_from(self, samples: Floats) -> None:
        self._offset: Floats = np.tile(samples.mean(axis=0), (self._size, 1))
        self._filter.state[:] = 0

    def _settle(self, opening: list[Floats], samples: Floats) -> None:
        """Fit the hum to the first frames, rather than wait for the notches to learn it.

        The very first are left out, as many boards open with a zero.
        """
        opening.append(samples)
        if len(opening) < samples_in(SETTLE_S, self._rate / self._size):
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
            model[:] = mains.state_after(heard - self._offset[0])

    def _review(self) -> None:
        for choice, powers in zip(self._choices, self._powers.T.tolist(), strict=True):
            choice.review(powers)
        self._powers[...] = self._summed = 0
        before, self._ways = self._ways, [choice.way for choice in self._choices]
        if self._ways != before:
            self._chosen = self._plain + np.array(self._ways) * self._plain.size
        if any(before) or any(self._ways):
            self._track()

    def _track(self) -> None:
        """Move the notches onto the hum as it really is."""
        samples, phasors = self._review_samples, list(map(Mains.phasors, self._mains, self._models))
        turns = [mains.advance(samples) for mains in self._mains]
        for column, choice in enumerate(self._choices if self._before else ()):
            if choice.trust:  # the angle of a slip is how far the hum ran ahead of the model
                i = choice.way - 1
                expected = self._before[i][column] * turns[i]
                self._slips[i] += choice.trust * phasors[i][column] * expected.conjugate()
        self._before = phasors if any(self._ways) else []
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
        patient = self._waiting > 0 and min(min(c.left) for c in self._choices) > DROWNING
        if np.abs(errors).max() > (URGENT_HZ if patient else CLOSE_ENOUGH_HZ):
            self._waiting = PATIENCE_S
            for mains, error in zip(self._mains, errors, strict=True):
                mains.follow(error)
            self._filter.retune(self._system())

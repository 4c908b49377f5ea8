"""A model of mains hum: a baseline and one turning phasor for each harmonic."""

import cmath

import numpy as np

from myopad.conditioning.linear import System
from myopad.samples import Floats

NOMINAL_HZ = (50.0, 60.0)
NOTCH_HZ = 4.0
MAX_HARMONIC = 9
SURE_HZ = 0.1
TOLERANCE = 0.04  # a cheap board's clock is off by far more than the grid is


def is_mains(hz: float, rate: float) -> bool:
    """Higher harmonics never stand alone, and at a slow rate they fold onto any pitch."""
    harmonics = _folded(np.outer(NOMINAL_HZ, [1, 2, 3]), rate)
    return bool((abs(harmonics - hz) < NOTCH_HZ / 2).any())


def _folded(hz: Floats, rate: float) -> Floats:
    return np.asarray(abs(hz - rate * np.round(hz / rate)))


class Mains:
    """Its state is [baseline; real parts; imaginary parts]."""

    def __init__(self, nominal: float, rate: float) -> None:
        self.nominal = self.hz = nominal
        self._rate = rate
        count = min(MAX_HARMONIC, int(max(300, 1.8 * rate) / nominal))
        self._width = min(NOTCH_HZ, rate / 60)
        # Phasors that alias onto one pitch cannot be told apart, so the likeliest serves for all.
        ranked = np.r_[0, 1 : count + 1 : 2, 2 : count + 1 : 2]
        folded = _folded(ranked * nominal, rate)
        near = np.tril(np.abs(folded[:, None] - folded) < self._width / 2, -1)
        shared = np.asarray(near.any(axis=1))
        self._harmonics = np.append(1, ranked[2:][~shared[2:]])
        self.order = 1 + 2 * len(self._harmonics)

    def notches(self) -> System:
        """Gives what the model did not predict, and nudges the model towards it."""
        gain = np.zeros((self.order, 1))
        gain[: 1 + len(self._harmonics), 0] = 2 * np.pi * self._width / self._rate
        predict = (gain.T > 0).astype(float)
        turn, level = self.turn(1), 1 - gain.sum() / 2
        return System(
            turn - turn @ gain @ predict, turn @ gain, -level * predict, np.array([[level]])
        )

    def turn(self, samples: float) -> Floats:
        """The matrix that lets the state run on by itself."""
        angles = 2 * np.pi * self._harmonics * self.hz / self._rate * samples
        real = np.arange(1, len(angles) + 1)
        imaginary = real + len(angles)
        turn = np.eye(self.order)
        turn[real, real] = turn[imaginary, imaginary] = np.cos(angles)
        turn[imaginary, real], turn[real, imaginary] = np.sin(angles), -np.sin(angles)
        return turn

    def state_after(self, samples: Floats) -> Floats:
        """The state that best explains these samples, ready for the next one."""
        mean = samples.mean(axis=0)
        state: Floats = np.linalg.lstsq(self._basis(len(samples)), samples - mean, rcond=0.05)[0]
        state[0] += mean
        return state

    def tune_to(self, samples: Floats) -> bool:
        """Take the pitch from a few cycles, if the hum is so strong that they tell it closely."""
        basis, samples = self._basis(len(samples)), samples - samples.mean(axis=0)
        if len(samples) < self.order + 4:
            return False
        real, imaginary = self.state_after(samples)[[1, 1 + len(self._harmonics)]]
        seconds = np.arange(-len(samples), 0)[:, None] / self._rate
        cosine, sine = basis[:, [1]], basis[:, [1 + len(self._harmonics)]]
        per_hz = 2 * np.pi * seconds * (real * sine - imaginary * cosine)
        explain = basis @ np.linalg.pinv(basis, 0.05)
        per_hz, left = per_hz - explain @ per_hz, samples - explain @ samples
        gain, shared = (per_hz**2).sum(axis=0) + 1e-200, (per_hz * left).sum(axis=0)
        doubt = ((left**2).sum(axis=0) - shared**2 / gain + 1e-100) / len(samples) / gain
        if doubt.min() > SURE_HZ**2:
            return False
        self.follow(float((shared / gain)[doubt.argmin()]))
        return True

    def _basis(self, count: int) -> Floats:
        back = np.arange(-count, 0)[:, None]
        angles = 2 * np.pi * self._harmonics * self.hz / self._rate * back
        return np.hstack([np.ones(back.shape), np.cos(angles), -np.sin(angles)])

    def phasors(self, state: Floats) -> list[complex]:
        """The size and phase of each channel's fundamental."""
        return list(map(complex, state[1].tolist(), state[1 + len(self._harmonics)].tolist()))

    def advance(self, samples: int) -> complex:
        """How far the model turns them in this time."""
        return cmath.exp(2j * cmath.pi * self.hz / self._rate * samples)

    def follow(self, error_hz: float) -> None:
        reach = self.nominal * TOLERANCE
        self.hz = min(max(self.hz + error_hz, self.nominal - reach), self.nominal + reach)

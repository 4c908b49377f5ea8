"""What the voice schemes share: a microphone's channel, its latest samples and the room's noise."""

import math
from collections import deque

import numpy as np

from myopad.conditioning.frames import Trace
from myopad.decoders.base import share
from myopad.errors import UserError
from myopad.samples import Floats

SILENCE = -200.0  # decibels
WINDOW_S, WINDOWS = 0.5, 16  # a sound that outlasts these is the room, not a breath


def decibels(power: float) -> float:
    return 10 * math.log10(power) if power > 1e-20 else SILENCE


def microphone(name: str, trace: Trace, slowest: float) -> int:
    """The channel whose loudness changes most."""
    if trace.layout.rate < slowest:
        raise UserError(
            f'"{name}" needs sound at {slowest:g} samples a second or more; add a microphone.'
        )
    return int(trace.raw.std(axis=1).std(axis=0).argmax())


class Window:
    """The latest samples, oldest first."""

    def __init__(self, size: int) -> None:
        self.samples: Floats = np.zeros(size)
        self._empty = True

    def add(self, samples: Floats) -> Floats:
        if self._empty:
            self.samples[:], self._empty = samples.mean(), False
        self.samples = np.concatenate([self.samples[len(samples) :], samples])
        return self.samples


class NoiseFloor:
    """The quietest that the room has lately been, in decibels."""

    def __init__(self, start: float) -> None:
        self.level = self._smooth = start
        self._minima: deque[float] = deque([start], maxlen=WINDOWS)
        self._window_age = 0.0

    def hear(self, loudness: float, dt: float) -> float:
        self._smooth += (loudness - self._smooth) * share(dt, 0.08)
        self._window_age += dt
        if self._window_age >= WINDOW_S:
            self._minima.append(self._smooth)
            self._window_age = 0.0
        self._minima[-1] = min(self._minima[-1], self._smooth)
        self.level = min(self._minima)
        return self.level

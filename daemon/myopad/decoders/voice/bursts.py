"""Cuts sound into bursts, and describes each by the shape of its spectrum."""

from dataclasses import dataclass, field

import numpy as np

from myopad.conditioning.frames import FRAME_S, frame_size
from myopad.decoders.voice.hearing import NoiseFloor, Window, decibels
from myopad.samples import Floats

BANDS_HZ = np.geomspace(220, 7600, 17)
DEPTH = 18.0  # decibels; bands fainter than this below the whole are only the room
ABOVE_ROOM = 12.0
FADED = 22.0  # below its peak, a burst is over
QUIET_S = 0.06
LATEST = 8  # frames


def shape_of(bands: Floats) -> Floats:
    return np.asarray(10 * np.log10(bands / (bands.sum() + 1e-30) + 10 ** (-DEPTH / 10)))


def spectral_distance(shape: Floats, other: Floats) -> float:
    """In decibels, allowing each band to have slid half-way towards its neighbours."""

    def outside(a: Floats, b: Floats) -> Floats:
        padded = np.pad(b, 1, "edge")
        near = np.array([b, (b + padded[:-2]) / 2, (b + padded[2:]) / 2])
        return np.asarray(a - np.clip(a, near.min(axis=0), near.max(axis=0)))

    return float(np.sqrt(np.mean(outside(shape, other) ** 2 + outside(other, shape) ** 2) / 2))


@dataclass
class Burst:
    frames: list[Floats] = field(default_factory=list)  # the first second, as band powers
    latest: list[Floats] = field(default_factory=list)
    peak: float = -np.inf  # decibels
    length: float = 0.0  # seconds
    quiet: float = 0.0

    @property
    def over(self) -> bool:
        return self.quiet >= QUIET_S

    @property
    def shape(self) -> Floats:
        return shape_of(np.add.reduce(self.frames))

    @property
    def ring(self) -> Floats:
        """The shape of what follows its peak: a mouth rings on in a way that a key does not."""
        peak = int(np.add.reduce(self.frames, axis=1).argmax())
        return shape_of(np.add.reduce(self.frames[peak + 1 :] or self.frames[-1:]))

    @property
    def loud_length(self) -> float:
        """How long it would last if it stayed at its peak."""
        powers = np.add.reduce(self.frames, axis=1)
        return FRAME_S * float(powers.sum() / powers.max())


class BurstDetector:
    def __init__(self, rate: float, room: float, faintest: float) -> None:
        size = 2 * frame_size(rate)
        self._window, self._taper = Window(size), np.hanning(size)
        hertz = np.fft.rfftfreq(size, 1 / rate)
        self._bands = (
            np.array([np.interp(hertz, BANDS_HZ, row, 0, 0) for row in np.eye(len(BANDS_HZ))])
            / size**2
        )
        self._floor, self._faintest = NoiseFloor(room), faintest
        self._burst: Burst | None = None
        self.loudness = room

    def hear(self, samples: Floats, dt: float) -> Burst | None:
        """The burst that is under way, or has just ended."""
        window = self._window.add(samples)
        bands = self._bands @ abs(np.fft.rfft((window - window.mean()) * self._taper)) ** 2
        self.loudness = decibels(float(bands.sum()))
        gate = max(self._floor.hear(self.loudness, dt) + ABOVE_ROOM, self._faintest)
        if self._burst is None or self._burst.over:
            self._burst = Burst() if self.loudness > gate else None
        if burst := self._burst:
            burst.peak = max(burst.peak, self.loudness)
            burst.latest = [*burst.latest[1 - LATEST :], bands]
            if self.loudness > max(gate, burst.peak - FADED):
                burst.length += burst.quiet + dt
                burst.quiet = 0.0
                if len(burst.frames) < 100:
                    burst.frames.append(bands)
            else:
                burst.quiet += dt
        return burst

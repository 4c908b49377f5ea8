"""Finds steady tones at any pitch, such as a motor's or a charger's, and notches them out."""

import math
from dataclasses import dataclass

import numpy as np

from myopad.conditioning.frames import frame_size
from myopad.conditioning.linear import FrameFilter, notch
from myopad.conditioning.mains import NOTCH_HZ
from myopad.samples import Floats

LISTEN_S, REVIEW_S = 1.0, 0.25
DOMINANT = 0.45  # of a channel's power, within 2 Hz of one pitch; a muscle's is spread over 100 Hz
LOWEST_HZ = 25  # slower swings are movement, and pass by themselves
MOST_TONES = 3
KEEP_S = 20.0  # an effort hides a tone that is still there


@dataclass
class _Tone:
    hz: float
    notch: FrameFilter
    unheard: float = 0.0
    size: float = 0.0  # its RMS, when it was last heard
    before: float = 0.0  # the power that went in and came out since the last review
    after: float = 0.0


class Tones:
    def __init__(self, rate: float, channels: int) -> None:
        self._rate, self._size = rate, frame_size(rate)
        self._every = max(1, round(REVIEW_S * rate / self._size))
        self._heard = np.zeros((self._size * self._every * round(LISTEN_S / REVIEW_S), channels))
        self._taper = np.hanning(len(self._heard))
        self._recent: list[Floats] = []
        self._tones: dict[int, list[_Tone]] = {}
        self._suspects = np.zeros(channels, dtype=np.intp)

    def heard(self, column: int, least: float) -> list[float]:
        """The pitches that lately made most of a channel's power, with at least this RMS."""
        tones = self._tones.get(column, ())
        return [t.hz for t in tones if t.unheard < 3 * LISTEN_S and t.size > least]

    def __call__(self, clean: Floats, activity: Floats) -> None:
        """Changes a frame's samples and RMS in place."""
        for column, tones in self._tones.items():
            samples = clean[:, column : column + 1]
            power = float(np.vdot(samples, samples))
            for tone in tones:
                tone.before += power
                samples[:] = tone.notch(samples)[0]
                power = float(np.vdot(samples, samples))
                tone.after += power
            activity[column] = min(activity[column], math.sqrt(power / self._size))
        self._recent.append(clean)
        if len(self._recent) == self._every:
            self._heard = np.concatenate([self._heard[self._size * self._every :], *self._recent])
            self._recent.clear()
            self._forget()
            self._listen()

    def _forget(self) -> None:
        for column, tones in list(self._tones.items()):
            for tone in tones:
                working = tone.after < (1 - DOMINANT) * tone.before
                tone.unheard = 0 if working else tone.unheard + REVIEW_S
                if working:
                    tone.size = math.sqrt((tone.before - tone.after) / self._size / self._every)
                tone.before = tone.after = 0.0
            tones[:] = [tone for tone in tones if tone.unheard < KEEP_S]
            if not tones:
                del self._tones[column]

    def _listen(self) -> None:
        spectrum = np.fft.rfft(self._heard.T * self._taper)
        power = (spectrum.real * spectrum.real + spectrum.imag * spectrum.imag).T
        if (5 * power.max(axis=0) <= DOMINANT * power.sum(axis=0)).all():  # no five bins can do it
            self._suspects.fill(0)
            return
        near = np.clip(power.argmax(axis=0) + np.arange(-2, 3)[:, None], 0, len(power) - 1)
        line = np.take_along_axis(power, near, axis=0)
        peaks = near[2] * (line.sum(axis=0) > DOMINANT * power.sum(axis=0))
        bin_hz = self._rate / len(self._taper)
        steady = (peaks * bin_hz > LOWEST_HZ) & (abs(peaks - self._suspects) <= 1)
        self._suspects = peaks
        for column in np.flatnonzero(steady).tolist():
            hz = float(np.average(near[:, column], weights=line[:, column])) * bin_hz
            tones = self._tones.setdefault(column, [])
            if len(tones) == MOST_TONES:
                tones.remove(max(tones, key=lambda tone: tone.unheard))
            tones.append(_Tone(hz, FrameFilter(notch(hz, NOTCH_HZ, self._rate), self._size, 1)))
            self._suspects[column] = 0
            self._heard[:, column] = 0  # so that the same tone is not found again

"""A hummed note as an axis: the player's low note is -1, and the high note is 1."""

import math
from collections import deque
from collections.abc import Sequence
from typing import Annotated

import numpy as np
from msgspec import Meta, Struct

from myopad.conditioning.frames import Frame, Trace, Traits, samples_in
from myopad.decoders.base import (
    Cue,
    Decoder,
    Fitted,
    Meter,
    Quality,
    Scheme,
    Shape,
    Verdict,
    clamp,
    require_channels,
)
from myopad.decoders.cues import is_cued, require_cues
from myopad.decoders.voice.hearing import Window, decibels, microphone
from myopad.errors import UserError
from myopad.samples import Floats, Sense

LOWEST_HZ, HIGHEST_HZ = 70, 900
WINDOW_S, WORKING_RATE, SLOWEST_RATE = 0.045, 12_000, 4000
PERIODIC, VOICED = 0.12, 0.3  # how unlike itself the signal may be, one period on
QUIETER = 22.0  # decibels below the calibrated hum that still count
LEAST_SEMITONES, GOOD_SEMITONES = 2, 5
CUES = [Cue("low", "Hum a low note", 2500, 1500, 2), Cue("high", "Hum a high note", 2.5, 1.5, 2)]


def pitch_of(samples: Floats, rate: float) -> float | None:
    """In hertz, by de Cheveigné and Kawahara's YIN method; None when there is no clear note."""
    group = max(1, int(rate // WORKING_RATE))
    x = samples[len(samples) % group :].reshape(-1, group).mean(axis=1) - samples.mean()
    rate, longest = rate / group, int(rate / group / LOWEST_HZ) + 2
    width, size = len(x) - longest, 1 << len(x).bit_length()
    alike = np.fft.irfft(np.fft.rfft(x, size) * np.fft.rfft(x[:width], size).conj())[:longest]
    energy = np.append(0, np.cumsum(x * x))
    unlike = energy[width] + energy[width:-1] - energy[:longest] - 2 * alike
    relative = unlike * np.arange(longest) / np.maximum(np.cumsum(unlike), 1e-30)
    middle = relative[1:-1]
    dips = 1 + np.flatnonzero(
        (middle < relative[:-2]) & (middle <= relative[2:]) & (middle < VOICED)
    )
    dips = dips[dips >= int(rate / HIGHEST_HZ)]
    if not len(dips):
        return None
    lag = int(dips[relative[dips] <= relative[dips].min() + PERIODIC][0])
    before, at, after = unlike[lag - 1 : lag + 2].tolist()
    return rate / (lag + clamp((before - after) / (2 * (before + after - 2 * at) or 1), -1, 1))


class PitchFit(Struct, frozen=True):
    low: Annotated[float, Meta(gt=0)]  # hertz
    high: float
    loudness: float  # decibels

    def __post_init__(self) -> None:
        if self.high <= self.low:
            raise ValueError("the high note must lie above the low one")


class Pitch(Scheme, tag="pitch", frozen=True, kw_only=True):
    """A hum or a sung note, from low to high. Silence is the centre."""

    fit_type = PitchFit
    sense = Sense.UNKNOWN

    def parts(self) -> dict[str, Shape]:
        return {"": Shape.AXIS}

    def cues(self, name: str) -> list[Cue]:
        return CUES

    def fit(self, name: str, trace: Trace) -> Fitted:
        column = microphone(name, trace, SLOWEST_RATE)
        ends = np.arange(5, len(trace.t), 5)
        pieces = [trace.raw[end - 5 : end, :, column].ravel() for end in ends]
        loudness = np.array([decibels(float(piece.var())) for piece in pieces])
        notes = np.array([pitch_of(piece, trace.layout.rate) or 0 for piece in pieces])
        sung = (notes > 0) & (loudness > loudness[notes > 0].max(initial=-np.inf) - QUIETER)
        groups, shares = [sung, sung], (0.05, 0.95)
        if is_cued(trace):
            cues = require_cues(name, trace, ("low", "high"))[ends]
            groups, shares = [sung & (cues == "low"), sung & (cues == "high")], (0.5, 0.5)
        if min(group.sum() for group in groups) < 4:
            raise UserError(f'No steady note was heard for "{name}"; hum closer to the microphone.')
        low, high = (float(np.quantile(notes[g], q)) for g, q in zip(groups, shares, strict=True))
        semitones = 12 * math.log2(high / low)
        if semitones < LEAST_SEMITONES:
            raise UserError(f'The two notes for "{name}" are alike; hum one lower and one higher.')
        verdict = Verdict.GOOD if semitones >= GOOD_SEMITONES else Verdict.FAIR
        fit = PitchFit(low, high, min(float(np.median(loudness[group])) for group in groups))
        return Fitted(
            fit, [column], Quality(verdict, f"The notes are {semitones:.0f} semitones apart.")
        )

    def decoder(self, fit: PitchFit, rate: float, traits: Sequence[Traits]) -> Decoder:
        require_channels(traits, 1)
        if rate < SLOWEST_RATE:
            raise UserError("Pitch needs a microphone; choose one as the source.")
        return PitchDecoder(fit, rate)


class PitchDecoder(Decoder):
    def __init__(self, fit: PitchFit, rate: float) -> None:
        self._fit, self._rate = fit, rate
        self.reset()

    def reset(self) -> None:
        self._window = Window(samples_in(WINDOW_S, self._rate))
        self._notes: deque[float | None] = deque([None] * 5, maxlen=5)
        self._value = 0.0

    def step(self, frame: Frame) -> Sequence[float]:
        fit, samples = self._fit, self._window.add(frame.raw[:, 0])
        loud = decibels(float(samples.var())) > fit.loudness - QUIETER
        self._notes.append(pitch_of(samples, self._rate) if loud else None)
        notes = sorted(filter(None, self._notes))  # the median drops a slip of an octave
        self._value = 0.0
        if len(notes) >= 3:
            height = math.log(notes[len(notes) // 2] / fit.low) / math.log(fit.high / fit.low)
            self._value = clamp(2 * height - 1, -1, 1)
        return [self._value]

    def meter(self) -> Meter:
        return Meter(abs(self._value))

"""Graded effort, as a share of a seven-second contraction (Troka and others)."""

import math
from collections import deque
from collections.abc import Sequence
from typing import Annotated, Literal

import numpy as np
from msgspec import Meta, Struct, structs

from myopad.conditioning.frames import SETTLE_S, Frame, Kind, Trace, Traits, frame_size
from myopad.conditioning.randomness import MuscleGate
from myopad.decoders.base import (
    SIGNAL_LOST,
    Cue,
    CueName,
    Decoder,
    Fitted,
    Meter,
    Prompt,
    Scheme,
    Shape,
    clamp,
    require_channels,
    share,
)
from myopad.decoders.cues import frames_in
from myopad.decoders.muscle import find_muscle, spread_of
from myopad.samples import Floats

WINDOW_S = 0.12
LAG_S = 0.06
UNREPEATABLE = 0.25


class EffortFit(Struct, frozen=True):
    quiet: float  # the level that rest stays under
    mean: float
    maximum: float

    def __post_init__(self) -> None:
        if not self.quiet < self.mean <= self.maximum:
            raise ValueError("effort must lie above rest")


class Effort(Scheme, tag="effort", frozen=True, kw_only=True):
    """How hard one muscle works, for a trigger or half an axis."""

    fit_type = EffortFit

    reference: Annotated[
        Literal["maximum", "mean"],
        Meta(
            description="Which part of the calibrated effort counts as full; mean is less tiring."
        ),
    ] = "maximum"
    cue: CueName = ""
    prompt: Prompt = ""

    def parts(self) -> dict[str, Shape]:
        return {"": Shape.LEVEL}

    def cues(self, name: str) -> list[Cue]:
        return [Cue(self.cue or name, self.prompt or "Squeeze firmly, and keep it up", 7.0, 4.0)]

    def refresh_cues(self, name: str) -> list[Cue]:
        return [structs.replace(self.cues(name)[0], hold=3.0, rest=1.0, repeats=1)]

    def fit(self, name: str, trace: Trace) -> Fitted:
        muscle = find_muscle(name, self.cues(name)[0].name, trace, trace.activity)
        level = _windowed(trace, muscle.level, trace.traits[muscle.column])
        means = [float(level[span].mean()) for span in muscle.spans.efforts]
        peaks = [float(level[span].max()) for span in muscle.spans.efforts]
        mean = max(float(np.mean(means)), muscle.rest + muscle.noise / 2)
        loudest = float(np.quantile(level[muscle.spans.rest], 0.95)) - muscle.rest
        range_ = mean - muscle.rest
        quiet = muscle.rest + clamp(1.5 * loudest, 0.04 * range_, 0.4 * range_)
        spread = spread_of(
            [v - muscle.rest for v in (means if self.reference == "mean" else peaks)]
        )
        quality = structs.replace(muscle.quality(), spread=spread)
        if spread and spread > UNREPEATABLE:
            quality.advice.append("The tries differ a lot; another movement may repeat better.")
        return Fitted(
            EffortFit(quiet, mean, max(float(np.mean(peaks)), mean)), [muscle.column], quality
        )

    def decoder(self, fit: EffortFit, rate: float, traits: Sequence[Traits]) -> Decoder:
        require_channels(traits, 1)
        return EffortDecoder(fit.quiet, getattr(fit, self.reference), rate, traits[0])


def _windowed(trace: Trace, level: Floats, traits: Traits) -> Floats:
    size, power = frames_in(trace, WINDOW_S), 2 if traits.kind is Kind.RAW else 1
    means = np.convolve(np.pad(level**power, (size - 1, 0), "edge"), np.ones(size) / size, "valid")
    return np.asarray(means ** (1 / power))


class EffortDecoder(Decoder):
    def __init__(self, quiet: float, full: float, rate: float, traits: Traits) -> None:
        self._quiet, self._full, self._raw = quiet, full, traits.kind is Kind.RAW
        self._recent: deque[float] = deque(maxlen=max(1, round(WINDOW_S * rate / frame_size(rate))))
        self._gate = MuscleGate(rate, [traits], [quiet / 2])
        self.reset()

    def reset(self) -> None:
        self._gate.reset()
        self._recent.clear()
        self._level = self._age = 0.0

    def step(self, frame: Frame) -> Sequence[float]:
        self.trouble = None if frame.good[0] else SIGNAL_LOST
        if self.trouble:
            self.reset()
        self._age += frame.dt
        if self._age > SETTLE_S and not self.trouble:
            self._recent.append(float(self._gate(frame)[0]))
        if len(self._recent) == self._recent.maxlen:
            count = len(self._recent)
            now = (
                math.hypot(*self._recent) / math.sqrt(count)
                if self._raw
                else sum(self._recent) / count
            )
            level = (now - self._quiet) / (self._full - self._quiet)
            self._level += (level - self._level) * share(frame.dt, LAG_S)
        return [clamp(self._level, 0, 1)]

    def meter(self) -> Meter:
        return Meter(self._level)

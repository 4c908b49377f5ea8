"""How loud the player is, above the room's noise as it is now."""

from collections.abc import Sequence

import numpy as np
from msgspec import Struct

from myopad.conditioning.frames import Frame, Trace, Traits
from myopad.decoders.base import (
    Cue,
    CueName,
    Decoder,
    Fitted,
    Meter,
    Prompt,
    Quality,
    Scheme,
    Shape,
    Verdict,
    clamp,
    require_channels,
    share,
)
from myopad.decoders.cues import cued_rest, is_cued, require_cues, smoothed
from myopad.decoders.voice.hearing import NoiseFloor, decibels, microphone
from myopad.errors import UserError
from myopad.samples import Sense

SLOWEST_RATE = 2000
RANGE = 24.0  # decibels below the calibrated voice that still count
ABOVE_ROOM = 6.0
LEAST, GOOD = 10.0, 20.0  # of the voice over the room
LAG_S = 0.035


class LoudnessFit(Struct, frozen=True):
    room: float  # decibels
    voice: float


class Loudness(Scheme, tag="loudness", frozen=True, kw_only=True):
    """Any sound that the player can make."""

    fit_type = LoudnessFit
    sense = Sense.UNKNOWN

    cue: CueName = ""
    prompt: Prompt = ""

    def parts(self) -> dict[str, Shape]:
        return {"": Shape.LEVEL}

    def cues(self, name: str) -> list[Cue]:
        return [Cue(self.cue or name, self.prompt or 'Say "aah"', 2.0, 2.0)]

    def fit(self, name: str, trace: Trace) -> Fitted:
        column = microphone(name, trace, SLOWEST_RATE)
        level = smoothed(
            trace, np.array([decibels(p) for p in trace.raw[:, :, column].var(axis=1)]), 0.03
        )
        room, asked = float(np.quantile(level, 0.15)), level
        if is_cued(trace):
            cue = self.cues(name)[0].name
            asked, rest = level[require_cues(name, trace, [cue]) == cue], cued_rest(trace)
            room = float(np.median(level[rest])) if rest.any() else room
        voice = float(np.quantile(asked[asked >= asked.max() - RANGE], 0.7))
        if voice - room < LEAST:
            raise UserError(f'"{name}" is hardly louder than the room; move the microphone closer.')
        clear = voice - room >= GOOD
        quality = Quality(
            Verdict.GOOD if clear else Verdict.FAIR,
            "The voice stands well clear of the room." if clear else "The room is nearly as loud.",
            [] if clear else ["Move the microphone closer, or play the game through headphones."],
            10 ** (min(voice - room, 60) / 20),
        )
        return Fitted(LoudnessFit(room, voice), [column], quality)

    def decoder(self, fit: LoudnessFit, rate: float, traits: Sequence[Traits]) -> Decoder:
        require_channels(traits, 1)
        return LoudnessDecoder(fit)


class LoudnessDecoder(Decoder):
    def __init__(self, fit: LoudnessFit) -> None:
        self._voice, self._floor = fit.voice, NoiseFloor(fit.room)
        self.reset()

    def reset(self) -> None:
        self._level = -0.2

    def step(self, frame: Frame) -> Sequence[float]:
        loudness = decibels(float(frame.raw.var()))
        quiet = max(self._floor.hear(loudness, frame.dt) + ABOVE_ROOM, self._voice - RANGE)
        level = (loudness - quiet) / max(self._voice - quiet, ABOVE_ROOM)
        self._level += (clamp(level, -0.2, 1.1) - self._level) * share(frame.dt, LAG_S)
        return [clamp(self._level, 0, 1)]

    def meter(self) -> Meter:
        return Meter(max(self._level, 0))

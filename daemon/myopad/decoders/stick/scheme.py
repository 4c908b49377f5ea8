"""The stick's options, and its fit."""

import math
from collections.abc import Sequence
from functools import partial
from typing import Annotated, Literal

import numpy as np
from msgspec import Meta, Struct, structs

from myopad.conditioning.frames import Flags, Kind, Trace, Traits
from myopad.decoders.armband import naming_the_dead
from myopad.decoders.base import (
    Cue,
    Decoder,
    Fitted,
    Quality,
    Scheme,
    Shape,
    Verdict,
    require_channels,
)
from myopad.decoders.confusion import judge, played
from myopad.decoders.cues import require_cues
from myopad.decoders.learned.carrying import Band, Past, carried
from myopad.decoders.learned.patterns import (
    DIRECTIONS,
    EACH,
    Patterns,
    check_covariances,
    learn_patterns,
    opening_rest,
    packed,
    unpacked,
)
from myopad.decoders.learned.sharing import Sharing
from myopad.decoders.learned.steps import Steps
from myopad.decoders.learned.tries import find_tries
from myopad.decoders.learned.usual import Usual
from myopad.decoders.muscle import look_alike
from myopad.decoders.noise import EVEN, Evenness, NoiseTest
from myopad.decoders.stick.channels import FEWEST_CHANNELS, Responses, stick_columns
from myopad.decoders.stick.decoder import StickDecoder
from myopad.decoders.stick.gestures import COMBINED, COMBINED_CUES, CUES, GESTURES
from myopad.decoders.stick.synergy import Synergies, SynergyDecoder, fit_synergies
from myopad.errors import UserError
from myopad.samples import REST, Floats

SLOWEST_RATE = 100
LEAST_SEPARATION = 1.5


class StickFit(Struct, frozen=True):
    synergies: Synergies
    floor: list[Annotated[float, Meta(gt=0)]]  # empty, with no patterns, for envelope sensors
    patterns: list[float]
    together: list[float] = []  # empty without combined cues
    usual: Usual | None = None  # from the first refresh on

    def learned(self) -> Patterns:
        untaught = [0.0] * DIRECTIONS * math.comb(len(self.floor) + 1, 2)
        count = 1 + EACH * len(GESTURES) + DIRECTIONS
        return unpacked(self.patterns + (self.together or untaught), self.floor, count)

    def noise_test(self, traits: Sequence[Traits], live: list[int]) -> NoiseTest:
        if self.floor:
            return Sharing(self.learned(), np.array(self.floor), live)
        rest, alone = np.array(self.synergies.rest), self.synergies.gestures()
        gestures = np.vstack([alone, alone + alone[[1, 2, 3, 0, 4]]])
        return Evenness(rest, traits, gestures, EVEN if self.synergies.lifts else EVEN / 2)

    def __post_init__(self) -> None:
        size, synergies = len(self.synergies.rest), self.synergies
        tables = synergies.matrix, synergies.lifts or synergies.matrix, synergies.overlap
        if [np.shape(table) for table in tables] != [(5, size), (5, size), (5, 5)]:
            raise ValueError("the synergies have the wrong shape")
        if self.floor and len(self.floor) != size:
            raise ValueError("the patterns have the wrong shape")
        if self.floor:
            check_covariances(self.learned(), self.floor)
        if self.floor and self.usual:
            self.usual.check(self.learned(), self.floor)


class Stick(Scheme, tag="stick", frozen=True, kw_only=True):
    """Wrist bends as a joystick, and a fist as a button."""

    fit_type = StickFit
    takes_back = True

    steadiness: Annotated[
        float, Meta(ge=0, le=1, description="From 0, quickest, to 1, steadiest.")
    ] = 0.5
    method: Annotated[
        Literal["filter", "synergy"],
        Meta(description="Envelope sensors always use the synergy matrix."),
    ] = "filter"
    tries: Annotated[
        int, Meta(ge=1, le=4, description="How often calibration asks for each movement, at most.")
    ] = 4
    together: Annotated[
        bool, Meta(description="Calibration also asks for each bend with a fist.")
    ] = False

    def parts(self) -> dict[str, Shape]:
        return {"x": Shape.AXIS, "y": Shape.AXIS, "fist": Shape.SWITCH}

    def cues(self, name: str) -> list[Cue]:
        asked = CUES + COMBINED_CUES if self.together else CUES
        return [structs.replace(cue, repeats=self.tries) for cue in asked]

    def refresh_cues(self, name: str) -> list[Cue]:
        return [Cue(cue.name, cue.prompt, 1.8, 0.7, 1, cue.target) for cue in CUES]

    def fit(self, name: str, trace: Trace) -> Fitted:
        return self._fitted(name, trace, None, [])

    def refresh(self, name: str, fit: StickFit, trace: Trace) -> Fitted:
        return self._fitted(name, trace, fit, [*range(len(trace.traits))])

    def refresh_among(self, name: str, fit: StickFit, trace: Trace, had: list[int]) -> Fitted:
        return self._fitted(name, trace, fit, had)

    def decoder(self, fit: StickFit, rate: float, traits: Sequence[Traits]) -> Decoder:
        require_channels(traits, len(fit.synergies.rest))
        caution = 6 ** (self.steadiness - 0.5)
        if self.method == "synergy" or not fit.floor:
            return SynergyDecoder(fit.synergies, caution, partial(fit.noise_test, traits))
        return StickDecoder(fit.learned(), np.array(fit.floor), rate, caution)

    def _fitted(self, name: str, trace: Trace, earlier: StickFit | None, had: list[int]) -> Fitted:
        cues = require_cues(name, trace, GESTURES)
        columns = stick_columns(name, trace)
        whole, trace = trace, trace.pick(columns)
        steps = Steps.of(trace, cues)
        tries = [find_tries(steps, gesture) for gesture in (*GESTURES, *COMBINED)]
        raw = trace.layout.rate >= SLOWEST_RATE and all(t.kind is Kind.RAW for t in trace.traits)
        if raw and not all(tries[: len(GESTURES)]):
            raise UserError(f'The cues for "{name}" are too short; show each for a second or more.')
        fit, today, doubt = StickFit(fit_synergies(trace), [], []), None, None
        if raw:
            patterns = learn_patterns(steps, tries, opening_rest(steps, tries), DIRECTIONS)
            if earlier and earlier.floor:
                band = Band(len(whole.traits), columns, steps.floor)
                past = Past.of(earlier.learned(), earlier.usual, earlier.floor, had, band.channels)
                (today,), doubt = carried([past], [patterns], GESTURES, band)
                patterns = today.patterns
            alone = packed(patterns.stacked()[: -len(COMBINED)])
            together = packed(patterns.together) if patterns.together.any() else []
            fit = StickFit(fit.synergies, steps.floor.tolist(), alone, together)
        quality = self._quality(name, trace, fit)
        if today:
            sound = quality.verdict is not Verdict.POOR
            fit = structs.replace(fit, usual=today.taught if sound else today.untaught)
        quality = naming_the_dead(quality, whole, FEWEST_CHANNELS, "refresh")
        return Fitted(fit, columns, quality, doubt)

    def _quality(self, name: str, trace: Trace, fit: StickFit) -> Quality:
        responses = Responses.of(trace)
        if responses.separation < LEAST_SEPARATION:
            raise look_alike(name)
        decoder = self.decoder(fit, trace.layout.rate, trace.traits)
        combined = [cue for cue in COMBINED if fit.together and cue in responses.lifts]
        heard = {
            cue: _meanings(played(decoder, trace, cue)) for cue in (REST, *GESTURES, *combined)
        }
        bars = (
            np.array(fit.synergies.matrix) * responses.noise * abs(responses.gestures).max(axis=0)
        )
        bars /= np.maximum(bars.max(axis=1, keepdims=True), 1e-12)
        quality = judge(name, heard, responses.separation, responses.twins())
        return structs.replace(
            quality, synergies=dict(zip(GESTURES, bars.round(2).tolist(), strict=True))
        )


def _meanings(values: Floats) -> dict[str, Flags]:
    x, y, fist = values.reshape(-1, 3).T
    way = np.array([x, y, -x, -y, np.full(len(x), 0.2)]).argmax(axis=0)
    names = np.array([[*GESTURES[:4], REST], [*COMBINED, GESTURES[4]]])[fist.astype(int), way]
    return {cue: names == cue for cue in (*GESTURES, *COMBINED, REST)}

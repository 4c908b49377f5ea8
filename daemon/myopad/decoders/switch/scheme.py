"""The switch's options and cues."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Literal

import numpy as np
from msgspec import Meta, structs

from myopad.conditioning.frames import Kind, Trace, Traits
from myopad.decoders.base import (
    Cue,
    CueName,
    Fitted,
    Prompt,
    Scheme,
    Shape,
    check_thresholds,
    clamp,
    require_channels,
)
from myopad.decoders.cues import cued_efforts, flags_of, working_columns
from myopad.decoders.leaks import find_crosstalk
from myopad.decoders.muscle import GOOD_SEPARATION, Muscle, find_muscle
from myopad.decoders.switch.decoder import SwitchDecoder
from myopad.decoders.switch.fit import SwitchFit, fit_switch
from myopad.decoders.switch.strength import BANDS, strengths
from myopad.decoders.switch.validation import FAINTEST, rated, validate, with_warnings
from myopad.errors import UserError
from myopad.samples import Floats

USUAL_CUES = {"arm": "squeeze", "jaw": "bite", "arm_2": "squeeze_2"}
USUAL_PROMPTS = {"squeeze": "Squeeze", "bite": "Bite down", "squeeze_2": "Player 2: squeeze"}


class Switch(Scheme, tag="switch", frozen=True, kw_only=True):
    """One muscle as a button: on while it is tense."""

    fit_type = SwitchFit

    cue: CueName = ""
    prompt: Prompt = ""
    levels: Annotated[
        tuple[Literal["light", "strong"], ...],
        Meta(max_length=2, description="Tell a light effort from a strong one."),
    ] = ()

    def parts(self) -> dict[str, Shape]:
        return dict.fromkeys(("", "light", "strong") if self.levels else ("",), Shape.SWITCH)

    def cues(self, name: str) -> list[Cue]:
        cue = self.cue or USUAL_CUES.get(name, name)
        usual = f"Tense: {cue.replace('_', ' ')}"
        if self.player > 1:
            usual = f"Player 2: tense {cue.removesuffix('_2').replace('_', ' ')}"
        prompt = self.prompt or USUAL_PROMPTS.get(cue, usual)
        if not self.levels:
            return [Cue(cue, prompt)]
        return [Cue(cue, f"{prompt}, hard"), Cue(f"{cue}_light", f"{prompt}, gently")]

    def fit(self, name: str, trace: Trace) -> Fitted:
        return self._fit(name, trace, BANDS)

    def _fit(self, name: str, trace: Trace, bands: Sequence[int]) -> Fitted:
        cue = self.cues(name)[0].name
        band, levels, muscle = _clearest(name, cue, trace, bands)
        gentle = flags_of(cued_efforts(trace, muscle.level, f"{cue}_light"), len(trace.t))
        light = float(np.median(muscle.scaled(muscle.steady[gentle]))) if gentle.any() else None
        others = [column for column in working_columns(trace) if column != muscle.column]
        own, spans = (cue, f"{cue}_light"), muscle.spans
        crosstalk = find_crosstalk(
            trace, levels, muscle.column, others, own, spans.rest, spans.effort
        )
        fit = fit_switch(trace, muscle, None if light is None else clamp(light, 0.1, 0.8))
        fit = structs.replace(fit, leaks=tuple(crosstalk.leaks.values()), band=band)
        columns = [muscle.column, *crosstalk.leaks]
        trace = trace.pick(columns)
        decoder = SwitchDecoder(fit, trace.layout.rate, trace.traits, two_levels=False)
        answer = validate(decoder, trace, muscle, own)
        quality = rated(name, cue, trace, muscle, fit, answer)
        return Fitted(fit, columns, with_warnings(quality, fit, light, crosstalk))

    def refresh(self, name: str, fit: SwitchFit, trace: Trace) -> Fitted:
        """Cross-talk is kept as it was, unless the other muscles were asked for again."""
        fitted = self._fit(name, trace, [fit.band] if fit.leaks else BANDS)
        if fitted.quality.crosstalk or fitted.columns[0] != 0:
            return fitted
        kept = structs.replace(fitted.fit, leaks=fit.leaks)
        return Fitted(kept, range(len(trace.traits)), fitted.quality)

    def decoder(self, fit: SwitchFit, rate: float, traits: Sequence[Traits]) -> SwitchDecoder:
        require_channels(traits, 1 + len(fit.leaks))
        return SwitchDecoder(fit, rate, traits, bool(self.levels))

    def tuned(self, fit: SwitchFit, thresholds: Mapping[str, float]) -> SwitchFit:
        """The other thresholds give way, so that the three stay in order."""
        check_thresholds(thresholds, ("press", "release", "strong"))
        press = thresholds.get("press", fit.press)
        release = thresholds.get("release", fit.release * press / fit.press)
        strong = max(thresholds.get("strong", fit.strong), 1.1 * press)
        release, sharp = min(release, 0.9 * press), fit.sharp * press / fit.press
        return structs.replace(fit, press=press, release=release, strong=strong, sharp=sharp)


def _clearest(
    name: str, cue: str, trace: Trace, bands: Sequence[int]
) -> tuple[int, Floats, Muscle]:
    """The first band in which the effort is plain, or else the best. Envelopes have just one."""
    found, refusals = [], []
    for band in bands if any(each.kind is Kind.RAW for each in trace.traits) else bands[:1]:
        levels = strengths(trace, band)
        try:
            found.append((band, levels, find_muscle(name, cue, trace, levels, FAINTEST)))
        except UserError as error:
            refusals.append(error)
        if found and found[-1][2].separation >= GOOD_SEPARATION:
            break
    if not found:
        raise refusals[0]
    return max(found, key=lambda each: each[2].separation)

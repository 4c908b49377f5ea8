"""The switch's options and cues."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np
from msgspec import structs

from myopad.conditioning.frames import Kind, Trace, Traits
from myopad.decoders.base import (
    LEVEL,
    Answer,
    Cue,
    CueName,
    Fitted,
    Levels,
    Prompt,
    Quality,
    Scheme,
    Shape,
    check_thresholds,
    clamp,
    require_channels,
)
from myopad.decoders.cues import cued_efforts, flags_of, working_columns
from myopad.decoders.leaks import find_crosstalk
from myopad.decoders.muscle import Muscle, find_muscles, unplayable
from myopad.decoders.switch.decoder import SwitchDecoder
from myopad.decoders.switch.fit import SwitchFit, fit_switch
from myopad.decoders.switch.strength import Strength
from myopad.decoders.switch.validation import (
    FAINTEST,
    GOOD,
    rated,
    validate,
    validate_levels,
    with_warnings,
)
from myopad.decoders.switch.whitening import whitening_taps
from myopad.errors import UserError
from myopad.samples import Floats

LIGHT = "_light"  # ends the cue of a gentle effort
USUAL_CUES = {"arm": "squeeze", "jaw": "bite", "arm_2": "squeeze_2"}
USUAL_PROMPTS = {"squeeze": "Squeeze", "bite": "Bite down", "squeeze_2": "Player 2: squeeze"}


class Switch(Scheme, tag="switch", frozen=True, kw_only=True):
    """One muscle as a button: on while it is tense."""

    fit_type = SwitchFit

    cue: CueName = ""
    prompt: Prompt = ""
    levels: Levels = ()

    def parts(self) -> dict[str, Shape]:
        switches = ("", "light", "strong") if self.levels else ("",)
        return dict.fromkeys(switches, Shape.SWITCH) | {LEVEL: Shape.LEVEL}

    def cues(self, name: str) -> list[Cue]:
        cue = self.cue or USUAL_CUES.get(name, name)
        usual = f"Tense: {cue.replace('_', ' ')}"
        if self.player > 1:
            usual = f"Player 2: tense {cue.removesuffix('_2').replace('_', ' ')}"
        prompt = self.prompt or USUAL_PROMPTS.get(cue, usual)
        if not self.levels:
            return [Cue(cue, prompt)]
        return [Cue(cue, f"{prompt}, hard"), Cue(cue + LIGHT, f"{prompt}, gently")]

    def fit(self, name: str, trace: Trace) -> Fitted:
        """The channel that stands out most may not be the one that shows every effort."""
        cue, levels = self.cues(name)[0].name, Strength(trace.layout.rate, trace.traits).of(trace)
        muscles, fits = find_muscles(name, cue, trace, levels, FAINTEST), []
        for muscle in muscles:
            with suppress(UserError):
                fits.append(self._fit(name, cue, trace, levels, muscle))
                if fits[-1].quality.answers[cue].sure >= GOOD:
                    break
        if not fits:
            raise unplayable(name, trace, levels[:, [muscle.column for muscle in muscles]])
        return max(fits, key=lambda each: each.quality.merit)

    def _fit(self, name: str, cue: str, trace: Trace, levels: Floats, muscle: Muscle) -> Fitted:
        column = muscle.column
        taps = whitening_taps(trace, muscle) if trace.traits[column].kind is Kind.RAW else ()
        if taps:
            levels = Strength(trace.layout.rate, trace.traits, taps).of(trace)
            found = find_muscles(name, cue, trace.pick([column]), levels[:, [column]], FAINTEST)
            muscle = replace(found[0], column=column)
        gentle_tries = cued_efforts(trace, muscle.level, cue + LIGHT)
        gentle = flags_of(gentle_tries, len(trace.t))
        light = float(np.median(muscle.scaled(muscle.steady[gentle]))) if gentle.any() else None
        others = [each for each in working_columns(trace) if each != column]
        own, spans = (cue, cue + LIGHT), muscle.spans
        crosstalk = find_crosstalk(trace, levels, column, others, own, spans.rest, spans.effort)
        fit = fit_switch(trace, muscle, None if light is None else clamp(light, 0.1, 0.8))
        fit = structs.replace(fit, leaks=tuple(crosstalk.leaks.values()), taps=taps)
        columns = [column, *crosstalk.leaks]
        trace = trace.pick(columns)
        decoder = SwitchDecoder(fit, trace.layout.rate, trace.traits, two_levels=False)
        quality = rated(name, cue, trace, muscle, validate(decoder, trace, muscle, own))
        apart = None
        if gentle_tries:
            decoder = SwitchDecoder(fit, trace.layout.rate, trace.traits, two_levels=True)
            apart = validate_levels(decoder, trace, gentle_tries, spans.efforts)
            quality = structs.replace(quality, answers=quality.answers | {cue + LIGHT: apart})
        return Fitted(fit, columns, with_warnings(quality, fit, light, apart, crosstalk))

    def light_effort(self, name: str, quality: Quality) -> Answer | None:
        """How a gentle effort fared, if calibration could tell it from a hard one."""
        answer = quality.answers.get(self.cues(name)[0].name + LIGHT)
        return answer if self.levels and answer and answer.sure >= GOOD else None

    def refresh(self, name: str, fit: SwitchFit, trace: Trace) -> Fitted:
        """Cross-talk is kept as it was, unless the other muscles were asked for again."""
        fitted = self.fit(name, trace)
        assert isinstance(fitted.fit, SwitchFit)
        fresh = structs.replace(fitted.fit, steady=max(fit.steady, fitted.fit.steady))
        if fitted.quality.crosstalk or fitted.columns[0] != 0:
            return replace(fitted, fit=fresh)
        kept = structs.replace(fresh, leaks=fit.leaks)
        return Fitted(kept, range(len(trace.traits)), fitted.quality)

    def decoder(self, fit: SwitchFit, rate: float, traits: Sequence[Traits]) -> SwitchDecoder:
        require_channels(traits, 1 + len(fit.leaks))
        return SwitchDecoder(fit, rate, traits, bool(self.levels))

    def tuned(self, fit: SwitchFit, thresholds: Mapping[str, float]) -> SwitchFit:
        """The other thresholds give way, so that the three stay in order."""
        check_thresholds(thresholds, ("press", "release", "strong", "steady"))
        press = thresholds.get("press", fit.press)
        release = thresholds.get("release", fit.release * press / fit.press)
        strong = max(thresholds.get("strong", fit.strong), 1.1 * press)
        release, sharp = min(release, 0.9 * press), fit.sharp * press / fit.press
        moved = {"press": press, "release": release, "strong": strong, "sharp": sharp}
        return structs.replace(fit, **{**thresholds, **moved})

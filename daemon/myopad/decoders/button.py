"""A plain switch on a sensor's line, wired either way round."""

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
    require_channels,
)
from myopad.decoders.cues import cued_rest, is_cued, require_cues
from myopad.errors import UserError
from myopad.samples import Sense

BOUNCE_S = 0.025
TWO_VALUED = 0.9


class ButtonFit(Struct, frozen=True):
    released: float
    pressed: float

    def __post_init__(self) -> None:
        if self.released == self.pressed:
            raise ValueError("pressed and released must differ")


class Button(Scheme, tag="button", frozen=True, kw_only=True):
    """A switch that the player already owns."""

    fit_type = ButtonFit
    sense = Sense.CONTACT

    cue: CueName = ""
    prompt: Prompt = ""

    def parts(self) -> dict[str, Shape]:
        return {"": Shape.SWITCH}

    def cues(self, name: str) -> list[Cue]:
        return [Cue(self.cue or name, self.prompt or "Hold the switch down", 2.0, 2.0, 2)]

    def refresh_cues(self, name: str) -> list[Cue]:
        return []

    def refresh(self, name: str, fit: ButtonFit, trace: Trace) -> Fitted:
        return Fitted(fit, [0], WORKS)

    def fit(self, name: str, trace: Trace) -> Fitted:
        rest = asked = np.ones(len(trace.t), dtype=bool)
        if is_cued(trace):
            cue = self.cues(name)[0].name
            rest, asked = cued_rest(trace), require_cues(name, trace, [cue]) == cue
        found = []
        for column, values in enumerate(trace.raw[:, -1].T if rest.any() else ()):
            released = float(np.median(values[rest]))
            extremes = np.quantile(values[asked], [0.01, 0.99])
            pressed = float(max(extremes, key=lambda value: abs(value - released)))
            if pressed != released:
                level = (values - released) / (pressed - released)
                if (np.minimum(abs(level), abs(level - 1)) < 0.05).mean() >= TWO_VALUED:
                    merit = (level[asked] > 0.5).mean() - is_cued(trace) * (
                        level[rest] > 0.5
                    ).mean()
                    found.append((merit, column, released, pressed))
        if not found or max(found)[0] <= 0:
            raise UserError(
                f'No channel switched for "{name}"; check its plug, and press it when asked.'
            )
        _, column, released, pressed = max(found)
        return Fitted(ButtonFit(released, pressed), [column], WORKS)

    def decoder(self, fit: ButtonFit, rate: float, traits: Sequence[Traits]) -> Decoder:
        require_channels(traits, 1)
        return ButtonDecoder(fit)


WORKS = Quality(Verdict.GOOD, "The switch works.")


class ButtonDecoder(Decoder):
    """It follows the first edge at once, and then ignores the contact's bounce."""

    def __init__(self, fit: ButtonFit) -> None:
        self._fit = fit
        self.reset()

    def reset(self) -> None:
        self._down, self._since = False, BOUNCE_S

    def step(self, frame: Frame) -> Sequence[float]:
        self.trouble = None if frame.good[0] else "The switch's values stopped; check its lead."
        level = (frame.raw[:, 0].mean() - self._fit.released) / (
            self._fit.pressed - self._fit.released
        )
        down = bool(level > (0.35 if self._down else 0.65))
        self._since += frame.dt
        if down != self._down and self._since >= BOUNCE_S:
            self._down, self._since = down, 0.0
        return [float(self._down)]

    def meter(self) -> Meter:
        return Meter(float(self._down))

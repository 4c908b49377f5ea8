"""The options and cues of one of the player's own movements."""

from collections.abc import Sequence
from typing import Annotated

import numpy as np
from msgspec import Meta

from myopad.conditioning.frames import Trace, Traits
from myopad.decoders.armband import naming_the_dead, sound_columns
from myopad.decoders.base import (
    Cue,
    CueName,
    Decoder,
    Fitted,
    Levels,
    Prompt,
    Quality,
    Scheme,
    Shape,
    Verdict,
    require_channels,
)
from myopad.decoders.cues import require_cues
from myopad.decoders.learned.patterns import learn_patterns, opening_rest
from myopad.decoders.learned.steps import diagonal
from myopad.decoders.learned.tries import find_tries
from myopad.decoders.own.decoder import IGNORE
from myopad.decoders.own.fit import FEWEST_CHANNELS, MOST_CHANNELS, OwnFit, steps_of, zeros_of
from myopad.decoders.own.repertoire import Member, Repertoire, Shown
from myopad.errors import UserError

TRIES = 2


class Own(Scheme, tag="own", frozen=True, kw_only=True):
    """A movement that the player showed, as a button and a level."""

    fit_type = OwnFit
    takes_back = True

    cue: CueName = ""
    prompt: Prompt = ""
    levels: Levels = ()
    as_level: Annotated[
        bool, Meta(description="Its bare name gives the level, as an effort's does.")
    ] = False

    def parts(self) -> dict[str, Shape]:
        if self.as_level:
            return {"": Shape.LEVEL}
        grades = dict.fromkeys(("light", "strong") if self.levels else (), Shape.SWITCH)
        return {"": Shape.SWITCH, **grades, "level": Shape.LEVEL}

    def cues(self, name: str) -> list[Cue]:
        prompt = self.prompt or f"Do the movement: {name.replace('_', ' ')}"
        return [Cue(self.cue or name, prompt, 4.0, 3.0, TRIES)]

    def refresh_cues(self, name: str) -> list[Cue]:
        cue = self.cues(name)[0]
        return [] if name.startswith(IGNORE) else [Cue(cue.name, cue.prompt, 1.8, 0.7, 1)]

    def fit(self, name: str, trace: Trace) -> Fitted:
        """Alone. How well it is told from the others is for `calibration/own/verdict.py` to say."""
        cue = self.cues(name)[0].name
        require_cues(name, trace, [cue])
        columns = sound_columns(trace, FEWEST_CHANNELS)
        if not FEWEST_CHANNELS <= len(columns) <= MOST_CHANNELS:
            raise UserError(
                f"Your own movements need from {FEWEST_CHANNELS} to {MOST_CHANNELS} working "
                f"channels, but there are {len(columns)}; check the electrodes, or choose channels."
            )
        picked = trace.pick(columns)
        steps = steps_of(picked, zeros := zeros_of(picked))
        if not (tries := find_tries(steps, cue)):
            raise UserError(f'The cues for "{name}" are too short; show each for a second or more.')
        patterns = learn_patterns(steps, [tries], opening_rest(steps, [tries]))
        held, rest = (diagonal(each[0]) + steps.floor for each in (patterns.holds, patterns.rests))
        quality = Quality(Verdict.GOOD, "", separation=float(np.sqrt(held / rest).max()))
        quality = naming_the_dead(quality, trace, FEWEST_CHANNELS, "refresh")
        return Fitted(OwnFit.of(patterns, steps, zeros), columns, quality)

    def decoder(self, fit: OwnFit, rate: float, traits: Sequence[Traits]) -> Decoder:
        """Alone, until it joins the others."""
        require_channels(traits, len(fit.floor))
        alone = Repertoire({"": Shown(fit, dict(enumerate(traits)))}, rate)
        return Member(self.parts(), alone, "")

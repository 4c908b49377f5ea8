"""The learned decoder as buttons: at most one movement at a time, and how hard it is made."""

from collections.abc import Mapping, Sequence

import numpy as np

from myopad.conditioning.frames import SETTLE_S, Kind, Traits
from myopad.decoders.base import clamp
from myopad.decoders.learned.decoder import LEAST_TRAVEL, LearnedDecoder
from myopad.decoders.learned.features import Singles, noise_of
from myopad.decoders.learned.network import ON, Prediction
from myopad.decoders.learned.patterns import Patterns
from myopad.decoders.learned.steps import Envelopes, diagonal, steps_in
from myopad.decoders.noise import FEWEST_EVEN, Evenness, NoiseTest
from myopad.decoders.own.fit import OwnFit
from myopad.decoders.own.level import Level

IGNORE = "ignore"  # begins the name of a movement that must press nothing
START, STOP = -0.75, -2.25  # log odds. Any lower, and rest presses or a key is let go late
WARY = steps_in(0.6)  # an ignored movement also has an end, in which the limb springs back


class OwnDecoder(LearnedDecoder):
    """Gives a level for each movement, which is 0 unless it is pressed."""

    warm_up = SETTLE_S + 0.3

    def __init__(self, fits: Mapping[str, OwnFit], rate: float, traits: Sequence[Traits]) -> None:
        self._ignored = [name.startswith(IGNORE) for name in fits]
        # Beside something to ignore, a wrong press is worse than a late one.
        self._start = ON if any(self._ignored) else START
        self._traits, self._zeros = traits, np.mean([fit.zeros for fit in fits.values()], axis=0)
        patterns = Patterns.joined([fit.learned() for fit in fits.values()])
        floor = np.mean([fit.floor for fit in fits.values()], axis=0)
        envelopes = Envelopes(traits, self._zeros.tolist()) if len(self._zeros) else None
        super().__init__(patterns, floor, rate, len(fits), envelopes)

    def reset(self) -> None:
        super().reset()
        self.made: int | None = None  # the movement under way, even an ignored one
        self._wary = 0

    def _noise_test(self, live: list[int]) -> NoiseTest:
        if not self._envelopes and len(self._floor) >= FEWEST_EVEN:
            return super()._noise_test(live)
        rest = np.sqrt(diagonal(noise_of(self._patterns, self._floor)))
        lifts = np.sqrt(diagonal(self._patterns.holds)) - rest
        raw = [each.kind is Kind.RAW for each in self._traits]
        return Evenness(rest if all(raw) else rest + self._zeros, self._traits, lifts)

    def _effort(self) -> float:
        return float(self.made is not None)

    def _outputs(self, prediction: Prediction, costs: Singles) -> Sequence[float]:
        odds = prediction.pressed
        if self.made is not None and odds[self.made] < STOP:
            self.made = None
        if self.made is None and max(odds) > self._start:
            self.made = odds.index(max(odds))
            self._level = Level(self._today, self._floor[self._live], self.made)
        ignoring = self.made is not None and self._ignored[self.made]
        self._wary = WARY if ignoring else max(0, self._wary - 1)
        if self.made is None or self._wary:
            return self._neutral
        levels = [*self._neutral]
        levels[self.made] = clamp(self._level.step(self._scatters[1]), LEAST_TRAVEL, 1)
        return levels

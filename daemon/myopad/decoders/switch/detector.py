"""Looks for a rise from rest to effort and then for a fall, and follows both as they drift."""

import math
from collections.abc import Callable

from myopad.decoders.base import NO_STEADYING, clamp, share
from myopad.decoders.switch.cusum import Cusum, fall, rise
from myopad.decoders.switch.fit import HIGHEST_PRESS, OUTLIER, SwitchFit

MOMENT_S, TAP_S, HOLD_S, TONE_S = 0.05, 0.25, 1.5, 6.0
DRIFT_S, MEMORY_S = 4.0, 600.0
WARY_S = 0.03  # of full effort, which is more than the bursts that follow a hold give
CLEAR = 2.3  # times the size beneath it, which is more than a steady effort wavers
WEAKEST = 0.4  # of an effort; less than this is no longer the same effort


class Detector:
    """Sizes are in units of the calibrated way from rest to effort."""

    def __init__(
        self, fit: SwitchFit, graded: bool, is_muscle: Callable[[bool, float, float], bool]
    ) -> None:
        self._fit, self.graded, self._is_muscle = fit, graded, is_muscle
        self.effort, self._twitch = fit.rest_size + fit.top, 0.0
        self._rest_at(max(0.0, fit.rest_size + fit.floor))
        self.reset()

    def reset(self) -> None:
        self._change, self._on_top, self.down = Cusum(), Cusum(), False
        self.since = self._before = self._tense_for = self._energy = self._tapping_until = 0.0
        self.recent = self.held = self._lately = self.rest

    def step(self, size: float, dt: float) -> None:
        self.since, size = self.since + dt, min(size, OUTLIER * max(self.effort, self.held))
        self.recent = _followed(self.recent, size**2, dt, max(MOMENT_S, self._fit.press_time))
        self._energy += (size if self.down else min(size, OUTLIER * self.rest)) ** 2 * dt
        if self._fell(size, dt) if self.down else self._rose(size, dt):
            self._tapping_until = TAP_S * (self.since < TAP_S and self._before < HOLD_S)
            self.down, self._before, self.since = not self.down, self.since, 0.0
            self._change, self._on_top, self._energy = Cusum(), Cusum(), 0.0
        elif not self._change.gathered:  # these frames have proved to be no part of a change
            self._learn(self._energy / self._change.seconds, self._change.seconds)
            if self._change.most > 0.7 * self._fit.release_time:  # a near miss
                self._tapping_until = self.since + TAP_S
            self._change, self._energy = Cusum(), 0.0

    def _rose(self, size: float, dt: float) -> bool:
        """More evidence is needed where a twitch is likelier, but an effort soon gives it."""
        fit, change, boundary = self._fit, self._change, self.boundary
        self._tense_for *= self.recent > self.rest + fit.release * self.span / 2
        growth = (self.rest / fit.rest_size) ** 2
        after_hold = min(self._before, 1) ** 2 * math.exp(-self.since / DRIFT_S)
        grown = min(self._twitch * growth, growth - 0.7, 2)  # twitches grow with rest
        wary = max(after_hold * (change.seconds + dt < TAP_S / 2), grown, 0) + self._restless
        wary += (fit.steady - NO_STEADYING) / 2 / WARY_S
        sought = boundary + (fit.sought - fit.press) * self.span
        meant = min(self.rest + fit.press * self.span * (2 if self.graded else 4), self.effort)
        firmly = WARY_S * rise(max(meant, sought), boundary, sought)
        risen = change.step(rise(size, boundary, sought), max(fit.press_time, wary * firmly), dt)
        if not change.gathered:
            faded = self._twitch * (1 - dt / MEMORY_S)
            self._twitch = max(faded, 2 * change.most / firmly / growth)
        just_proved = self._before > 0 and self.since < TAP_S
        return self._is_muscle(risen, boundary, dt) or (risen and just_proved)

    def _fell(self, size: float, dt: float) -> bool:
        """A tap is likely to end, above all among others, and a hold is likely to go on."""
        self._tense_for += dt
        if not self.graded and self._was_rest(size, dt):
            return True
        fit, settled = self._fit, min(self.since / HOLD_S, 1)
        boundary = self.rest + fit.release * max(self.span, self.held - self.rest)
        boundary = max(boundary, WEAKEST * self.recent * (1 - settled))
        haste = 0.55 if self.since < self._tapping_until else 1
        needed = max(haste * fit.release_time, fit.steady, WARY_S * (2 * settled + self._restless))
        return self._change.step(fall(size, boundary, self.rest), needed, dt)

    def _was_rest(self, size: float, dt: float) -> bool:
        """What is held is a new rest if an effort rises from it, or if it is both weak and long."""
        higher = self._tense_for > 2 * TAP_S and size > CLEAR * self.held
        beneath = self._on_top.step(1 if higher else -1, TAP_S, dt)
        if not self._on_top.gathered:
            self.held = _followed(self.held, size**2, dt, min(TONE_S, self._tense_for))
        firm = max(WEAKEST, HIGHEST_PRESS * TONE_S / self._tense_for)  # a firm start may sag
        weak = self._tense_for > TONE_S and self.held < self.rest + firm * self.span
        if beneath or weak:
            self.effort = max(self.effort, self.recent * beneath)
            self._rest_at(self.held)
            self._lately, self._tense_for, self._on_top.gathered = self.held, 0.0, 0.0
        return weak

    def _learn(self, power: float, dt: float) -> None:
        fit, quiet, risen = self._fit, self.quiet, max(self.risen, 0)
        if not self.down:
            self._lately = _followed(self._lately, power, dt, TAP_S)
            quiet = _followed(quiet, power, dt, TAP_S if self._lately < quiet / 2 else 2 * DRIFT_S)
        elif not self.graded or self.recent > self.rest + (1 + fit.strong) / 2 * self.span:
            # The start of an effort says most about how hard the next one will be.
            effort = _followed(self.effort, power, dt, DRIFT_S * clamp(self._tense_for, 1, TONE_S))
            top = clamp(effort - fit.rest_size, clamp(3 * risen, WEAKEST, 1), 1 + 2 * risen)
            self.effort = fit.rest_size + top
        self._rest_at(quiet)

    def _rest_at(self, size: float) -> None:
        """A sensor that drops out is no quieter rest, and a higher rest wavers more."""
        fit, self.quiet = self._fit, size
        self.risen = max(size - fit.rest_size, -min(fit.press, fit.rest_size) / 2)
        self.rest = fit.rest_size + self.risen
        self.span = clamp(self.effort - self.rest, WEAKEST, 1)
        lift = max(fit.press * self.span, min(self.risen, HIGHEST_PRESS * self.span))
        self.boundary, self._restless = self.rest + lift, (max(self.risen, 0) / fit.press) ** 2


def _followed(size: float, power: float, dt: float, lag: float) -> float:
    return math.sqrt(size * size + (power - size * size) * share(dt, lag))

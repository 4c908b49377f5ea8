"""Turns frames into presses, and says when the calibration no longer suits the player."""

from collections.abc import Sequence

from msgspec import structs

from myopad.conditioning.frames import FRAME_S, SETTLE_S, Frame, Traits, frame_size
from myopad.decoders.base import SIGNAL_LOST, Decoder, Meter, clamp, share
from myopad.decoders.leaks import Canceller
from myopad.decoders.switch.cusum import Cusum
from myopad.decoders.switch.detector import HOLD_S, TAP_S, TONE_S, Detector
from myopad.decoders.switch.fit import HIGHEST_PRESS, OUTLIER, SwitchFit
from myopad.decoders.switch.grades import Grades, Thresholds
from myopad.decoders.switch.strength import Strength

FAINTEST = 0.05  # of the calibrated effort, and less when rest has sunk too
MOST_MISSES, FORGETTING_S = 2.5, 30.0
LEAST_LEVEL, LEVEL_LAG_S = 0.3, 0.1  # the least is just outside a typical game's dead zone
LONGEST_HOLD_S = 300.0
TOO_NOISY = "Rest and effort can no longer be told apart; relax, or refresh the calibration."


class SwitchDecoder(Decoder):
    def __init__(
        self, fit: SwitchFit, rate: float, traits: Sequence[Traits], two_levels: bool
    ) -> None:
        self._fit, self._two_levels = fit, two_levels
        self.warm_up = min(4 * fit.press_time, HOLD_S)
        self._range, self._frame_s = fit.effort - fit.rest, frame_size(rate) / rate
        graded = fit.has_light or two_levels
        self._detector = Detector(fit.restated(traits[0].kind), graded, self._is_muscle)
        self._strength = Strength(rate, traits, fit.taps, fit.band)
        self._misses = 0.0
        self.reset()

    def reset(self) -> None:
        self._strength.reset()
        self._detector.reset()
        fit = self._fit
        self._canceller = Canceller(fit.leaks)
        self._grades = Grades(Thresholds(fit.press, fit.release, fit.strong))
        self._stir, self._age, self._effort = Cusum(), 0.0, 0.0
        self._low = self._lately = self._detector.rest
        self.faint = self._answered = False

    def step(self, frame: Frame) -> Sequence[float]:
        found, grades = self._detector, self._grades
        if frame.good[0]:
            dt = clamp(frame.dt, 1e-6, 2 * self._frame_s)  # a gap is no evidence of anything
            size = self._size(frame, dt)
            self._age += dt
            if self._age > SETTLE_S + 2 * FRAME_S:
                found.step(max(size, 0), dt)
                self._watch(size, dt)
                self._effort = self._followed(dt) if found.down else 0.0
                if self._two_levels:
                    grades.step(found.down, self._level(size), self._level(found.recent), dt)
        else:
            self.reset()
            self.trouble = SIGNAL_LOST
        levels = (self._grades.light, self._grades.strong) if self._two_levels else ()
        return [float(found.down), *map(float, levels), min(self._effort, 1.0)]

    def expect_gentle_holds(self) -> None:
        self._detector.graded = True

    def meter(self) -> Meter:
        names = ("press", "release", "strong") if self._two_levels else ("press", "release")
        level = self._level(self._detector.recent)
        return Meter(level, {name: getattr(self._fit, name) for name in names}, self._fit.steady)

    def learned(self) -> SwitchFit:
        fit, found = self._fit, self._detector
        floor, top = (round(size - fit.rest_size, 3) for size in (found.quiet, found.effort))
        return structs.replace(fit, floor=clamp(floor, -1, 2), top=min(top, 3))

    def _size(self, frame: Frame, dt: float) -> float:
        own, *others = self._strength(frame)
        silence, found = self._fit.rest - self._fit.noise, self._detector
        if others:
            rest = silence + found.quiet * self._range
            own = self._canceller(own, rest, others, frame.good[1:], dt, found.down)
        return (own - silence) / self._range

    def _level(self, size: float) -> float:
        return (size - self._detector.rest) / self._detector.span

    def _followed(self, dt: float) -> float:
        now = self._level(self._detector.recent)
        before = self._effort or now
        return max(before + (now - before) * share(dt, LEVEL_LAG_S), LEAST_LEVEL)

    def _is_muscle(self, raised: bool, size: float, dt: float) -> bool:
        return self._strength.is_muscle(raised, size * self._range, dt)

    def _watch(self, size: float, dt: float) -> None:
        fit, found = self._fit, self._detector
        # When the whole signal weakens, rest falls far below anything that the detector allows.
        self._lately += (size - self._lately) * share(dt, TAP_S)
        self._low = min(self._lately, self._low + (found.quiet - self._low) * dt / FORGETTING_S)
        least = min(2 * self._low, found.boundary - self._low)
        faintest = FAINTEST * clamp(self._low / fit.rest_size, 0.1, 1)
        weight = clamp((size - self._low) / max(least, faintest) - 1, -1, 2)
        clear = self._stir.step(weight, max(fit.press_time, TAP_S / 2), dt)
        faint = found.down or clear or (self.faint and bool(self._stir.gathered))
        missed = self.faint and not (faint or self._answered)
        self._misses = 0.0 if found.down else self._misses * (1 - dt / FORGETTING_S) + missed
        self.faint, self._answered = faint, faint and (found.down or self._answered)
        moved, held_for = found.risen > fit.release, found.down * found.since
        lost = moved and found.rest > 0.7 * min(found.effort, fit.rest_size + OUTLIER)
        self.trouble = TOO_NOISY if lost or held_for > LONGEST_HOLD_S else None
        feeble = held_for > TONE_S and found.held < fit.rest_size + HIGHEST_PRESS
        self.wants_refresh = bool(self.trouble) or moved or feeble or self._misses > MOST_MISSES

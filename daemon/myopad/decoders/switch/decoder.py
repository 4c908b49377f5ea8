"""Turns frames into presses: a press rises higher than this player's twitches, or lasts longer."""

import math
from collections.abc import Sequence

from msgspec import structs

from myopad.conditioning.frames import FRAME_MS, SETTLE_MS, Frame, Traits, frame_size
from myopad.conditioning.randomness import LONGEST_TEST_MS
from myopad.decoders.base import SIGNAL_LOST, Decoder, Meter, clamp, share
from myopad.decoders.leaks import Canceller
from myopad.decoders.switch.evidence import LASTING_MS, MARGIN, RELEASE_SLOPE, Evidence
from myopad.decoders.switch.fit import HIGHEST_PRESS, SwitchFit
from myopad.decoders.switch.grades import Grades
from myopad.decoders.switch.rest import Rest
from myopad.decoders.switch.strength import Strength
from myopad.decoders.switch.symptoms import Symptoms

SMOOTHING_MS = 100
FADING_MS = 2000  # an effort flickers as it fades, so the next must be firmer
FALLEN, TAP_MS = 0.3, 400  # between quick, hard taps the muscle has no time to go quiet
SAGGING_MS = 2500  # an effort that stays too weak to press has ended
WARY_MS = 3000
WEAKEST, TIRING_MS = 0.4, 4000
LONGEST_HOLD_MS = 300_000
TOO_NOISY = "Rest and effort can no longer be told apart; relax, or refresh the calibration."


class SwitchDecoder(Decoder):
    """A height is a share of the calibrated effort. A level runs from today's rest to today's."""

    def __init__(
        self, fit: SwitchFit, rate: float, traits: Sequence[Traits], two_levels: bool
    ) -> None:
        self._fit, self._rate, self._traits = fit, rate, traits
        self._two_levels = two_levels
        self.warm_up_ms = 4 * fit.press_ms
        self._range, self._frame_s = fit.effort - fit.rest, frame_size(rate) / rate
        self._rest = Rest(fit.floor, fit.noise / self._range, fit.press_ms, 1000 * self._frame_s)
        self._floor, self._span, self._top = fit.floor, 1.0, clamp(fit.top, WEAKEST, 1)
        self._symptoms = Symptoms(fit)
        self._strength = Strength(rate, traits, fit.band)
        self.reset()

    def reset(self) -> None:
        fit = self._fit
        self._strength.reset()
        self._rest.interrupt()
        self._canceller = Canceller(fit.leaks)
        self._grades = Grades(fit)
        self._sharp, self._lasting = Evidence(fit.press_ms), Evidence(max(fit.press_ms, LASTING_MS))
        self._relaxed = Evidence(fit.release_ms)
        self._down = self._dipping = self.faint = False
        self._age_ms = self._doubted_ms = self._sagging_ms = self._smooth = 0.0
        self._since_ms, self._peak = float(LONGEST_HOLD_MS), 1.0  # as long after a full effort

    def step(self, frame: Frame) -> Sequence[float]:
        if not frame.good[0]:
            self.reset()
            self.trouble = SIGNAL_LOST
            return self._values()
        dt = min(frame.dt, 2 * self._frame_s)  # a gap is no evidence of anything
        height = self._height(frame, dt)
        self._age_ms += dt * 1000
        if self._age_ms <= SETTLE_MS + 2 * FRAME_MS:
            return self._values()
        self._since_ms += dt * 1000
        fit, rest = self._fit, self._rest
        self._floor = max(rest.middle, -fit.release)  # a sensor that drops out is no quieter rest
        self._span = max(self._top - self._floor, WEAKEST)
        level = (height - self._floor) / self._span
        self._smooth += (level - self._smooth) * share(dt, SMOOTHING_MS)
        press = max(fit.press, rest.twitch(fit.press, lasting=True) / self._span)
        if self._down and (self._since_ms > TAP_MS or self._peak > HIGHEST_PRESS):
            rest.interrupt()
        else:  # a brief, weak press may have been a twitch
            rest.learn(height, dt)
        if self._down:
            self._follow_effort(press, dt)
            self._while_down(level, press, dt * 1000)
        else:
            self._while_up(level, press, dt * 1000)
        if self._two_levels:
            self._grades.step(self._down, level, self._smooth, dt)
        self.faint = self._symptoms.step(self._down, height, rest, dt)
        lost = press > max(fit.press, (self._top - self._floor) / self._span / MARGIN)
        self.trouble = TOO_NOISY if lost or self._down * self._since_ms > LONGEST_HOLD_MS else None
        drowned = rest.twitch(fit.sharp, lasting=False) > 1  # a quick tap no longer stands out
        self.wants_refresh = bool(self.trouble) or drowned or self._symptoms.worrying
        return self._values()

    def meter(self) -> Meter:
        names = ("press", "release", "strong") if self._two_levels else ("press", "release")
        return Meter(self._smooth, {name: getattr(self._fit, name) for name in names})

    def learned(self) -> SwitchFit:
        return structs.replace(
            self._fit, floor=round(self._rest.middle, 3), top=round(self._top, 3)
        )

    def _values(self) -> list[float]:
        if not self._two_levels:
            return [float(self._down)]
        return [float(self._down), float(self._grades.light), float(self._grades.strong)]

    def _height(self, frame: Frame, dt: float) -> float:
        own, *others = self._strength(frame)
        if others:
            rest = self._fit.rest + self._rest.middle * self._range
            own = self._canceller(own, rest, others, frame.good[1:], dt, self._down)
        return (own - self._fit.rest) / self._range

    def _follow_effort(self, press: float, dt: float) -> None:
        graded = self._fit.has_light or self._two_levels
        if self._smooth > ((1 + self._fit.strong) / 2 if graded else press):
            aim = clamp(self._floor + self._smooth * self._span, WEAKEST, 1 + max(self._floor, 0))
            self._top += (aim - self._top) * share(dt, TIRING_MS)

    def _while_up(self, level: float, press: float, ms: float) -> None:
        fit = self._fit
        lesser = HIGHEST_PRESS * min(self._peak, 1)  # plainly less than the last effort
        twitch = self._rest.twitch(max(fit.press, fit.sharp, lesser), lasting=False) / self._span
        sharp = max(press, fit.sharp, twitch, lesser * math.exp(-self._since_ms / FADING_MS))
        convinced = self._sharp.gather(level / sharp - 1, ms)
        convinced |= self._lasting.gather(level / press - 1, ms)
        least = fit.rest + (self._floor + press * self._span) * self._range
        if convinced and self._strength.is_muscle(least, self._doubted_ms):
            self._down, self._since_ms, self._peak = True, self._lasting.ms, 0.0
            self._sharp.ms = self._lasting.ms = self._doubted_ms = 0.0
        else:  # doubt lingers, as hum that came once will come again
            doubt = ms if convinced else -ms * LONGEST_TEST_MS / WARY_MS
            self._doubted_ms = clamp(self._doubted_ms + doubt, 0, LONGEST_TEST_MS)
            if self._doubted_ms == LONGEST_TEST_MS:  # it is no twitch either
                self._rest.interrupt()

    def _while_down(self, level: float, press: float, ms: float) -> None:
        fit, symptoms = self._fit, self._symptoms
        release = fit.release * press / fit.press
        self._sagging_ms = self._sagging_ms + ms if 2 * self._smooth < press + release else 0.0
        self._peak = max(self._smooth, self._peak)
        if self._since_ms < TAP_MS:
            release = max(release, FALLEN * self._peak)
        self._relaxed.needed_ms = fit.release_ms * (1.5 if symptoms.shaking else 1)
        relaxed = self._relaxed.gather(RELEASE_SLOPE * (1 - level / release), ms)
        dipping = self._relaxed.ms > (0 if self._dipping else fit.release_ms / 3)
        if dipping and not self._dipping:
            symptoms.dipped()
        self._dipping = dipping
        if relaxed or self._sagging_ms > SAGGING_MS:
            self._down, self._since_ms = False, 0.0
            self._relaxed.ms = self._sagging_ms = 0.0

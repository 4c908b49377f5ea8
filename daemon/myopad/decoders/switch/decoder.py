"""Turns frames into presses: a press rises higher than this player's twitches, or lasts longer."""

import math
from collections.abc import Sequence

from msgspec import structs

from myopad.conditioning.frames import FRAME_S, SETTLE_S, Frame, Traits, frame_size
from myopad.conditioning.randomness import LONGEST_TEST_S
from myopad.decoders.base import SIGNAL_LOST, Decoder, Meter, clamp, share
from myopad.decoders.leaks import Canceller
from myopad.decoders.switch.evidence import LASTING_S, MARGIN, RELEASE_SLOPE, Evidence
from myopad.decoders.switch.fit import HIGHEST_PRESS, SwitchFit
from myopad.decoders.switch.grades import Grades
from myopad.decoders.switch.rest import Rest
from myopad.decoders.switch.strength import Strength
from myopad.decoders.switch.symptoms import Symptoms

SMOOTHING_S = 0.1
FADING_S = 2.0  # an effort flickers as it fades, so the next must be firmer
FALLEN, TAP_S = 0.3, 0.4  # between quick, hard taps the muscle has no time to go quiet
SAGGING_S = 2.5  # an effort that stays too weak to press has ended
WARY_S = 3.0
WEAKEST, TIRING_S = 0.4, 4.0
LONGEST_HOLD_S = 300.0
TOO_NOISY = "Rest and effort can no longer be told apart; relax, or refresh the calibration."


class SwitchDecoder(Decoder):
    """A height is a share of the calibrated effort. A level runs from today's rest to today's."""

    def __init__(
        self, fit: SwitchFit, rate: float, traits: Sequence[Traits], two_levels: bool
    ) -> None:
        self._fit, self._rate, self._traits = fit, rate, traits
        self._two_levels = two_levels
        self.warm_up = 4 * fit.press_time
        self._range, self._frame_s = fit.effort - fit.rest, frame_size(rate) / rate
        self._rest = Rest(fit.floor, fit.noise / self._range, fit.press_time, self._frame_s)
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
        self._sharp, self._relaxed = Evidence(fit.press_time), Evidence(fit.release_time)
        self._lasting = Evidence(max(fit.press_time, LASTING_S))
        self._down = self._dipping = self.faint = False
        self._age = self._doubted = self._sagging = self._smooth = 0.0
        self._since, self._peak = LONGEST_HOLD_S, 1.0  # as long after a full effort

    def step(self, frame: Frame) -> Sequence[float]:
        if not frame.good[0]:
            self.reset()
            self.trouble = SIGNAL_LOST
            return self._values()
        dt = min(frame.dt, 2 * self._frame_s)  # a gap is no evidence of anything
        height = self._height(frame, dt)
        self._age += dt
        if self._age <= SETTLE_S + 2 * FRAME_S:
            return self._values()
        self._since += dt
        fit, rest = self._fit, self._rest
        self._floor = max(rest.middle, -fit.release)  # a sensor that drops out is no quieter rest
        self._span = max(self._top - self._floor, WEAKEST)
        level = (height - self._floor) / self._span
        self._smooth += (level - self._smooth) * share(dt, SMOOTHING_S)
        press = max(fit.press, rest.twitch(fit.press, lasting=True) / self._span)
        if self._down and (self._since > TAP_S or self._peak > HIGHEST_PRESS):
            rest.interrupt()
        else:  # a brief, weak press may have been a twitch
            rest.learn(height, dt)
        if self._down:
            self._follow_effort(press, dt)
            self._while_down(level, press, dt)
        else:
            self._while_up(level, press, dt)
        if self._two_levels:
            self._grades.step(self._down, level, self._smooth, dt)
        self.faint = self._symptoms.step(self._down, height, rest, dt)
        lost = press > max(fit.press, (self._top - self._floor) / self._span / MARGIN)
        self.trouble = TOO_NOISY if lost or self._down * self._since > LONGEST_HOLD_S else None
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
            self._top += (aim - self._top) * share(dt, TIRING_S)

    def _while_up(self, level: float, press: float, dt: float) -> None:
        fit = self._fit
        lesser = HIGHEST_PRESS * min(self._peak, 1)  # plainly less than the last effort
        twitch = self._rest.twitch(max(fit.press, fit.sharp, lesser), lasting=False) / self._span
        sharp = max(press, fit.sharp, twitch, lesser * math.exp(-self._since / FADING_S))
        convinced = self._sharp.gather(level / sharp - 1, dt)
        convinced |= self._lasting.gather(level / press - 1, dt)
        least = fit.rest + (self._floor + press * self._span) * self._range
        if convinced and self._strength.is_muscle(least, self._doubted):
            self._down, self._since, self._peak = True, self._lasting.gathered, 0.0
            self._sharp.gathered = self._lasting.gathered = self._doubted = 0.0
        else:  # doubt lingers, as hum that came once will come again
            doubt = dt if convinced else -dt * LONGEST_TEST_S / WARY_S
            self._doubted = clamp(self._doubted + doubt, 0, LONGEST_TEST_S)
            if self._doubted == LONGEST_TEST_S:  # it is no twitch either
                self._rest.interrupt()

    def _while_down(self, level: float, press: float, dt: float) -> None:
        fit, symptoms = self._fit, self._symptoms
        release = fit.release * press / fit.press
        self._sagging = self._sagging + dt if 2 * self._smooth < press + release else 0.0
        self._peak = max(self._smooth, self._peak)
        if self._since < TAP_S:
            release = max(release, FALLEN * self._peak)
        self._relaxed.needed = fit.release_time * (1.5 if symptoms.shaking else 1)
        relaxed = self._relaxed.gather(RELEASE_SLOPE * (1 - level / release), dt)
        dipping = self._relaxed.gathered > (0 if self._dipping else fit.release_time / 3)
        if dipping and not self._dipping:
            symptoms.dipped()
        self._dipping = dipping
        if relaxed or self._sagging > SAGGING_S:
            self._down, self._since = False, 0.0
            self._relaxed.gathered = self._sagging = 0.0

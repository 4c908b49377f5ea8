"""Tells a light effort from a strong one, which passes through light on its way up and down."""

from typing import NamedTuple

from myopad.decoders.base import clamp
from myopad.decoders.switch.cusum import Cusum

SETTLING_S, TAP_S, FIRM_S = 0.3, 0.08, 0.06
LEVELLED = 0.53  # where in its time an effort balances: 1/2 if level, 2/3 on a ramp of any speed
PATIENCE = 12  # a ramp takes this much longer to become strong than it crept before the press
LONGEST_CREEP_S = 2.5


class Thresholds(NamedTuple):
    press: float
    release: float
    strong: float


class Grades:
    def __init__(self, fit: Thresholds) -> None:
        self._fit = fit
        self.light = self.strong = False
        self._firm = Cusum()
        self._down_for = self._peak = 0.0
        self._stirred_for = self._crept_for = self._mass = self._moment = 0.0

    def step(self, down: bool, level: float, smooth: float, dt: float) -> None:
        fit = self._fit
        firm = self._firm.step(clamp(level / fit.strong - 1, -1, 1), FIRM_S, dt)
        least, patience = (SETTLING_S, PATIENCE) if down else (TAP_S, PATIENCE / 4)
        due = self._down_for >= max(least, patience * self._crept_for)
        if down:
            self._down_for += dt
            self._peak = max(self._peak, smooth, self._firm.gathered / FIRM_S)
            levelled = self._moment < (LEVELLED * self._stirred_for + FIRM_S / 2) * self._mass
            self.strong |= firm
            self.light |= due and levelled and smooth < fit.strong
            self.light &= not self.strong
        else:
            # A tap that ended before it could settle goes by its peak, for this one frame.
            tapped = due and not (self.light or self.strong)
            self.strong = tapped and self._peak > fit.strong
            self.light = tapped and not self.strong
            if due or smooth < fit.release / 4 or self._stirred_for > LONGEST_CREEP_S:
                self._stirred_for = self._crept_for = self._mass = self._moment = 0.0
            self._down_for = self._peak = 0.0
            self._crept_for += dt * min(level, smooth) / fit.press * (smooth < fit.press)
        self._stirred_for += dt
        self._mass += smooth * dt
        self._moment += smooth * dt * self._stirred_for

"""Signs that a calibration no longer suits the player: efforts that fail to press, and tremor."""

import math

from myopad.decoders.base import share
from myopad.decoders.switch.evidence import LASTING_S, Evidence
from myopad.decoders.switch.fit import SwitchFit
from myopad.decoders.switch.rest import CREEP_S, Rest

FAINTEST, CLEAR = 0.05, 1.5  # above rest: of the calibrated effort, and times rest itself
TREMOR_S = 0.275  # dips come this close together in a tremor of 4 Hz
REPEATED, FORGETTING_S = 2.5, 30.0


class Symptoms:
    def __init__(self, fit: SwitchFit) -> None:
        self._press = fit.press
        self._clear = Evidence(max(fit.press_time, LASTING_S))
        self._faint = self._pressed = False
        self._misses = self._dips = self._t = 0.0
        self._now = self._lately = self._low = fit.floor
        self._dipped_at = self._shook_at = -math.inf

    @property
    def shaking(self) -> bool:
        return self._t - self._shook_at < FORGETTING_S

    @property
    def worrying(self) -> bool:
        return self.shaking or self._misses > REPEATED

    def dipped(self) -> None:
        """The effort fell half-way to a release."""
        self._dips = 1 + self._dips * (self._t - self._dipped_at < TREMOR_S)
        self._dipped_at = self._t
        if self._dips > REPEATED:
            self._shook_at = self._t

    def step(self, down: bool, height: float, rest: Rest, dt: float) -> bool:
        """Whether an effort stands clear of rest, be it too faint to press."""
        self._t += dt
        # When the whole signal weakens, rest falls at once, long before its middle follows.
        self._now += (height - self._now) * share(dt, LASTING_S / 3)
        self._lately += (height - self._lately) * share(dt, 2 * LASTING_S)
        self._low = min(self._lately, self._low + (rest.middle - self._low) * share(dt, CREEP_S))
        least = max(FAINTEST, CLEAR * (rest.size + self._low - rest.middle))
        above = max(
            (self._now - self._low) / least,
            (height - rest.middle) / (self._press * rest.growth),
        )
        clear = self._clear.gather(above - 1, dt)
        faint = down or clear or (self._faint and bool(self._clear.gathered))
        missed = self._faint and not (faint or self._pressed)
        self._misses = 0.0 if down else self._misses * (1 - dt / FORGETTING_S) + missed
        self._faint, self._pressed = faint, faint and (down or self._pressed)
        return faint

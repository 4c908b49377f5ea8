"""Taps, doubles and long presses of one switch."""

from collections.abc import Collection

from myopad.bindings.schedule import NEVER, after
from myopad.profiles.schema import Timing
from myopad.profiles.sources import Gesture


class Gestures:
    """A tap is on for one step. A double or a long press is on until the effort ends."""

    def __init__(self, timing: Timing) -> None:
        self._timing = timing
        self.due = NEVER
        self._down = False
        self._held: Gesture | None = None
        self._long_at = self._tap_until = self._double_until = NEVER

    def step(self, t: float, down: bool, bound: Collection[Gesture | None]) -> Gesture | None:
        tapped = t >= self._double_until  # no second effort came
        if tapped:
            self._double_until = NEVER
        if down and not self._down and self._double_until < NEVER:
            self._held, self._double_until = Gesture.DOUBLE, NEVER
        elif down and not self._down:
            self._tap_until = after(t, self._timing.tap_ms / 1000)
            self._long_at = after(t, self._timing.long_ms / 1000)
        elif self._down and not down:
            tapped = self._held is None and t < self._tap_until
            if tapped and Gesture.DOUBLE in bound:
                tapped, self._double_until = False, after(t, self._timing.double_ms / 1000)
            self._held, self._long_at = None, NEVER
        elif t >= self._long_at:
            self._held, self._long_at = Gesture.LONG if Gesture.LONG in bound else None, NEVER
        self._down = down
        self.due = t if tapped else min(self._long_at, self._double_until)
        return Gesture.TAP if tapped else self._held

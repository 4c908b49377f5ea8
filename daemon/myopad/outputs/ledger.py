"""The single record of what is held. It emits changes only."""

import math
from collections import defaultdict
from collections.abc import Mapping

from myopad.outputs.controls import CONTROLS, Event, Motion
from myopad.outputs.pacing import Pacer

LONGEST_MOVE = 0.25  # seconds; a stall must not fling the pointer


class Ledger:
    def __init__(self) -> None:
        self.held: dict[str, float] = {}
        self._pacers: defaultdict[str, Pacer] = defaultdict(Pacer)
        self._busy: dict[str, None] = {}  # held, or owed a change, in the order that they began
        self._fractions: dict[str, float] = {}
        self._t = math.inf
        self.pace(0.04, 0.04)

    @property
    def still(self) -> bool:
        """Whether time alone changes nothing: no pointer moves, and no press or gap is owed."""
        return not any(
            CONTROLS[control] is Motion.RELATIVE
            or (control in self._pacers and self._pacers[control].owed)
            for control in self._busy
        )

    def pace(self, min_hold: float, min_gap: float) -> None:
        self._hold, self._gap = min_hold, min_gap

    def update(self, t: float, wanted: Mapping[str, float]) -> list[Event]:
        before, self._t = self._t, t
        if not wanted and not self._busy:
            return []
        elapsed = min(max(t - before, 0), LONGEST_MOVE)
        # Releases come first and in reverse, so that a modifier outlasts its key.
        ending = [control for control in reversed(self._busy) if control not in wanted]
        events = []
        for control in (*ending, *wanted):
            value = self._follow(t, control, wanted.get(control, 0), elapsed)
            if value is not None:
                events.append(self._record(t, control, value))
        return events

    def settle(self, t: float, wanted: Mapping[str, float]) -> list[Event]:
        """Like `update`, but what is no longer wanted goes at once, with its backlog."""
        events = []
        for control in [each for each in reversed(self._busy) if not wanted.get(each)]:
            del self._busy[control]
            self._fractions.pop(control, None)
            self._pacers[control].drop(t, self._gap)
            if control in self.held:
                events.append(self._record(t, control, 0))
        return events + self.update(t, wanted)

    def _follow(self, t: float, control: str, wanted: float, elapsed: float) -> float | None:
        """The value to send, if any."""
        motion = CONTROLS[control]
        value: float
        if motion is Motion.BUTTON:
            pacer = self._pacers[control]
            value = int(pacer.step(t, wanted != 0, self._hold, self._gap))
            self._mark(control, pacer.on or pacer.owed > 0)
        elif motion is Motion.RELATIVE:
            self._mark(control, wanted != 0)
            if wanted:
                return self._whole_units(control, wanted, elapsed) or None
            if control == "mouse.wheel":  # the pointer keeps its fraction, so that nudges add up
                self._fractions.pop(control, None)
            value = 0
        else:
            value = round(min(max(wanted, -1.0 if motion is Motion.STICK else 0.0), 1.0), 2) or 0
            self._mark(control, value != 0)
        return None if value == self.held.get(control, 0) else value

    def _whole_units(self, control: str, speed: float, elapsed: float) -> int:
        first = math.copysign(1, speed) if control == "mouse.wheel" else 0  # a brief push scrolls
        fraction, whole = math.modf(self._fractions.get(control, first) + speed * elapsed)
        self._fractions[control] = fraction
        return int(whole)

    def _mark(self, control: str, busy: bool) -> None:
        if busy:
            self._busy[control] = None
        else:
            self._busy.pop(control, None)

    def _record(self, t: float, control: str, value: float) -> Event:
        if value:
            self.held[control] = value
        else:
            del self.held[control]
        return Event(t, control, value)

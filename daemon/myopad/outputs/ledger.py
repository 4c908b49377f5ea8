"""The single record of what is held. It emits changes only.

Each button is paced by itself, but keys and modifiers keep the order in which they were asked for.
So a key goes down with just the modifiers that were wanted with it, however late it is.
What passes through from other controllers is merged in after that, and is never paced.
"""

import itertools
import math
from collections import defaultdict
from collections.abc import Mapping, Set

from myopad.outputs.controls import (
    CONTROLS,
    MODIFIED,
    MODIFIERS,
    Event,
    Motion,
    pressing_order,
    releasing_order,
)
from myopad.outputs.merging import Side, merged
from myopad.outputs.pacing import Pacer

LONGEST_MOVE = 0.25  # seconds; a stall must not fling the pointer
NOTHING = Side()


class Ledger:
    def __init__(self) -> None:
        self.held: dict[str, float] = {}
        self._own: dict[str, float] = {}  # before the merge
        self._passed = NOTHING
        self._pacers: defaultdict[str, Pacer] = defaultdict(Pacer)
        self._busy: dict[str, None] = {}  # held, or owed a change, in the order that they began
        self._fractions: dict[str, float] = {}
        self._turns = itertools.count(1)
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

    def update(self, t: float, wanted: Mapping[str, float], passed: Side = NOTHING) -> list[Event]:
        return self._merge(t, self._paced(t, wanted), passed)

    def settle(self, t: float, wanted: Mapping[str, float], passed: Side = NOTHING) -> list[Event]:
        """Like `update`, but what is no longer wanted goes at once, with its backlog."""
        return self._merge(t, self._dropped(t, wanted) + self._paced(t, wanted), passed)

    def _merge(self, t: float, events: list[Event], passed: Side) -> list[Event]:
        before, self._passed = self._passed, passed
        if passed.held or before.held:
            now, own = merged([Side(self._own), passed]).held, [e.control for e in events]
            ended = [control for control in self.held if control not in now]
            changing = (*own, *releasing_order(ended), *pressing_order(now))
            events = [
                Event(t, control, now.get(control, 0))
                for control in dict.fromkeys(changing)
                if now.get(control, 0) != self.held.get(control, 0)
                or (control in own and CONTROLS[control] is Motion.RELATIVE)
            ]
        for event in events:
            _note(self.held, event)
        return events

    def _paced(self, t: float, wanted: Mapping[str, float]) -> list[Event]:
        before, self._t = self._t, t
        if not wanted and not self._busy:
            return []
        elapsed = min(max(t - before, 0), LONGEST_MOVE)
        ending = releasing_order(control for control in self._busy if control not in wanted)
        events = []
        for control in (*ending, *pressing_order(wanted)):
            value = self._follow(t, control, wanted.get(control, 0), elapsed)
            if value is not None:
                events.append(_note(self._own, Event(t, control, value)))
        return events

    def _dropped(self, t: float, wanted: Mapping[str, float]) -> list[Event]:
        events = []
        for control in releasing_order(each for each in self._busy if not wanted.get(each)):
            del self._busy[control]
            self._fractions.pop(control, None)
            self._pacers[control].drop(t, self._gap)
            self._forget_keys(control, since=0)
            if control in self._own:
                events.append(_note(self._own, Event(t, control, 0)))
        return events

    def _follow(self, t: float, control: str, wanted: float, elapsed: float) -> float | None:
        """The value to send, if any."""
        motion = CONTROLS[control]
        value: float
        if motion is Motion.BUTTON:
            value = int(self._button(t, control, wanted != 0))
        elif motion is Motion.RELATIVE:
            self._mark(control, wanted != 0)
            if wanted and control == "mouse.wheel" and self._owed_before(math.inf, MODIFIERS):
                return None
            if wanted:
                return self._whole_units(control, wanted, elapsed) or None
            if control == "mouse.wheel":  # the pointer keeps its fraction, so that nudges add up
                self._fractions.pop(control, None)
            value = 0
        else:
            value = round(min(max(wanted, -1.0 if motion is Motion.STICK else 0.0), 1.0), 2) or 0
            self._mark(control, value != 0)
        return None if value == self._own.get(control, 0) else value

    def _button(self, t: float, control: str, wanted: bool) -> bool:
        pacer = self._pacers[control]
        if dropped := pacer.ask(wanted, next(self._turns)):
            self._forget_keys(control, since=dropped)
        if pacer.owed and not self._waits(control, pacer):
            pacer.step(t, self._hold, self._gap)
        self._mark(control, pacer.on or bool(pacer.owed))
        return pacer.on

    def _waits(self, control: str, pacer: Pacer) -> bool:
        if control in MODIFIERS:
            return any(self._owed_before(pacer.owed[0], each) for each in (MODIFIED, MODIFIERS))
        return control in MODIFIED and not pacer.on and self._owed_before(pacer.owed[0], MODIFIERS)

    def _owed_before(self, turn: float, controls: Set[str]) -> bool:
        owed = (self._pacers[each].owed for each in self._busy if each in controls)
        return any(turns and turns[0] < turn for turns in owed)

    def _forget_keys(self, dropped: str, since: int) -> None:
        """A modifier that is dropped takes with it the presses that counted on it."""
        for control in MODIFIED.intersection(self._busy) if dropped in MODIFIERS else ():
            self._pacers[control].forget(since)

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


def _note(held: dict[str, float], event: Event) -> Event:
    if event.value:
        held[event.control] = event.value
    else:
        del held[event.control]
    return event

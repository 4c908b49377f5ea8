"""Keeps the end of the menu's gesture from the game, and hands it over if it was play after all."""

from collections import deque
from collections.abc import Mapping

from myopad.bindings.schedule import NEVER, Schedule
from myopad.decoders.base import Scheme, Shape

HANDED_OVER = 0.08  # seconds for each press and each gap, which a game must be able to see
DELAYS, WITHIN = 3, 3600.0  # after that many, the gesture's own efforts reach the game too


class Withheld(Schedule[dict[str, float]]):
    def __init__(self, schemes: Mapping[str, Scheme]) -> None:
        super().__init__({})
        self.inputs: list[str] = []  # whose gesture is under way
        self._schemes, self._delayed = schemes, deque([-NEVER] * DELAYS, DELAYS)

    def passed(self, t: float, intents: Mapping[str, float]) -> Mapping[str, float]:
        """The intents as the bindings should see them now."""
        if not self.steps:
            if not self.inputs or t < self._delayed[0] + WITHIN:
                return intents
            parts = self._schemes[self.inputs[0]].intents(self.inputs[0])
            kept = [name for name in parts if name in intents and parts[name] is not Shape.AXIS]
            self.add(t, [(dict.fromkeys(kept, 0), NEVER)])
        latest = self.steps[-1][0]
        if any(bool(intents[name]) != bool(value) for name, value in latest.items()):
            self.add(t, [({name: intents[name] for name in latest}, HANDED_OVER)])
        else:
            latest.update({name: max(intents[name], value) for name, value in latest.items()})
        ended = self.due == NEVER and not self.inputs
        if ended and len(self.steps) > 1:
            self._delayed.append(t)
        if ended or t >= self.due:
            self.wake(t)
            if len(self.steps) <= 1:  # which is how things stand now
                self.reset()
        return {**intents, **self.held}

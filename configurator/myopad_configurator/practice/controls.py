"""Whatever the player has calibrated, as the two axes and the one effort that the games need."""

import math
from collections.abc import Sequence

from myopad.api.tray.profiles import LEVEL, Gesture
from myopad.api.tray.signals import Gestures
from myopad.profiles.schema import Timing

WAYS = ("left", "right", "up", "down")


def ways_of(movements: Sequence[str]) -> dict[str, str]:
    """Two of a player's own make an axis, and four a stick. One called "left" goes left."""
    ways = WAYS[: len(movements)] if len(movements) > 1 else ()
    spare = iter(name for name in movements if name not in ways)
    return {way: way if way in movements else next(spare) for way in ways}


class Controls:
    """With no vertical axis, a bite moves up or down and a double bite flips which."""

    def __init__(self, intents: list[str], own: Sequence[str] = ()) -> None:
        """With two or more `own` movements, those steer, and a third is the bite."""
        self.ways = ways_of(own)
        self._x, self._y = (
            next((i for i in intents if i.endswith(end)), None) for end in (".x", ".y")
        )
        efforts = sorted(
            (i for i in intents if not i.endswith((".x", ".y"))), key=lambda i: "." in i
        )
        self.effort_intent = efforts[0] if efforts else None
        self.steers, self.aims = bool(self._x), bool(self._y)
        if self.ways:
            self.steers, self.aims = True, "down" in self.ways
            self.effort_intent = None if self.aims else self.ways.get("up")
        self.x = self.y = self.effort = 0.0
        self.upwards = True
        self._gestures, self._doubled, self._since = Gestures(Timing()), False, 0.0

    def read(self, t: float, intents: dict[str, float]) -> None:
        x, y = intents.get(self._x or "", 0), intents.get(self._y or "", 0)
        if self.ways:
            left, right, up, down = (
                intents.get(f"{self.ways[way]}.{LEVEL}", 0) if way in self.ways else 0
                for way in WAYS
            )
            x, y = right - left, (up - down) * self.aims
        self.effort = (
            abs(intents.get(self.effort_intent, 0)) if self.effort_intent else math.hypot(x, y)
        )
        tense = self.effort > 0.3
        self._since = self._since if tense else t
        doubled = self._gestures.step(t, tense, [Gesture.DOUBLE]) is Gesture.DOUBLE
        self.upwards ^= doubled and not self._doubled
        self._doubled = doubled
        self.x = x if self.steers else 1 if tense else -1
        self.y = y if self.aims else (t - self._since > 0.25) * (1 if self.upwards else -1)

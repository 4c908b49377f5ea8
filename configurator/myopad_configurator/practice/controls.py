"""Whatever the player has calibrated, as the two axes and the one effort that the games need."""

import math

from myopad.api.tray.profiles import Gesture
from myopad.api.tray.signals import Gestures
from myopad.profiles.schema import Timing


class Controls:
    """With no vertical axis, a bite moves up or down and a double bite flips which."""

    def __init__(self, intents: list[str]) -> None:
        self._x, self._y = (
            next((i for i in intents if i.endswith(end)), None) for end in (".x", ".y")
        )
        efforts = sorted(
            (i for i in intents if not i.endswith((".x", ".y"))), key=lambda i: "." in i
        )
        self.effort_intent = efforts[0] if efforts else None
        self.steers, self.aims = bool(self._x), bool(self._y)
        self.x = self.y = self.effort = 0.0
        self.upwards = True
        self._gestures, self._doubled, self._since = Gestures(Timing()), False, 0.0

    def read(self, t: float, intents: dict[str, float]) -> None:
        x, y = intents.get(self._x or "", 0), intents.get(self._y or "", 0)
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

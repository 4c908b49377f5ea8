"""Reading one effort from the intents: as an amount, or as a switch."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from myopad.outputs.controls import STICK_AXES
from myopad.profiles.schema import Bind
from myopad.profiles.sources import Source

RELEASE_SHARE = 0.75  # of the threshold
STICKY_DEGREES = 6  # a pressed direction is this much wider, so that its edge does not chatter


def round_off(wanted: dict[str, float]) -> None:
    """Pull each stick in from the corners of its square."""
    for x, y in STICK_AXES:
        if x in wanted and y in wanted and (length := math.hypot(wanted[x], wanted[y])) > 1:
            wanted[x] /= length
            wanted[y] /= length


def shaped(source: Source, bind: Bind, intents: Mapping[str, float]) -> float:
    """A stick is shaped by its length, which keeps its direction."""
    along = intents.get(source.intent, 0.0) * source.sign
    if along <= 0:
        return 0.0
    if (bind.dead_zone, bind.gain, bind.curve) == (0, 1, 1):
        return along
    length = math.hypot(along, intents.get(source.across, 0.0))
    travel = max(0.0, length - bind.dead_zone) / (1 - bind.dead_zone)
    return min(1.0, bind.gain * math.pow(travel, bind.curve)) * along / length


class Gate(NamedTuple):
    """An effort as a switch, with hysteresis in both strength and direction."""

    source: Source
    threshold: float = 0.5
    diagonals: bool = True

    def is_on(self, intents: Mapping[str, float], was_on: bool) -> bool:
        along = intents.get(self.source.intent, 0.0) * self.source.sign
        if not self.source.input:  # any effort
            along = max((abs(intents.get(i, 0)) for i in self.source.among or intents), default=0)
        if along <= 0:
            return False
        length = math.hypot(along, intents.get(self.source.across, 0.0))
        half_width = (67.5 if self.diagonals else 45 - STICKY_DEGREES / 2) + STICKY_DEGREES * was_on
        strong = length >= self.threshold * (RELEASE_SHARE if was_on else 1)
        return strong and along >= length * math.cos(math.radians(half_width))

"""One pad from many: either side presses a button, and the larger deflection takes a stick."""

import math
from collections.abc import Iterable, Mapping, Set
from typing import NamedTuple

from myopad.outputs.controls import STICK_AXES

STICK_OF = {axis: stick for stick in STICK_AXES for axis in stick}


class Side(NamedTuple):
    """What the muscles hold, or one controller."""

    held: Mapping[str, float] = {}
    adrift: Set[tuple[str, str]] = frozenset()  # sticks that give way to any that is being pushed


def merged(sides: Iterable[Side]) -> Side:
    """The earlier side wins a tie."""
    held: dict[str, float] = {}
    best: dict[tuple[str, str], tuple[bool, float]] = {}
    for side in sides:
        for control, value in side.held.items():
            if stick := STICK_OF.get(control):
                both = [side.held.get(axis, 0) for axis in stick]
                rank = stick not in side.adrift, math.hypot(*both)
                if value and rank > best.get(stick, (False, 0)):
                    best[stick] = rank
                    held.update(zip(stick, both, strict=True))
            elif abs(value) > abs(held.get(control, 0)):
                held[control] = value
    adrift = {stick for stick, (pushed, _) in best.items() if not pushed}
    return Side({control: value for control, value in held.items() if value}, adrift)

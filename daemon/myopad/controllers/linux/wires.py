"""An SDL mapping, turned into wires from event codes to our controls."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from myopad.controllers.linux.node import Range, Source
from myopad.outputs.controls import CONTROLS, Motion
from myopad.system.linux_input import EV_ABS, EV_KEY

NAMES = {
    **{name: name for name in ("a", "b", "x", "y", "back", "start", "guide")},
    **{"leftshoulder": "lb", "rightshoulder": "rb", "leftstick": "l3", "rightstick": "r3"},
    **{f"dp{way}": f"dpad_{way}" for way in ("up", "down", "left", "right")},
    **{f"{side}{xy}": f"{side}_{xy}" for side in ("left", "right") for xy in "xy"},
    **{f"{side}trigger": f"{side}_trigger" for side in ("left", "right")},
}
ENTRY = re.compile(r"([+-]?)(\w+):([+-]?)([abh])(\d+)(?:\.([1248]))?(~?)")
SIGNS = {"+": 1, "-": -1, "": 0}
HAT_WAYS = {"1": (1, -1), "2": (0, 1), "4": (1, 1), "8": (0, -1)}  # which of its axes, and the sign


class Wire(NamedTuple):
    source: Source
    control: str
    value: Callable[[int], float]  # what a reading adds to the control


class Numbering(NamedTuple):
    """The event codes that a mapping's numbers stand for. A hat has that of its first axis."""

    buttons: Sequence[int]
    axes: Sequence[int]
    hats: Sequence[int]


def wires(mapping: str, numbering: Numbering, ranges: Mapping[int, Range]) -> list[Wire]:
    """Leaves out what our pad lacks, such as paddles, and what this one lacks."""
    found = []
    for entry in filter(None, map(ENTRY.fullmatch, mapping.split(","))):
        onto, name, half, kind, number, way, inverted = entry.groups()
        codes = {"b": numbering.buttons, "a": numbering.axes, "h": numbering.hats}[kind]
        if name not in NAMES or int(number) >= len(codes) or (kind == "h" and not way):
            continue
        code, control = codes[int(number)], f"pad.{NAMES[name]}"
        offset, sign = HAT_WAYS[way] if kind == "h" else (0, SIGNS[half])
        code += offset
        travel: Callable[[int], float]
        if kind == "b":
            travel = bool
        elif code not in ranges:
            continue
        elif kind == "h":
            travel = _switch(_travel(ranges[code], sign, inverted=False))
        else:
            travel = _travel(ranges[code], sign, bool(inverted))
        value = _onto(control, SIGNS[onto] or int(kind != "a"), travel)
        found.append(Wire((EV_KEY if kind == "b" else EV_ABS, code), control, value))
    return found


def _travel(span: Range, half: int, inverted: bool) -> Callable[[int], float]:
    """From 0 to 1 along the whole axis, or along one half of it."""

    def travel(reading: int) -> float:
        place = span.place(reading)
        along = place * half if half else (place + 1) / 2
        return 0.0 if along < 0 else 1 - along if inverted else along

    return travel


def _switch(travel: Callable[[int], float]) -> Callable[[int], float]:
    return lambda reading: travel(reading) > 0.5


def _onto(control: str, half: int, travel: Callable[[int], float]) -> Callable[[int], float]:
    if CONTROLS[control] == Motion.BUTTON:
        return _switch(travel)
    if CONTROLS[control] == Motion.TRIGGER:
        return travel
    sign = -1 if control.endswith("_y") else 1  # SDL counts down as positive
    if half:
        return lambda reading: sign * half * travel(reading)
    return lambda reading: sign * (2 * travel(reading) - 1)

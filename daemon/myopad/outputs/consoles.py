"""Each console's pad: the report that it takes, and what it calls the controls.

Controls go by position, so `pad.a`, the lowest face button, is the Switch's B.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from myopad.outputs.backends.base import dpad
from myopad.outputs.controls import device_of

State = Mapping[str, float]  # by a control's name on the pad

PRESSED_ABOVE = 0.25  # neither pad has an analogue trigger
HAT = ((0, 1), (1, 1), (1, 0), (1, -1), (0, -1), (-1, -1), (-1, 0), (-1, 1))  # clockwise from up
# From bit 0.
SWITCH_BUTTONS = (
    *("x", "a", "b", "y", "lb", "rb", "left_trigger", "right_trigger"),
    *("back", "start", "l3", "r3", "guide"),
)
# As the left USB port reads them. The first two are X1 and X2, which a player can make triggers.
XAC_BUTTONS = (
    *("left_trigger", "right_trigger", "l3", "lb", "a", "b", "back", "start"),
    *("r3", "rb", "x", "y"),
)


class Console(NamedTuple):
    title: str
    device_type: int  # HID Forwarder's
    report: Callable[[State], bytes]
    legends: Mapping[str, str]  # for controls that it names in its own way
    confirm: str = "pad.a"  # in its menus
    cancel: str = "pad.b"
    lacks: frozenset[str] = frozenset()
    borrowed: frozenset[str] = frozenset()  # these work only after `remedy`
    remedy: str = ""

    def carries(self, control: str) -> bool:
        return device_of(control) == "pad" and control not in self.lacks


def _switch_report(state: State) -> bytes:
    buttons = _bits(state, SWITCH_BUTTONS).to_bytes(2, "little")
    return buttons + bytes([_hat(state, neutral=15), *_sticks(state), 0])


def _xac_report(state: State) -> bytes:
    rest = _hat(state, neutral=8) | _bits(state, XAC_BUTTONS) << 4
    return bytes(_sticks(state)) + rest.to_bytes(2, "little")


def _bits(state: State, names: Sequence[str]) -> int:
    return sum((state.get(name, 0) > PRESSED_ABOVE) << bit for bit, name in enumerate(names))


def _hat(state: State, neutral: int) -> int:
    return HAT.index(way) if (way := dpad(state)) in HAT else neutral


def _sticks(state: State) -> list[int]:
    """With 0 at the left and at the top."""
    axes = (("left_x", 1), ("left_y", -1), ("right_x", 1), ("right_y", -1))
    return [min(round(128 + 128 * sign * state.get(name, 0)), 255) for name, sign in axes]


CONSOLES = {
    "switch": Console(
        "Nintendo Switch",
        2,
        _switch_report,
        {
            **{"pad.a": "B", "pad.b": "A", "pad.x": "Y", "pad.y": "X"},
            **{"pad.lb": "L", "pad.rb": "R", "pad.left_trigger": "ZL", "pad.right_trigger": "ZR"},
            **{"pad.back": "Minus", "pad.start": "Plus", "pad.guide": "Home"},
        },
        confirm="pad.b",
        cancel="pad.a",
    ),
    "xac": Console(
        "Xbox Adaptive Controller",
        5,
        _xac_report,
        {
            **{"pad.back": "View", "pad.start": "Menu", "pad.guide": "Xbox"},
            **{"pad.left_trigger": "X1", "pad.right_trigger": "X2"},
        },
        lacks=frozenset({"pad.guide"}),
        borrowed=frozenset({"pad.left_trigger", "pad.right_trigger"}),
        remedy="The Xbox Adaptive Controller cannot carry triggers, so they are sent as X1 and X2; "
        "in the Xbox Accessories app, make X1 the left trigger and X2 the right.",
    ),
}


def console_of(output: str) -> Console | None:
    return CONSOLES.get(output.partition(":")[0])


def port_of(output: str) -> str:
    """Empty for an output that is no console."""
    return output.partition(":")[2].strip() if console_of(output) else ""


def legends_of(output: str) -> Mapping[str, str]:
    return console.legends if (console := console_of(output)) else {}

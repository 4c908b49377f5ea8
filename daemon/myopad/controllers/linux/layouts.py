"""Where a device's controls are: by SDL's database, by the kernel's names, or else in order."""

from collections.abc import Callable, Mapping

from myopad.controllers.linux.listing import BTN_JOYSTICK, BTN_SOUTH, BUTTONS, Listed
from myopad.controllers.linux.node import Range, Source
from myopad.controllers.linux.wires import Numbering, Wire, wires
from myopad.controllers.mappings import DPAD, generic_mapping
from myopad.outputs.controls import KEY_CODES
from myopad.system.linux_input import EV_ABS, EV_KEY

Layout = Callable[[Mapping[Source, int]], list[Wire]]  # it is given the first readings

X, Y, Z, RX, RY, RZ, THROTTLE, GAS, BRAKE, HAT, HAT2X, HAT2Y = *range(7), 9, 10, 0x10, 0x14, 0x15
HATS = range(HAT, 0x18, 2)
ABS_MISC = 0x28  # from here on, axes are whatever the kernel could not name
AT_AN_END = 0.75
BTN_C, BTN_START = 0x132, 0x13B
NAMED_BUTTONS = {
    **{"a": BTN_SOUTH, "b": 0x131, "x": 0x133, "y": 0x134, "back": 0x13A, "start": BTN_START},
    **{"leftshoulder": 0x136, "rightshoulder": 0x137, "lefttrigger": 0x138, "righttrigger": 0x139},
    **{"guide": 0x13C, "leftstick": 0x13D, "rightstick": 0x13E},
    **{"dpup": 0x220, "dpdown": 0x221, "dpleft": 0x222, "dpright": 0x223},
}
BY_COMPASS = (0x054C, 0x057E)  # Sony's and Nintendo's drivers have x and y the other way round


def keyboard(_: Mapping[Source, int]) -> list[Wire]:
    return [Wire((EV_KEY, code), f"key.{name}", bool) for name, code in KEY_CODES.items()]


def pad_or_joystick(listed: Listed, ranges: Mapping[int, Range], known: str) -> Layout:
    """`known` is SDL's mapping, if it has one."""
    numbering = _as_sdl_numbers(listed.keys, ranges)
    # A device with no driver of its own has its buttons coded in a row, and so has a C.
    if not known and {BTN_SOUTH, BTN_START} <= listed.keys and BTN_C not in listed.keys:
        known = _as_named(listed.vendor, numbering)
    if known:
        return lambda _: wires(known, numbering, ranges)
    buttons = [code for code in numbering.buttons if code in BUTTONS]
    axes = [code for code in numbering.axes if code < ABS_MISC]

    def in_order(readings: Mapping[Source, int]) -> list[Wire]:
        rests = [_rest(code, ranges[code].place(readings.get((EV_ABS, code), 0))) for code in axes]
        mapping = generic_mapping(len(buttons), len(axes), len(numbering.hats), rests)
        return wires(mapping, Numbering(buttons, axes, numbering.hats), ranges)

    return in_order


def _rest(code: int, place: float) -> int:
    if abs(place) > AT_AN_END or code in (THROTTLE, GAS, BRAKE):
        return 1 if place > 0 else -1
    return 0


def _as_sdl_numbers(keys: frozenset[int], ranges: Mapping[int, Range]) -> Numbering:
    def is_hat(pair: list[Range]) -> bool:
        three_way = all((each.least, each.most) == (-1, 1) for each in pair)
        return bool(pair) and (three_way or not any(each.filtered for each in pair))

    hats = [x for x in HATS if is_hat([ranges[code] for code in (x, x + 1) if code in ranges])]
    axes = [code for code in sorted(ranges) if code & ~1 not in hats]
    return Numbering(sorted(keys, key=lambda code: (code < BTN_JOYSTICK, code)), axes, hats)


def _as_named(vendor: int, numbering: Numbering) -> str:
    buttons = NAMED_BUTTONS | ({"x": 0x134, "y": 0x133} if vendor in BY_COMPASS else {})
    has = set(numbering.axes)
    axes = {
        "leftx": X,
        "lefty": Y,
        "rightx": RX,
        "righty": RY,
        "lefttrigger": Z,
        "righttrigger": RZ,
    }
    if has >= {BRAKE, GAS}:
        axes |= {"lefttrigger": BRAKE, "righttrigger": GAS}
        axes |= {} if RX in has else {"rightx": Z, "righty": RZ}
    elif has >= {HAT2X, HAT2Y}:
        axes |= {"lefttrigger": HAT2Y, "righttrigger": HAT2X}
    elif RX not in has:  # Z and RZ may be a stick or triggers, and a wrong guess would hold them
        axes = {"leftx": X, "lefty": Y}
    entries = {
        n: f"b{numbering.buttons.index(c)}" for n, c in buttons.items() if c in numbering.buttons
    }
    entries |= {
        name: f"a{numbering.axes.index(code)}" for name, code in axes.items() if code in has
    }
    if HAT in numbering.hats:
        entries |= {name: f"h0.{bit}" for name, bit in DPAD.items()}
    return ",".join(f"{name}:{source}" for name, source in entries.items())

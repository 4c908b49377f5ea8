"""The controllers among the kernel's input devices. Listing them opens none."""

import functools
import struct
from pathlib import Path
from typing import NamedTuple

from myopad.controllers.base import STEAM_PAD, Found, Kind
from myopad.errors import UserError
from myopad.outputs.controls import KEY_CODES
from myopad.system.linux_input import BUS_BLUETOOTH, BUS_USB, OUR_PHYS

DEVICES = Path("/proc/bus/input/devices")
WORD_BITS = 8 * struct.calcsize("l")

BTN_MISC, BTN_JOYSTICK, BTN_SOUTH = 0x100, 0x120, 0x130
BUTTONS = frozenset(
    (
        *range(BTN_MISC, 0x110),
        *range(BTN_JOYSTICK, 0x140),
        *range(0x220, 0x224),
        *range(0x2C0, 0x2E8),
    )
)
POINTING = {0x110, 0x140, 0x145, 0x14A, 0x14B}  # a left click, a pen, a finger, a touch, a stylus
NOT_PLAYED = {0, 1, 6}  # the properties of a pointer, a touch screen and a motion sensor
X_AND_Y = {0, 1}
SIDE_NODES = (" Consumer Control", " System Control")  # the kernel's names for media and power keys


class Listed(NamedTuple):
    found: Found
    bus: int
    vendor: int
    product: int
    version: int
    keys: frozenset[int]
    axes: frozenset[int]

    @property
    def model(self) -> str:
        return f"{self.vendor:04x}:{self.product:04x}"


def plugged_in() -> list[Listed]:
    try:
        text = DEVICES.read_text(encoding="utf-8", errors="replace")
    except OSError as error:
        raise UserError(
            f"Controllers cannot be looked for, as {DEVICES} did not open ({error.strerror}); "
            "run myopad outside any container or sandbox."
        ) from None
    return [listed for entry in text.split("\n\n") if (listed := _controller(entry))]


@functools.lru_cache(maxsize=64)
def _controller(entry: str) -> Listed | None:
    fields = dict(line[3:].partition("=")[::2] for line in entry.split("\n"))
    nodes = [name for name in fields.get("Handlers", "").split() if name.startswith("event")]
    if not nodes or "Bus" not in fields or fields["Phys"].startswith(OUR_PHYS):
        return None
    bus, vendor, product, version = (int(word[-4:], 16) for word in fields["Bus"].split())
    name = fields["Name"].removeprefix('"').removesuffix('"')
    keys, axes, moves, properties = (
        _bits(fields.get(n, "")) for n in ("KEY", "ABS", "REL", "PROP")
    )
    if (vendor, product) == STEAM_PAD or name.endswith(SIDE_NODES):
        return None
    if keys & POINTING or moves & X_AND_Y or properties & NOT_PLAYED:
        return None
    if not (kind := _kind(bus, keys, axes)):
        return None
    # One device may be both a joystick and a keyboard, under one name.
    identity = ":".join(filter(None, (f"{vendor:04x}:{product:04x}", kind, name, fields["Uniq"])))
    found = Found(identity, fields["Phys"], f"/dev/input/{nodes[0]}", name, kind)
    return Listed(found, bus, vendor, product, version, keys, axes)


def _kind(bus: int, keys: frozenset[int], axes: frozenset[int]) -> Kind | None:
    buttons, stick = keys & BUTTONS, axes >= X_AND_Y
    if keys.intersection(KEY_CODES.values()) and not (buttons and stick):  # some pads declare keys
        return Kind.KEYBOARD if bus in (BUS_USB, BUS_BLUETOOTH) else None  # never a laptop's own
    if buttons:
        return Kind.PAD if BTN_SOUTH in keys and stick else Kind.JOYSTICK
    # With no button, three axes from X to Z are an older driver's motion sensor.
    return Kind.JOYSTICK if stick and not keys and axes != {0, 1, 2} else None


def _bits(words: str) -> frozenset[int]:
    mask = 0
    for word in words.split():
        mask = mask << WORD_BITS | int(word, 16)
    return frozenset(bit for bit in range(mask.bit_length()) if mask >> bit & 1)

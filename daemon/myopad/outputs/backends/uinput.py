"""Linux: an Xbox 360 pad, a keyboard and a mouse that the kernel presents as real devices."""

import errno
import os
import sys
import time
from collections.abc import Sequence
from typing import Any

from myopad.errors import UserError
from myopad.outputs.backends.base import Rumbling, dpad
from myopad.outputs.backends.uinput_rumble import Answerer
from myopad.outputs.controls import KEY_CODES, PADS, Event, name_of
from myopad.system.linux_input import (
    BUS_USB,
    BUS_VIRTUAL,
    EV_ABS,
    EV_FF,
    EV_KEY,
    EV_REL,
    FF_GAIN,
    FF_RUMBLE,
    OUR_PHYS,
)

NODE = "/dev/uinput"
LINGER_S = 0.05  # unplugging discards what a game has not read yet, such as the last releases
EFFECTS = 16  # that games may store at once, as with a real pad

# Exactly the codes of the kernel's xpad driver: SDL numbers buttons by ascending code.
PAD_BUTTONS = {
    **{"a": 0x130, "b": 0x131, "x": 0x133, "y": 0x134, "lb": 0x136, "rb": 0x137},
    **{"back": 0x13A, "start": 0x13B, "guide": 0x13C, "l3": 0x13D, "r3": 0x13E},
}
# Each axis has its code and the reading at full travel. Linux counts down as positive.
STICKS = {
    "left_x": (0, 32767),
    "left_y": (1, -32767),
    "right_x": (3, 32767),
    "right_y": (4, -32767),
}
TRIGGERS = {"left_trigger": (2, 255), "right_trigger": (5, 255)}
HAT_X, HAT_Y = 0x10, 0x11
MOUSE_BUTTONS = {"left": 0x110, "right": 0x111, "middle": 0x112}
MOUSE_MOVES = {"x": (0, 1), "y": (1, -1), "wheel": (8, 1)}


class _Device:
    """Controls that map one to one onto event codes, each with its type, code and scale."""

    def __init__(self, node: Any, codes: dict[str, tuple[int, int, int]]) -> None:
        self._node = node
        self._codes = codes
        self._written = 0.0

    def write(self, events: Sequence[Event]) -> None:
        for event in events:
            self._set(name_of(event.control), event.value)
        self._node.syn()
        self._written = time.monotonic()

    def _set(self, name: str, value: float) -> None:
        kind, code, scale = self._codes[name]
        self._node.write(kind, code, round(value * scale))

    def close(self) -> None:
        time.sleep(max(0, self._written + LINGER_S - time.monotonic()))
        self._node.close()


class _Pad(_Device, Rumbling):
    def __init__(self, node: Any) -> None:
        super().__init__(node, _buttons(PAD_BUTTONS) | _axes(EV_ABS, STICKS | TRIGGERS))
        self._dpad: dict[str, float] = {}
        self._answerer = Answerer(node.fd, self)

    def close(self) -> None:
        try:
            super().close()
        finally:
            self._answerer.close()

    def _set(self, name: str, value: float) -> None:
        if name in self._codes:
            super()._set(name, value)
            return
        self._dpad[name] = value
        right, up = dpad(self._dpad)
        self._node.write(EV_ABS, HAT_X, right)
        self._node.write(EV_ABS, HAT_Y, -up)


def check(device: str) -> None:
    if sys.platform != "linux":
        raise UserError("The uinput output works only on Linux; use `--output auto`.")
    try:
        os.close(os.open(NODE, os.O_RDWR))  # opening it also loads the module
    except PermissionError:
        raise UserError(
            f"This user may not use {NODE}, which makes the virtual devices; "
            "run `myopad service install` to add the udev rule that allows it."
        ) from None
    except OSError as error:
        cause = "is missing" if error.errno in (errno.ENOENT, errno.ENODEV) else "did not open"
        raise UserError(
            f"{NODE}, which makes the virtual devices, {cause}; load its driver with "
            "`sudo modprobe uinput`, then run `myopad service install`."
        ) from None


def plug(device: str) -> _Device:
    check(device)
    if device in PADS:
        return _Pad(_pad_node(device))
    if device == "key":
        node = _node(device, "myopad keyboard", {EV_KEY: list(KEY_CODES.values())})
        return _Device(node, _buttons(KEY_CODES))
    moves = [code for code, _ in MOUSE_MOVES.values()]
    node = _node(device, "myopad mouse", {EV_KEY: list(MOUSE_BUTTONS.values()), EV_REL: moves})
    return _Device(node, _buttons(MOUSE_BUTTONS) | _axes(EV_REL, MOUSE_MOVES))


def _buttons(codes: dict[str, int]) -> dict[str, tuple[int, int, int]]:
    return {name: (EV_KEY, code, 1) for name, code in codes.items()}


def _axes(kind: int, axes: dict[str, tuple[int, int]]) -> dict[str, tuple[int, int, int]]:
    return {name: (kind, code, scale) for name, (code, scale) in axes.items()}


def _pad_node(device: str) -> Any:
    # Each range is value, least, most, fuzz, flat. With any fuzz a stick may rest off centre.
    ranges = [(code, (0, -32768, 32767, 0, 128)) for code, _ in STICKS.values()]
    ranges += [(code, (0, 0, 255, 0, 0)) for code, _ in TRIGGERS.values()]
    ranges += [(code, (0, -1, 1, 0, 0)) for code in (HAT_X, HAT_Y)]
    codes = {EV_KEY: list(PAD_BUTTONS.values()), EV_ABS: ranges, EV_FF: [FF_RUMBLE, FF_GAIN]}
    return _node(device, "Microsoft X-Box 360 pad", codes, (BUS_USB, 0x045E, 0x028E, 0x0114))


def _node(
    device: str,
    name: str,
    codes: dict[int, Any],
    identity: tuple[int, int, int, int] = (BUS_VIRTUAL, 0, 0, 1),
) -> Any:
    import evdev

    class WriteOnly(evdev.UInput):  # type: ignore[misc]
        def _find_device(self, fd: int) -> None:
            """evdev would spend 2 s trying to read the new node, which a user may not."""

    bus, vendor, product, version = identity
    return WriteOnly(
        codes,
        name=name,
        bustype=bus,
        vendor=vendor,
        product=product,
        version=version,
        devnode=NODE,
        phys=OUR_PHYS + device,
        max_effects=EFFECTS if EV_FF in codes else 0,
    )

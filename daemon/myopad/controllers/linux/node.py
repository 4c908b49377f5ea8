"""An open event node, and what the kernel can be asked about it."""

import contextlib
import os
import struct
import sys
import time
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple, Self

from myopad.system.linux_input import EV_ABS, EV_KEY, READ, WRITE, exchange, ioctl, request

Source = tuple[int, int]  # an event's type and code

GET_KEYS, GET_AXIS, GRAB = 0x18, 0x40, request(WRITE, "E", 0x90, 4)
KEY_BYTES = 96
UDEV_S = 2.0  # a new node belongs to root until udev has seen to it
AXIS = struct.Struct("6i")  # value, least, most, fuzz, flat, resolution


class Range(NamedTuple):
    least: int
    most: int
    filtered: bool = False  # it has a fuzz, a flat or a resolution, which no switch has

    def place(self, value: int) -> float:
        """From -1 to 1. Where the middle falls between two readings, both are 0."""
        if self.most - self.least < 2:
            return 0.0 if self.most <= self.least else 1.0 if value > self.least else -1.0
        below, above = (self.least + self.most) // 2, (self.least + self.most + 1) // 2
        if value > above:
            return min(1.0, (value - above) / (self.most - above))
        return max(-1.0, min(0, value - below) / (below - self.least))


class Node:
    def __init__(self, fd: int, axes: Iterable[int] = ()) -> None:
        self.fd = fd
        self._axes = tuple(axes)

    @classmethod
    def at(cls, path: str, axes: Iterable[int]) -> Self:
        flags = os.O_RDWR  # rumble is written to it
        if sys.platform == "linux":
            flags |= os.O_NONBLOCK
        age = abs(time.time() - Path(path).stat().st_mtime)
        deadline = time.monotonic() + UDEV_S - age
        while time.monotonic() < deadline:
            with contextlib.suppress(PermissionError):
                return cls(os.open(path, flags), axes)
            time.sleep(0.05)
        return cls(os.open(path, flags), axes)

    def ranges(self) -> dict[int, Range]:
        told = {code: self._axis(code) for code in self._axes}
        return {code: Range(each[1], each[2], any(each[3:])) for code, each in told.items()}

    def state(self) -> dict[Source, int]:
        """The keys that are down, and the axes. The kernel drops key events that were unread."""
        down = int.from_bytes(exchange(self.fd, READ, "E", GET_KEYS, bytes(KEY_BYTES)), "little")
        keys = {(EV_KEY, code): 1 for code in range(down.bit_length()) if down >> code & 1}
        return keys | {(EV_ABS, code): self._axis(code)[0] for code in self._axes}

    def grab(self, grabbed: bool) -> None:
        """The kernel ends a grab with the process that holds it."""
        ioctl(self.fd, GRAB, int(grabbed))

    def close(self) -> None:
        os.close(self.fd)

    def _axis(self, code: int) -> tuple[int, ...]:
        return AXIS.unpack(exchange(self.fd, READ, "E", GET_AXIS + code, bytes(AXIS.size)))

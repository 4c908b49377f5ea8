"""The structures and requests of Linux's input layer.

evdev has them too, but keeps the interpreter's lock through requests that can wait for seconds.
"""

import struct
import sys

EV_SYN, EV_KEY, EV_REL, EV_ABS, EV_FF = 0, 1, 2, 3, 0x15
FF_RUMBLE, FF_GAIN = 0x50, 0x60
BUS_USB, BUS_BLUETOOTH, BUS_VIRTUAL = 3, 5, 6
OUR_PHYS = "myopad/"  # begins the `phys` of every device that we make
FULL = 0xFFFF  # of a motor, or of the gain

EVENT = struct.Struct("llHHi")  # seconds, microseconds, type, code, value
EFFECT = struct.Struct("Hh6xHH2xHH20x" + f"{struct.calcsize('P')}x")
"""A rumble: type, id, length_ms, delay_ms, strong, weak."""

WRITE, READ = 1, 2


def request(direction: int, group: str, number: int, size: int) -> int:
    return direction << 30 | size << 16 | ord(group) << 8 | number


def ioctl(fd: int, code: int, argument: int | bytearray) -> None:
    if sys.platform == "linux":
        import fcntl

        fcntl.ioctl(fd, code, argument)


def exchange(fd: int, direction: int, group: str, number: int, given: bytes) -> bytes:
    """A request that takes a structure. Returns it as the kernel left it."""
    buffer = bytearray(given)
    ioctl(fd, request(direction, group, number, len(buffer)), buffer)
    return bytes(buffer)

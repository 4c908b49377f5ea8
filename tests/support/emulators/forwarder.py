"""A Pico running HID Forwarder, and the console behind it, at the far end of a pseudo-terminal.

It shares no code or table with myopad. Whatever the firmware would ignore is listed in `faults`.
"""

import time
import zlib
from collections import deque

from tests.support.emulators.port import Emulator, wait_until

END, ESC, UNESCAPED = 0xC0, 0xDB, {0xDC: 0xC0, 0xDD: 0xDB}
SWITCH, XAC = 2, 5
QUEUE, POLL_S, REBOOT_S = 8, 0.008, 0.3
COMPASS = ("N", "NE", "E", "SE", "S", "SW", "W", "NW")
SWITCH_BYTES = (
    ("Y", "B", "A", "X", "L", "R", "ZL", "ZR"),
    ("Minus", "Plus", "left click", "right click", "Home", "Capture"),
)
XAC_LEFT_PORT = (
    *("X1", "X2", "left click", "LB", "A", "B", "View", "Menu"),
    *("right click", "RB", "X", "Y"),
)


def _set_bits(number, names):
    if number >> len(names):
        raise ValueError("a button that does not exist")
    return {name: 1 for bit, name in enumerate(names) if number >> bit & 1}


def _hat(value, neutral):
    return {} if value == neutral else {"hat": COMPASS[value]}


def _axes(values):
    return {n: v for n, v in zip(("LX", "LY", "RX", "RY"), values, strict=True) if v != 128}


def _switch(report):
    first, second, hat, *axes, zero = report
    if zero:
        raise ValueError("the last byte is not zero")
    buttons = _set_bits(first, SWITCH_BYTES[0]) | _set_bits(second, SWITCH_BYTES[1])
    return buttons | _hat(hat, 15) | _axes(axes)


def _xac(report):
    *axes, mixed, rest = report
    return _set_bits(mixed >> 4 | rest << 4, XAC_LEFT_PORT) | _hat(mixed & 15, 8) | _axes(axes)


READERS = {SWITCH: _switch, XAC: _xac}


class Forwarder(Emulator):
    """`held` is what the console last read. It outlasts the port's closing, and `unplug`."""

    starts_itself = False

    def __init__(self, path, device_type=SWITCH, held=None):
        super().__init__(path, baud=921_600)
        self.device_type, self.held = device_type, held or {}
        self.seen = [self.held]  # each state that the console has read, without repeats
        self.packets, self.faults, self.reboots = [], [], 0
        self.to_drop = 0  # this many more packets find the queue full
        self._reports, self._frame, self._escaped = deque(), bytearray(), False
        self._up_at, self._polled_at = 0.0, time.monotonic()
        self._polls = 0  # that fell due since the port was last read

    def shows(self, held):
        """Waits until the console has read this, and nothing else is on its way there."""

        def settled():
            with self._lock:
                return self.held == held and all(each == held for each in self._reports)

        wait_until(settled)

    def closed(self):
        """The console goes on polling."""
        self.tick()

    def tick(self):
        self._polls = int((time.monotonic() - self._polled_at) / POLL_S)
        self._polled_at += self._polls * POLL_S
        self._poll()

    def _poll(self):
        """What waited while a busy machine held up this thread gets the polls of that time."""
        while self._polls and self._reports:
            self.held, self._polls = self._reports.popleft(), self._polls - 1
            self.seen += [self.held] * (self.held != self.seen[-1])

    def heard(self, byte):
        [value] = byte
        if time.monotonic() < self._up_at:
            return
        if self._escaped:
            self._escaped = False
            self._frame.append(UNESCAPED.get(value, value))
            self.faults += ["a wrong escape"] * (value not in UNESCAPED)
        elif value == ESC:
            self._escaped = True
        elif value != END:
            self._frame.append(value)
        elif self._frame:
            frame, self._frame = bytes(self._frame), bytearray()
            try:
                self._take(frame[:-4], int.from_bytes(frame[-4:], "little"))
            except (ValueError, LookupError) as error:
                self.faults.append(f"{frame.hex()}: {error!r}")

    def _take(self, packet, checksum):
        version, device_type, length, report_id, *report = packet
        if (checksum, version, length, report_id) != (zlib.crc32(packet), 1, len(report), 0):
            raise ValueError("a wrong checksum or header")
        self.packets.append(state := READERS[device_type](report))
        if device_type != self.device_type:
            self.device_type, self.held, self.reboots = device_type, {}, self.reboots + 1
            self._reports.clear()
            self._up_at = time.monotonic() + REBOOT_S
        elif self.to_drop:
            self.to_drop -= 1
        elif len(self._reports) < QUEUE:
            self._reports.append(state)
            self._poll()

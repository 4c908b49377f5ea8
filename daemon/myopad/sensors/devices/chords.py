"""Upside Down Labs boards running the Chords firmware."""

import re
import struct

from myopad.sensors.connections.serial import serial_family
from myopad.sensors.protocols.framing import NOT_A_PACKET, PacketParser
from myopad.sensors.protocols.handshake import Commanded, Handshake, Send
from myopad.sensors.protocols.parser import Parsed, muscles

SYNC, END = b"\xc7\x7c", b"\x01"
MAX_PACKET = 4 + 2 * 16
ATTEMPTS = 4  # each baud rate twice, as a board that resets on opening misses the first
ANSWER_S = 1.5  # older firmware acts only after a second of quiet

BOARDS: dict[bytes, tuple[int, float | None]] = {  # bits and rate, by the start of the name
    b"UNO-R4": (14, 500),
    b"UNO-": (10, 250),
    b"GENUINO-UNO": (10, 250),
    b"NANO-CL": (10, 250),
    b"MEGA-2560": (10, 250),
    b"GIGA-R1": (16, 500),
    b"RPI-PICO-RP2040": (12, 500),
    b"NPG-LITE": (12, 500),
    b"STM32F4-BLACK-PILL": (12, 500),
    b"STM32G4-CORE-BOARD": (12, None),  # the maker's own clients disagree, so it is measured
    b"ESP32-S3": (12, 250),
}
OVERSHOOTING = (b"NPG-LITE",)  # some firmware stretches its converter's range past the top
NAME = rb"([A-Z][A-Z0-9]+-[A-Z0-9-]+)\r?\n"


class Chords(PacketParser, Commanded):
    sync = SYNC
    run = 3

    def __init__(self) -> None:
        super().__init__()
        self._top: int | None = None
        self._highest = 0xFFFF  # in a sound packet

    def handshake(self) -> Handshake:
        for attempt in range(ATTEMPTS):
            reply = yield Send(b"WHORU\n", ANSWER_S, until=NAME, next_baud=attempt > 0)
            if name := re.search(NAME, reply):
                self._recognise(name[1])
                break
        else:
            self.problem = (
                "The board does not answer as a Chords board; load the Chords firmware onto it."
            )
        self.stop = b"STOP\n"
        yield Send(b"START\n")

    def _recognise(self, name: bytes) -> None:
        if known := next((board for board in BOARDS if board in name), None):
            bits, self.rate = BOARDS[known]
            self._top = 2**bits - 1
            self._highest = 0xFFFF if known in OVERSHOOTING else self._top

    def size_at(self, buffer: bytes, at: int) -> int | None:
        """Boards of one name differ in their channels, so go by the spacing of the syncs."""
        if self.size:
            return self.size
        end = buffer.find(END + SYNC, at + 5, at + MAX_PACKET + len(SYNC))
        if end < 0:
            return None if len(buffer) < at + MAX_PACKET + len(SYNC) else NOT_A_PACKET
        return end + 1 - at if (end - at) % 2 else NOT_A_PACKET

    def number(self, packet: bytes) -> int | None:
        highest = self._highest >> 8
        return packet[2] if packet.endswith(END) and max(packet[3:-1:2]) <= highest else None

    def decode(self, packet: bytes, parsed: Parsed) -> None:
        row = struct.unpack_from(f">{len(packet) // 2 - 2}H", packet, 3)  # after the counter
        if not self.size:
            self.size = len(packet)
            self.channels = muscles(len(row), (0, self._top) if self._top else None)
        top = self._top or 0xFFFF
        parsed.append(row if max(row) <= top else [min(value, top) for value in row])


FAMILY = serial_family("chords", "Upside Down Labs Chords board", Chords, (230400, 115200))

"""The description of a serial device, and the connection that follows it."""

import contextlib
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from time import monotonic

from myopad.errors import Problem, UserError
from myopad.samples import Block
from myopad.sensors.base import Candidate, Connection, Family, Source
from myopad.sensors.connections.stream import Stream
from myopad.sensors.links.ble import dongle
from myopad.sensors.links.ports import list_ports
from myopad.sensors.links.serial_port import SerialPort
from myopad.sensors.protocols.handshake import Commanded, Handshake, Send
from myopad.sensors.protocols.parser import Parsed, Parser

MIN_BAUD = 2400  # at 1200 a Leonardo drops into its boot loader
MAX_BAUD = 12_000_000
JUNK_BYTES = 24  # this much that makes no sense, and still no sample this much later,
JUNK_S = 0.25  # means another baud rate
MAX_REPLY = 4096
# With no start command to repeat, reopening only resets the board, and MyoWare's Bluetooth
# receiver then scans for ten seconds before it prints anything.
LISTENER_PATIENCE_S = 20.0

_last_baud: dict[str, int] = {}  # tried first when the same source comes back


@dataclass(frozen=True, kw_only=True)
class SerialFamily(Family):
    parser: Callable[[], Parser]
    bauds: tuple[int, ...]  # likeliest first
    usb: tuple[str, ...]  # VID:PID pairs that no other kind of device has


def serial_family(
    kind: str,
    label: str,
    parser: Callable[[], Parser],
    bauds: tuple[int, ...],
    usb: tuple[str, ...] = (),
) -> SerialFamily:
    def connect(source: Source) -> Connection:
        return SerialStream(source, parser(), bauds)

    return SerialFamily(
        kind, label, connect, check=port_and_baud, parser=parser, bauds=bauds, usb=usb
    )


def port_candidates(families: Iterable[Family]) -> list[Candidate]:
    """Each serial port, with its kind where the USB id names the maker."""
    makers = {usb: f for f in families if isinstance(f, SerialFamily) for usb in f.usb}
    found = []
    for port in list_ports():
        if family := makers.get(port.usb or ""):
            found.append(Candidate(f"{family.kind}:{port.path}", family.label, port.identity))
        elif port.usb != dongle.USB:  # which the kinds that use it list
            found.append(Candidate(port.path, port.label or "Serial port", port.identity))
    return found


def port_and_baud(source: Source) -> tuple[str, int | None]:
    """Split an address of the form PORT[@BAUD]."""
    port, at, baud = source.address.rpartition("@")
    if not at or "/" in baud:
        port, at = source.address, ""
    if not port:
        raise UserError(
            f"The source {source.source} names no port; write {source.kind}:PORT, "
            "with a port that `myopad sensors` lists."
        )
    if at and not (baud.isdecimal() and len(baud) < 9 and MIN_BAUD <= int(baud) <= MAX_BAUD):
        raise UserError(
            f'"{baud}" is not a usable baud rate; give a whole number from {MIN_BAUD} to '
            f"{MAX_BAUD}, as in {source.kind}:{port}@115200."
        )
    return port, int(baud) if at else None


class SerialStream(Stream):
    """Starts the device if it needs that, and finds the baud rate by listening."""

    def __init__(self, source: Source, parser: Parser, bauds: tuple[int, ...]) -> None:
        path, fixed = port_and_baud(source)
        self._name = source.source
        self._bauds = (fixed,) if fixed else bauds
        self.baud = fixed or _last_baud.get(self._name, bauds[0])
        self.port = SerialPort(path, self.baud, source.identity)
        super().__init__(self.port, parser, source.rate)
        self._understood = False
        self._junk_before, self._junk_since, self._bauds_tried = 0, 0.0, 0
        self._script: Handshake | None = None
        self._step: Send | None = None
        self._reply, self._reply_due = b"", 0.0
        if isinstance(parser, Commanded):
            parser.wanted = source.channels
            self._script, self.settling = parser.handshake(), True
        else:
            self.patience = LISTENER_PATIENCE_S

    def read(self, timeout: float) -> Block | None:
        if self._script:
            self._shake_hands(self._script, monotonic() + timeout)
            return None
        return super().read(timeout)

    def close(self) -> None:
        if isinstance(self.parser, Commanded):
            with contextlib.suppress(UserError):
                self.port.write(self.parser.stop)
        super().close()

    def _shake_hands(self, script: Handshake, deadline: float) -> None:
        while not self._cancelled and (now := monotonic()) < deadline:
            if self._step and now < self._reply_due:
                data = self.port.read(min(deadline, self._reply_due) - now)
                self._reply = (self._reply + data)[-MAX_REPLY:]
                if not (self._step.until and re.search(self._step.until, self._reply)):
                    continue
            try:
                self._step = script.send(self._reply) if self._step else next(script)
            except StopIteration:
                self._script, self.settling = None, False
                return
            if self._step.next_baud:
                self._next_baud()
            self.port.write(self._step.command)
            self._reply, self._reply_due = b"", monotonic() + self._step.wait_s

    def _parse(self, data: bytes, now: float) -> Parsed:
        junk = self.parser.junk
        parsed = super()._parse(data, now)
        if not self._understood:
            if parsed:
                self._understood, _last_baud[self._name] = True, self.baud
            elif self.parser.junk > junk:
                self._hunt(now)
        return parsed

    def _diagnosis(self) -> str | None:
        if self._understood or self.parser.junk <= JUNK_BYTES:
            return self.parser.problem
        hunting = self._junk_since > monotonic() - 1 and self._bauds_tried < len(self._bauds)
        self.settling = hunting and len(self._bauds) > 1
        return self.parser.problem or self._wrong_baud()

    def _hunt(self, now: float) -> None:
        if self.parser.junk - self._junk_before < JUNK_BYTES or not self._junk_since:
            self._junk_since = now
        elif now - self._junk_since > JUNK_S:
            self._next_baud()
            self._junk_before, self._junk_since = self.parser.junk, now
            self._bauds_tried += 1

    def _next_baud(self) -> None:
        if len(self._bauds) > 1:
            self.baud = self._bauds[(self._bauds.index(self.baud) + 1) % len(self._bauds)]
            self.port.set_baud(self.baud)

    def _wrong_baud(self) -> str:
        tried = f"{self.baud} baud" if len(self._bauds) == 1 else "any usual baud rate"
        remedy = "give the baud rate that the sensor is set to, as in PORT@9600, or"
        return Problem(
            f"What {self.port.path} sends makes no sense at {tried}",
            f"{remedy} run `myopad sensors {self.port.path}`.",
            f"{remedy} choose the sensor again under Set up.",
        )

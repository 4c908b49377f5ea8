"""A connection to one Bluetooth LE device through a BLED112, with no help from the system."""

import contextlib
import struct
from collections import deque
from collections.abc import Iterator, Mapping
from pathlib import Path
from time import monotonic

from msgspec.structs import replace

from myopad.errors import UserError
from myopad.sensors.base import Absent, Source, at_set_up
from myopad.sensors.families import is_port
from myopad.sensors.links import ports
from myopad.sensors.links.ble import bgapi, roster
from myopad.sensors.links.ble.gatt import Advert, Gatt, Notification
from myopad.sensors.links.link import Link
from myopad.sensors.links.serial_port import SerialPort

USB = "2458:0001"
ANY_BAUD = 115200
ANSWER_S, SCAN_S, CONNECT_S = 1.0, 3.0, 4.0
CONNECTIONS = 3  # that the dongle holds, and keeps after their program has died
GENERAL_DISCOVERY, NOTIFY, CONNECTED = b"\x01", b"\x01\x00", 0x01
TIMING = struct.pack("<4H", 6, 6, 64, 0)  # every 7.5 ms, and given up after 640 ms


def dongles() -> list[ports.Port]:
    return [port for port in ports.list_ports() if port.usb == USB]


def find_dongle(path: str) -> str:
    """Every one has the same serial number. A port that is another device's is never written to."""
    try:
        found = dongles()
    except UserError:
        if not path:
            raise
        found = []
    usb = ports.locate(path, None).usb
    if path and (usb == USB or (usb is None and (not found or Path(path).exists()))):
        return path
    if len(found) > 1:
        raise UserError(at_set_up(f"There are {len(found)} Bluetooth dongles", "choose one"))
    if not found:
        raise Absent("The armband's blue dongle is not connected; plug it in.")
    return found[0].path


class DongleLink(Link):
    """The address is PORT, NAME, PORT,NAME or nothing. Each read gives one packed Notification."""

    def __init__(self, gatt: Gatt, handles: Mapping[str, int], source: Source) -> None:
        path, _, name = source.address.partition(",")
        if not (name or is_port(Source(path)) or "/" in path):
            path, name = "", path
        self._gatt, self._handles = gatt, handles
        self._places = {handles[uuid]: place for place, uuid in enumerate(gatt.notify)}
        self._port = SerialPort(find_dongle(path.strip()), ANY_BAUD)
        self._reader, self._messages = bgapi.Reader(), deque[bgapi.Message]()
        self._connection: bytes | None = None
        self._cancelled = False
        try:
            self._reset()
            self._join(self._choose(replace(source, source=f"{source.kind}:{name}")))
        except BaseException:
            self.close()
            raise
        self.identity = roster.identity_of([self._member])

    def read(self, timeout: float) -> bytes:
        for event, name, body in self._listen(timeout):
            if event and name == bgapi.VALUE and body[:1] == self._connection:
                place = self._places.get(int.from_bytes(body[1:3], "little"))
                if place is not None:
                    return Notification(body[bgapi.DATA_AT[name] :], place, 0, monotonic()).packed()
        return b""

    def cancel(self) -> None:
        self._cancelled = True
        self._port.cancel()

    def close(self) -> None:
        self._cancelled = False
        with contextlib.suppress(UserError):
            for command in self._gatt.stop if self._connection else ():
                self._write(self._handles[self._gatt.commands], command)
        if self._connection:
            with contextlib.suppress(UserError):
                self._port.write(bgapi.command(bgapi.DISCONNECT, self._connection))
        self._port.close()

    def _reset(self) -> None:
        with contextlib.suppress(UserError):  # its first answer may be lost in a torn message
            self._ask(bgapi.END_PROCEDURE)
        for number in range(CONNECTIONS):
            self._ask(bgapi.DISCONNECT, bytes([number]))

    def _choose(self, source: Source) -> Advert:
        awaited = roster.awaited(self._gatt, source)
        seen: dict[str, Advert] = {}
        self._ask(bgapi.DISCOVER, GENERAL_DISCOVERY)
        for event, name, body in self._listen(SCAN_S):
            if event and name == bgapi.HEARD:
                advert = bgapi.advert(body, seen)
                seen[advert.address] = advert
                if advert.address in awaited:
                    break
        self._ask(bgapi.END_PROCEDURE)
        self._member = roster.choose(self._gatt, source, list(seen.values()))[0]
        if self._member.address not in seen:
            raise roster.absent(self._gatt, self._member.name)
        return seen[self._member.address]

    def _join(self, advert: Advert) -> None:
        self._ask(bgapi.CONNECT, advert.device + TIMING)
        for event, name, body in self._listen(CONNECT_S):
            if event and name == bgapi.STATUS and body[1] & CONNECTED:
                self._connection = body[:1]
                break
        else:
            self._ask(bgapi.END_PROCEDURE)
            raise roster.refused(self._gatt, self._member.name)
        for handle in self._places:
            self._write(handle + 1, NOTIFY)
        for command in self._gatt.start:
            self._write(self._handles[self._gatt.commands], command)

    def _write(self, handle: int, value: bytes) -> None:
        assert self._connection
        self._ask(bgapi.WRITE, self._connection + struct.pack("<HB", handle, len(value)) + value)
        for event, name, body in self._listen(ANSWER_S):
            if event and name == bgapi.COMPLETED:
                if any(body[1:3]):
                    raise roster.mistaken(self._gatt, self._member.name)
                return
        raise roster.refused(self._gatt, self._member.name)

    def _ask(self, name: bgapi.Name, body: bytes = b"") -> None:
        self._port.write(bgapi.command(name, body))
        if not any(not m.event and m.name == name for m in self._listen(ANSWER_S)):
            cause = f"{self._port.path} does not answer as a BLED112 dongle"
            remedy = "close Myo Connect, plug the dongle in again, or find its port"
            raise UserError(at_set_up(cause, remedy))

    def _listen(self, seconds: float) -> Iterator[bgapi.Message]:
        deadline, last = monotonic() + seconds, False
        while self._messages or not (last or self._cancelled):
            if not self._messages:
                left = deadline - monotonic()
                self._messages += self._reader.feed(self._port.read(max(left, 0.0)))
                last = left <= 0
                continue
            event, name, body = message = self._messages.popleft()
            if event and name == bgapi.DISCONNECTED and body[:1] == self._connection:
                self._connection = None
                raise roster.dropped(self._gatt, self._member.name)
            yield message

"""Which serial ports there are, and which one is a given device. Nothing here opens a port."""

import logging
import os
import re
from dataclasses import dataclass
from pathlib import Path

from myopad.errors import UserError
from myopad.sensors.base import Absent, at_set_up

SHARED_SERIAL_NUMBERS = {"", "0", "0000", "0001", "00000000", "0123456789"}  # factory defaults
TERMINALS = Path("/sys/class/tty")

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Port:
    path: str
    label: str = ""
    usb: str | None = None  # VID:PID
    identity: str | None = None


def list_ports() -> list[Port]:
    """USB ports come first, since a sensor is rarely on any other."""
    try:
        from serial.tools.list_ports import comports

        listed = sorted(comports())
    except Exception as error:  # pyserial passes on whatever the system's calls raise
        log.info("Could not list the serial ports: %r", error)
        raise UserError(
            "The system would not list its serial ports; plug the sensor in again, "
            "or name its port yourself, as in COM3 or /dev/ttyUSB0."
        ) from error
    ports = []
    for info in listed:
        if _is_phantom(info.device):
            continue
        if info.vid is None or info.pid is None:
            ports.append(Port(info.device, info.description.removeprefix("n/a")))
            continue
        usb = f"{info.vid:04x}:{info.pid:04x}"
        number = (info.serial_number or "").strip()
        # Without a number of its own, the socket is all that tells a device from its twin.
        mark = (
            f"@{info.location or info.device}" if number in SHARED_SERIAL_NUMBERS else f":{number}"
        )
        ports.append(Port(info.device, info.product or info.description, usb, f"usb:{usb}{mark}"))
    return sorted(ports, key=lambda port: port.usb is None)


def _is_phantom(path: str) -> bool:
    """Linux makes 32 built-in ports, and gives type 0 to those with no chip behind them."""
    if not re.fullmatch(r"/dev/ttyS\d+", path):
        return False
    try:
        return (TERMINALS / Path(path).name / "type").read_text().strip() == "0"
    except OSError as error:
        return not isinstance(error, PermissionError)


def locate(path: str, identity: str | None) -> Port:
    """The port that the device with this identity is on now; without one, the port at `path`."""
    try:
        ports = list_ports()
    except UserError:
        if identity:  # the port may now be another device's
            raise
        ports = []
    named = next((port for port in ports if same_port(port.path, path)), None)
    if identity is None:
        return Port(path, named.label, named.usb, named.identity) if named else Port(path)
    matches = [port for port in ports if port.identity == identity]
    if named in matches:
        return named
    if len(matches) == 1:
        return matches[0]
    if matches:
        cause = f"{len(matches)} devices look just like the sensor that was on {path}"
        raise UserError(at_set_up(cause, "unplug the others, or choose it again"))
    where = "into the same USB socket" if "@" in identity else "in"
    cause = f"The sensor that was on {path} is not connected"
    raise Absent(at_set_up(cause, f"plug it {where}, or choose another"))


def same_port(one: str, other: str) -> bool:
    return one.casefold() == other.casefold() or os.path.realpath(one) == os.path.realpath(other)

"""A serial port, and a message with a remedy for each way that it fails."""

import contextlib
import errno
import os
import sys
from select import select
from typing import Any

import serial

from myopad.errors import Code, Problem, UserError
from myopad.sensors.base import Absent, at_set_up
from myopad.sensors.links import latency
from myopad.sensors.links.link import Link
from myopad.sensors.links.ports import locate

CHUNK = 4096
BITS_A_BYTE = 10
WRITE_TIMEOUT_S = 1.0
READ_S = 0.025  # on Windows, where changing the time-out would reconfigure the port

if sys.platform == "win32":
    FAILURES = (OSError, ValueError)
else:
    import termios

    FAILURES = (OSError, ValueError, termios.error)


class _Serial(serial.Serial):
    def _reset_input_buffer(self) -> None:
        """Keep what already waits in a pseudo-terminal, which pyserial discards on opening."""


class SerialPort(Link):
    def __init__(self, path: str, baud: int, identity: str | None = None) -> None:
        self._port = port = locate(path, identity)
        self.path, self.identity = port.path, port.identity
        try:
            self._serial = _Serial(
                self.path, baud, timeout=READ_S, exclusive=True, write_timeout=WRITE_TIMEOUT_S
            )
        except FAILURES as error:
            raise refusal(self.path, error) from error
        if sys.platform == "win32":
            self._serial.set_buffer_size(rx_size=16 * CHUNK)
        else:
            self._handle = self._serial.fileno()
            self._watched: list[Any] = [self._handle, self._serial.pipe_abort_read_r]
        self.capacity = baud / BITS_A_BYTE
        latency.ask_for_least(self._serial)

    def read(self, timeout: float) -> bytes:
        try:
            if sys.platform == "win32":
                return self._read_portably()
            else:  # noqa: RET505 (mypy needs it) pyserial's read costs several times as much
                if self._handle not in select(self._watched, (), (), timeout)[0]:
                    return b""
                if data := os.read(self._handle, CHUNK):
                    return data
                os.get_terminal_size(self._handle)  # fails once the device has gone
                raise _busy(self.path)  # another reader took the bytes first
        except BlockingIOError:
            return b""
        except FAILURES as error:
            raise self._gone() from error

    def _read_portably(self) -> bytes:
        first = self._serial.read(self._serial.in_waiting or 1)
        return first + self._serial.read(self._serial.in_waiting)

    def write(self, data: bytes) -> None:
        try:
            if data:
                self._serial.write(data)
        except FAILURES as error:
            raise self._gone() from error

    def set_baud(self, baud: int) -> None:
        """Change speed without reopening, which would reset many boards."""
        with contextlib.suppress(*FAILURES):  # not every adapter has every speed
            self._serial.baudrate = baud
            self.capacity = baud / BITS_A_BYTE

    def hasten(self) -> str:
        return latency.hasten(self._port)

    def cancel(self) -> None:
        with contextlib.suppress(*FAILURES, TypeError):  # it may be closing already
            self._serial.cancel_read()

    def close(self) -> None:
        with contextlib.suppress(*FAILURES):
            self._serial.close()

    def _gone(self) -> Absent:
        return Absent(f"The sensor on {self.path} was disconnected; plug it in again.")


def refusal(path: str, error: Exception) -> UserError:
    """Why the port would not open. On Windows pyserial gives the cause only as text."""
    code, text = getattr(error, "errno", None), str(error)
    if code in (errno.ENOENT, errno.ENODEV, errno.ENXIO, errno.EIO) or "FileNotFoundError" in text:
        remedy = "plug the sensor in, or find its port"
        return Absent(at_set_up(f"There is no serial port {path}", remedy))
    if is_busy(error):
        return _busy(path)
    if code in (errno.EACCES, errno.EPERM):
        cause = f"You do not have permission to open {path}"
        join = f"`sudo usermod -aG {_group_of(path)} $USER`, then log out and in again"
        remedy = f"run `myopad service allow {path}`, or else {join}."
        in_window = "choose “Allow this port” in myopad's window."
        return UserError(Problem(cause, remedy, in_window, Code.PORT_FORBIDDEN, path))
    if isinstance(error, ValueError):
        return UserError(f"{path} cannot run at that baud rate; choose another, or leave it out.")
    return UserError(at_set_up(f"{path} is not a working serial port", "choose another"))


def is_busy(error: Exception) -> bool:
    code = getattr(error, "errno", None)
    return code in (errno.EBUSY, errno.EAGAIN) or "PermissionError" in str(error)


def _busy(path: str) -> UserError:
    return UserError(
        f"{path} is busy; close the program that is using it, "
        "such as a serial monitor or another myopad."
    )


def _group_of(path: str) -> str:
    if sys.platform != "win32":
        import grp

        with contextlib.suppress(OSError, KeyError):
            if group := os.stat(path).st_gid:  # noqa: PTH116
                return grp.getgrgid(group).gr_name
    return "dialout"

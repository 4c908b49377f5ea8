"""What the control channel needs from a socket or a pipe."""

import contextlib
import socket
from typing import Protocol


class Stream(Protocol):
    def recv(self, size: int, /) -> bytes: ...

    def sendall(self, data: bytes, /) -> None: ...

    def settimeout(self, seconds: float | None, /) -> None: ...

    def shutdown(self, how: int, /) -> None: ...

    def close(self) -> None: ...


class Listener(Protocol):
    def accept(self) -> Stream:
        """The next client that is allowed in. Raises OSError once closed."""

    def close(self) -> None: ...


class TooLong(Exception):
    pass


class Lines:
    def __init__(self, stream: Stream, limit: int) -> None:
        self._stream, self._limit = stream, limit
        self._pending = bytearray()

    def read(self) -> bytes:
        searched = 0
        while (end := self._pending.find(b"\n", searched)) < 0:
            searched = len(self._pending)
            if searched > self._limit:
                raise TooLong
            received = self._stream.recv(1 << 16)
            if not received:
                raise ConnectionResetError
            self._pending += received
        line = bytes(self._pending[:end])
        del self._pending[: end + 1]
        return line


def hang_up(stream: Stream | socket.socket) -> None:
    """Close in a way that also wakes a thread blocked on the stream."""
    with contextlib.suppress(OSError):  # it was not connected
        stream.shutdown(socket.SHUT_RDWR)
    stream.close()

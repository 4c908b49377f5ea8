"""Asking the daemon."""

import socket
from typing import Protocol, Self, TypeVar

import msgspec
from msgspec.structs import asdict, replace

from myopad.errors import Problem, UserError
from myopad.service.control.local import connect_local
from myopad.service.control.messages import GetOutput, Reply, Request, reply_type
from myopad.service.control.streams import Lines, Stream, TooLong
from myopad.service.control.wire import to_wire

R = TypeVar("R")

MAX_REPLY_BYTES = 200_000_000
TIMEOUT = 60.0  # listening to an unknown sensor is the slowest request


class Unreachable(UserError):
    """No daemon answers, or it has gone. The client is then of no further use."""


class Asker(Protocol):
    def ask(self, request: Request[R]) -> R:
        """Raises UserError with the daemon's own sentence when it refuses."""


class Client:
    """One connection, for one thread at a time."""

    def __init__(self, stream: Stream, token: str = "") -> None:
        self._stream, self._token = stream, token
        self._lines = Lines(stream, MAX_REPLY_BYTES)

    @classmethod
    def local(cls, timeout: float = TIMEOUT) -> Self:
        try:
            return cls(connect_local(timeout))
        except OSError:
            raise Unreachable("myopad is not running; start it with `myopad run`.") from None

    @classmethod
    def monitor(cls, host: str, port: int, token: str, timeout: float = 10) -> Self:
        try:
            return cls(socket.create_connection((host, port), timeout), token)
        except (OSError, UnicodeError):
            raise Unreachable(
                f"Nothing answers at {host}, port {port}; check that the monitor is on there."
            ) from None

    def ask(self, request: Request[R]) -> R:
        """If the request says `explain`, each problem in the reply is a `Problem`."""
        try:
            self._stream.sendall(msgspec.json.encode(replace(request, token=self._token)) + b"\n")
            expected = Reply[reply_type(request)]  # type: ignore[misc,valid-type]
            reply: Reply[R] = msgspec.json.decode(self._lines.read(), type=expected)
        except (OSError, TooLong, msgspec.DecodeError):
            self.close()
            raise Unreachable("myopad did not answer; check it with `myopad doctor`.") from None
        values = {said: Problem(**asdict(each)) for said, each in (reply.problems or {}).items()}
        if reply.result is None:
            raise UserError(values.get(reply.error or "", reply.error))
        if values:
            return to_wire(reply.result, reply_type(request), lambda said: values.get(said, said))
        return reply.result

    def close(self) -> None:
        self._stream.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def running_daemon() -> Client | None:
    try:
        return Client.local()
    except Unreachable:
        return None


def output_of(daemon: Client | None) -> str:
    """The output in force. Empty with no daemon, or one of a release that cannot say."""
    try:
        return daemon.ask(GetOutput()) if daemon else ""
    except UserError:
        return ""

"""The control channel on Linux and macOS: a socket that only its owner can reach."""

import os
import socket
import struct
import sys
from collections.abc import Callable
from pathlib import Path

from myopad.errors import UserError
from myopad.service.control.streams import Stream, hang_up
from myopad.system.paths import runtime_folder

assert sys.platform != "win32"

import pwd  # noqa: E402

SYSTEM_FOLDER = Path("/run/myopad")
SOCKET = "control.sock"
MAX_PATH_BYTES = 100


class LocalListener:
    """With `shared_with`, it serves that one other user too, from the system service's folder."""

    def __init__(self, shared_with: str | None = None) -> None:
        self._allowed = {os.getuid()}
        self._path = runtime_folder() / SOCKET
        if shared_with:
            self._allowed.add(_uid_of(shared_with))
            self._path = SYSTEM_FOLDER / SOCKET
        self._socket = socket.socket(socket.AF_UNIX)
        try:
            self._path.unlink(missing_ok=True)  # stale: the caller holds the instance lock
            _reach(self._path, self._socket.bind)
            self._path.chmod(0o666 if shared_with else 0o600)
        except OSError as error:
            raise UserError(
                f"Could not listen at {self._path} ({error.strerror}); check that folder."
            ) from None
        self._socket.listen(128)

    def accept(self) -> Stream:
        while True:
            client, _ = self._socket.accept()
            if _peer_uid(client) in self._allowed:
                return client
            client.close()

    def close(self) -> None:
        self._path.unlink(missing_ok=True)
        hang_up(self._socket)


def connect_local(timeout: float) -> Stream:
    """To this user's daemon, or else the system's. Raises OSError when there is none."""
    try:
        return _connect(runtime_folder() / SOCKET, timeout)
    except OSError:
        if os.environ.get("MYOPAD_HOME"):  # a separate set-up must not steer the machine's own
            raise
        return _connect(SYSTEM_FOLDER / SOCKET, timeout)


def _connect(path: Path, timeout: float) -> Stream:
    client = socket.socket(socket.AF_UNIX)
    client.settimeout(timeout)
    try:
        _reach(path, client.connect)
    except OSError:
        client.close()
        raise
    return client


def _reach(path: Path, use: Callable[[str], None]) -> None:
    """A socket's address is short, so Linux reaches a deep one through its open folder."""
    if len(bytes(path)) <= MAX_PATH_BYTES or sys.platform != "linux":
        return use(str(path))
    folder = os.open(path.parent, os.O_RDONLY)
    try:
        return use(f"/proc/self/fd/{folder}/{path.name}")
    finally:
        os.close(folder)


def _peer_uid(client: socket.socket) -> int:
    if sys.platform == "linux":
        _, uid, _ = struct.unpack(
            "iII", client.getsockopt(socket.SOL_SOCKET, socket.SO_PEERCRED, 12)
        )
        return int(uid)
    return os.getuid()  # elsewhere, the private folder has already kept others out


def _uid_of(user: str) -> int:
    try:
        return pwd.getpwnam(user).pw_uid
    except KeyError:
        raise UserError(f'There is no user "{user}"; give the player\'s login name.') from None

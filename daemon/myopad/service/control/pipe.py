"""The control channel on Windows: a named pipe that only its owner can open."""

import ctypes
import hashlib
import sys
import threading
from functools import cache

from myopad.errors import UserError
from myopad.service.control import pipe_security as security
from myopad.service.control.packets import LARGEST, PacketStream
from myopad.service.control.streams import Stream
from myopad.system import paths

assert sys.platform == "win32"

import _winapi  # noqa: E402
from multiprocessing.connection import Client, PipeConnection  # noqa: E402

LOOK_UP_MS = 250


class LocalListener:
    def __init__(self, shared_with: str | None = None) -> None:
        if shared_with:
            raise UserError("--shared-with is for the Linux system service; leave it out.")
        self._attributes = security.owner_only(ctypes.windll.advapi32, _user())
        self._closed = threading.Event()
        try:
            self._waiting = self._instance(_winapi.FILE_FLAG_FIRST_PIPE_INSTANCE)
        except OSError:
            raise UserError("Another program holds myopad's pipe; close it, or restart.") from None

    def accept(self) -> Stream:
        handle = self._waiting
        try:
            connecting = _winapi.ConnectNamedPipe(handle, overlapped=True)
            while _winapi.WaitForSingleObject(connecting.event, LOOK_UP_MS) == _winapi.WAIT_TIMEOUT:
                if self._closed.is_set():
                    connecting.cancel()
                    break
            connecting.GetOverlappedResult(True)
        except OSError:
            pass  # the client has left already, which its stream will report
        if self._closed.is_set():
            _winapi.CloseHandle(handle)
            raise OSError("the listener is closed")
        self._waiting = self._instance(0)
        return PacketStream(PipeConnection(handle))

    def close(self) -> None:
        self._closed.set()

    def _instance(self, flags: int) -> int:
        return _winapi.CreateNamedPipe(
            _address(),
            _winapi.PIPE_ACCESS_DUPLEX | _winapi.FILE_FLAG_OVERLAPPED | flags,
            _winapi.PIPE_TYPE_MESSAGE
            | _winapi.PIPE_READMODE_MESSAGE
            | security.PIPE_REJECT_REMOTE_CLIENTS,
            _winapi.PIPE_UNLIMITED_INSTANCES,
            LARGEST,
            LARGEST,
            _winapi.NMPWAIT_WAIT_FOREVER,
            ctypes.addressof(self._attributes),
        )


def connect_local(timeout: float) -> Stream:
    return PacketStream(Client(_address(), "AF_PIPE"), timeout)


def _address() -> str:
    place = hashlib.sha256(bytes(paths.home())).hexdigest()[:12]
    return rf"\\.\pipe\myopad-{_user()}-{place}"


@cache
def _user() -> str:
    return security.user_sid(ctypes.windll.advapi32)

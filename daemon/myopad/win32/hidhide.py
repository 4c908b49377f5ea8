"""HidHide's control device, which one program at a time can have open."""

import ctypes
import sys
from ctypes import byref, c_uint32, c_void_p

assert sys.platform == "win32"

import _winapi  # noqa: E402

from myopad.win32.processes import LONGEST_PATH  # noqa: E402

THIS_PROCESS = c_void_p(-1)
SHARE_ALL = 0x7

_kernel32 = ctypes.WinDLL("kernel32", use_last_error=True)


class Control:
    def __init__(self) -> None:
        # Not sys.executable: in a virtual environment that is a launcher for the real program.
        name = ctypes.create_unicode_buffer(LONGEST_PATH)
        if not _kernel32.K32GetProcessImageFileNameW(THIS_PROCESS, name, LONGEST_PATH):
            raise ctypes.WinError(ctypes.get_last_error())
        self.program: str = name.value
        self._handle = _winapi.CreateFile(
            r"\\.\HidHide", _winapi.GENERIC_READ, SHARE_ALL, 0, _winapi.OPEN_EXISTING, 0, 0
        )

    def control(self, code: int, given: bytes = b"", room: int = 0) -> bytes:
        answer, length = ctypes.create_string_buffer(room), c_uint32()
        buffers = (given or None, len(given), answer if room else None, room)
        if not _kernel32.DeviceIoControl(
            c_void_p(self._handle), c_uint32(code), *buffers, byref(length), None
        ):
            raise ctypes.WinError(ctypes.get_last_error())
        return answer.raw[: length.value] if room else bytes(length.value)

    def close(self) -> None:
        _winapi.CloseHandle(self._handle)

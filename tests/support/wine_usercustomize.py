"""Every Python under the Wine rig loads this, from the Wine user's own site folder."""

import ctypes
import sys

import psutil._psutil_windows
import serial.win32

ERROR_IO_PENDING = 997
EMPTY_READS = (109, 995, 1460)  # a broken pipe, aborted, and timed out


def program_of(pid):
    """Wine fails the call behind psutil's process names."""
    kernel32, name = ctypes.WinDLL("kernel32"), ctypes.create_unicode_buffer(1000)
    process = kernel32.OpenProcess(0x1000, False, pid)
    kernel32.QueryFullProcessImageNameW(process, 0, name, ctypes.byref(ctypes.c_ulong(len(name))))
    kernel32.CloseHandle(process)
    return name.value


def last_error(real=serial.win32.GetLastError):
    """A serial read that finds nothing is a success on Windows, and an error under Wine."""
    code = real()
    return ERROR_IO_PENDING if code in EMPTY_READS else code


psutil._psutil_windows.proc_exe = program_of
serial.win32.GetLastError = last_error
serial.win32.ERROR_OPERATION_ABORTED = ERROR_IO_PENDING  # harmless at the start and end of a read

if r"Programs\myopad" in sys.executable:
    import patient_daemon  # noqa: F401

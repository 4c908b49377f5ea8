"""Lets go of keys and buttons that a killed daemon left down.

A uinput or ViGEm device vanishes with its process. Input injected through X11, Windows or macOS
belongs to no device, so it stays down until somebody releases it. So does a console's pad.
"""

import contextlib
import subprocess
import sys
from collections.abc import Collection
from pathlib import Path

from myopad.errors import UserError
from myopad.outputs.backends.base import load
from myopad.system.launch import NO_CONSOLE
from myopad.system.paths import runtime_folder

# A shell does the waiting, as it takes a tenth of the memory of a second Python.
_WAIT_THEN_RUN = "trap '' HUP INT TERM; read -r dismissed || exec \"$@\""
IN_A_SHELL = ("/bin/sh", "-c", _WAIT_THEN_RUN, "myopad-guard")
_WAIT_THEN_CALL = "import subprocess, sys; sys.stdin.read(1) or subprocess.call(sys.argv[1:])"
IN_PYTHON = (sys.executable, "-P", "-c", _WAIT_THEN_CALL)
WAITER = IN_PYTHON if sys.platform == "win32" else IN_A_SHELL


def release_everything(backend: str = "", devices: Collection[str] = ("key", "mouse")) -> None:
    """For a supervisor, once the daemon has died. Never raises."""
    if not backend:
        with contextlib.suppress(Exception):
            release_console()
    backend = backend or {"win32": "sendinput", "darwin": "macos"}.get(sys.platform, "x11")
    for device in devices:
        with contextlib.suppress(Exception):
            load(backend).plug(device).close()  # every device starts neutral


def release_console() -> None:
    """The one that a daemon noted, and did not live to let go of."""
    try:
        output = _note().read_text(encoding="utf-8")
    except OSError:
        return
    if output:
        load(output).plug("pad").close()


def note_console(output: str | None) -> None:
    """Whoever clears up after a daemon knows neither its command line nor its unsaved settings."""
    with contextlib.suppress(OSError, UserError):
        _note().write_text(output, encoding="utf-8") if output else _note().unlink()


def _note() -> Path:
    return runtime_folder() / "console"


class Guard:
    """A small process that releases a device if this one ends without dismissing it."""

    def __init__(self, backend: str, device: str) -> None:
        rescue = [sys.executable, "-P", "-m", "myopad.outputs.rescue", backend, device]
        self._process = subprocess.Popen(
            [*WAITER, *rescue],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
            creationflags=NO_CONSOLE,
        )

    def dismiss(self) -> None:
        self._process.communicate(b"\n")


if __name__ == "__main__":
    release_everything(sys.argv[1], sys.argv[2:])

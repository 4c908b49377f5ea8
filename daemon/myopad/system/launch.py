"""Starting programs. On Windows none may open a console, which would take a game's focus."""

import os
import subprocess
import sys
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path

from myopad.errors import UserError

NO_CONSOLE: int = getattr(subprocess, "CREATE_NO_WINDOW", 0)  # for `creationflags`


def windowless(module: str, *arguments: str) -> list[str]:
    """The command that runs a module with no console, whoever starts it."""
    python = Path(sys.executable)
    program = python.with_name("pythonw.exe") if python.suffix.lower() == ".exe" else python
    return [str(program), "-P", "-m", module, *arguments]


def has_screen() -> bool:
    return sys.platform != "linux" or any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY")))


def start_tray() -> None:
    if not has_screen():
        raise UserError("The window cannot be opened from here; someone must start myopad's icon.")
    if not find_spec("PySide6"):
        raise UserError("The window is not installed; `myopad tray` says how to add it.")
    start_apart(windowless("myopad", "tray", "--hidden"))


def start_apart(command: Sequence[str]) -> None:
    """It outlives its starter, and holds none of that one's streams open."""
    quiet = subprocess.DEVNULL
    subprocess.Popen(
        command,
        stdin=quiet,
        stdout=quiet,
        stderr=quiet,
        start_new_session=True,
        creationflags=NO_CONSOLE,
    )

"""Starting programs. On Windows none may open a console, which would take a game's focus."""

import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

NO_CONSOLE: int = getattr(subprocess, "CREATE_NO_WINDOW", 0)  # for `creationflags`


def windowless(module: str, *arguments: str) -> list[str]:
    """The command that runs a module with no console, whoever starts it."""
    python = Path(sys.executable)
    program = python.with_name("pythonw.exe") if python.suffix.lower() == ".exe" else python
    return [str(program), "-P", "-m", module, *arguments]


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

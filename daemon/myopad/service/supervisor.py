"""Restarts the daemon and lets go of its keys, where no service manager does."""

import contextlib
import subprocess
import sys
import time
from pathlib import Path
from typing import IO

from myopad.controllers.rescue import give_back
from myopad.errors import AlreadyRunning
from myopad.outputs.rescue import release_everything
from myopad.system import paths
from myopad.system.launch import NO_CONSOLE

FIRST_WAIT, LONGEST_WAIT, HEALTHY_AFTER = 0.5, 8.0, 30.0
LARGEST_LOG = 1_000_000
STOPPED = 75  # and not 0, as whatever kills a process on Windows chooses its status


def log_path() -> Path:
    return paths.home() / "myopad.log"


def supervise(arguments: list[str]) -> int:
    """Returns the daemon's exit status, once it is stopped on purpose or another is running."""
    command = [sys.executable, "-P", "-m", "myopad", "run", "--supervised", *arguments]
    wait = FIRST_WAIT
    while True:
        started = time.monotonic()
        with contextlib.ExitStack() as stack:
            log = _open_log(stack)
            status = subprocess.call(command, stdout=log, stderr=log, creationflags=NO_CONSOLE)
        if status in (STOPPED, AlreadyRunning.exit_status):
            return status
        release_everything()
        give_back()
        wait = FIRST_WAIT if time.monotonic() - started > HEALTHY_AFTER else wait
        time.sleep(wait)
        wait = min(2 * wait, LONGEST_WAIT)


def _open_log(stack: contextlib.ExitStack) -> IO[bytes] | int:
    path = log_path()
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        if path.exists() and path.stat().st_size > LARGEST_LOG:
            path.replace(path.with_suffix(".old.log"))
        return stack.enter_context(path.open("ab"))
    except OSError:
        return subprocess.DEVNULL


if __name__ == "__main__":
    supervise(sys.argv[1:])

"""Windows cannot replace or delete a program that is running."""

import contextlib
import os
import sys
from pathlib import Path

import psutil

from myopad.controllers.rescue import give_back
from myopad.errors import UserError
from myopad.outputs.rescue import release_everything
from myopad.service.control.client import Client
from myopad.service.control.messages import GetStatus, Stop

assert sys.platform == "win32"

from myopad.win32.processes import program_of  # noqa: E402

PATIENCE = 15.0


def stop_daemon() -> None:
    """It releases its controls and saves what it has learned. Returns once it has gone."""
    with contextlib.suppress(UserError, psutil.Error), Client.local(PATIENCE) as daemon:
        process = psutil.Process(daemon.ask(GetStatus()).pid)
        with contextlib.suppress(UserError):  # it may leave before it answers
            daemon.ask(Stop())
        process.wait(PATIENCE)


def stop_everything_in(folder: Path) -> None:
    stop_daemon()
    for _ in range(3):  # a supervisor may start another daemon as it goes
        if running := _running_from(folder.resolve()):
            for process in running:
                with contextlib.suppress(psutil.Error):
                    process.kill()
            psutil.wait_procs(running, PATIENCE)
            release_everything()
    give_back()


def _running_from(folder: Path) -> list[psutil.Process]:
    found = []
    for pid in set(psutil.pids()) - {os.getpid()}:
        if (program := program_of(pid)) and program.resolve().is_relative_to(folder):
            with contextlib.suppress(psutil.Error):
                found.append(psutil.Process(pid))
    return found

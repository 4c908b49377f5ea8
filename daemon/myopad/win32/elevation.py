"""Running the daemon as administrator, for games that do. The tray app never is."""

import ctypes
import getpass
import os
import subprocess
import sys
import time
from collections.abc import Sequence
from xml.sax.saxutils import escape

from myopad.errors import AlreadyRunning, UserError
from myopad.install.plan import succeeds
from myopad.install.windows import helper
from myopad.service.supervisor import supervise
from myopad.storage.files import save
from myopad.system.paths import home

assert sys.platform == "win32"

from myopad.win32.processes import can_elevate, is_elevated  # noqa: E402
from myopad.win32.stopping import stop_daemon  # noqa: E402

TASK_NAME = f"myopad as administrator for {getpass.getuser()}"
TASK = """\
<?xml version="1.0" encoding="UTF-16"?>
<Task version="1.2" xmlns="http://schemas.microsoft.com/windows/2004/02/mit/task">
  <Triggers><LogonTrigger><UserId>{user}</UserId></LogonTrigger></Triggers>
  <Principals>
    <Principal id="Player">
      <UserId>{user}</UserId>
      <LogonType>InteractiveToken</LogonType>
      <RunLevel>HighestAvailable</RunLevel>
    </Principal>
  </Principals>
  <Settings>
    <MultipleInstancesPolicy>IgnoreNew</MultipleInstancesPolicy>
    <DisallowStartIfOnBatteries>false</DisallowStartIfOnBatteries>
    <StopIfGoingOnBatteries>false</StopIfGoingOnBatteries>
    <ExecutionTimeLimit>PT0S</ExecutionTimeLimit>
    <Priority>4</Priority>
  </Settings>
  <Actions Context="Player">
    <Exec><Command>"{program}"</Command><Arguments>{arguments}</Arguments></Exec>
  </Actions>
</Task>
"""
SW_HIDE, LAST_SHELL_ERROR = 0, 32
TAKE_OVER_TRIES = 30


def elevate(always: bool) -> None:
    """Waits for Windows' prompt. Play goes on as it was until that is accepted."""
    if not (is_elevated(os.getpid()) or can_elevate(os.getpid())):
        raise UserError(
            "This account is not an administrator's, so myopad cannot run as one; "
            'turn off "Run this program as an administrator" in the game\'s properties.'
        )
    _as_administrator(helper("take-over-always" if always else "take-over"))


def take_over() -> None:
    """An ordinary daemon starts at login too, so a broken task never leaves the player none."""
    for _ in range(TAKE_OVER_TRIES):
        stop_daemon()
        if supervise([]) != AlreadyRunning.exit_status:
            return
        time.sleep(1)  # that one was still starting


def remember() -> None:
    """Only a task can start elevated with no prompt, which the player could not answer."""
    user = "\\".join(filter(None, (os.environ.get("USERDOMAIN"), getpass.getuser())))
    program, *arguments = helper("take-over")
    words = {"user": user, "program": program, "arguments": subprocess.list2cmdline(arguments)}
    path = home() / "administrator.xml"
    save(path, TASK.format_map({key: escape(word) for key, word in words.items()}).encode("utf-16"))
    if not succeeds(["schtasks", "/Create", "/F", "/TN", TASK_NAME, "/XML", str(path)]):
        path.unlink()  # the warning and its offer come back at the next login


def is_remembered() -> bool:
    return (home() / "administrator.xml").exists()


def resume() -> None:
    if is_remembered():
        succeeds(["schtasks", "/Run", "/TN", TASK_NAME])


def forget() -> None:
    if is_remembered():
        delete = ["schtasks", "/Delete", "/F", "/TN", TASK_NAME]
        if not succeeds(delete):
            _as_administrator(delete)
        (home() / "administrator.xml").unlink()


def _as_administrator(command: Sequence[str]) -> None:
    shell_execute = ctypes.WinDLL("shell32").ShellExecuteW
    shell_execute.restype = ctypes.c_ssize_t
    arguments = subprocess.list2cmdline(command[1:])
    if shell_execute(None, "runas", command[0], arguments, None, SW_HIDE) <= LAST_SHELL_ERROR:
        raise UserError(
            "Windows did not give myopad an administrator's rights, so nothing has changed; "
            "try again, and answer Yes with an ordinary mouse or keyboard."
        )

"""This system's own kind of local channel, and the lock that allows one daemon for each user."""

import sys
from contextlib import AbstractContextManager

from filelock import FileLock, Timeout

from myopad.errors import AlreadyRunning
from myopad.system.paths import runtime_folder

if sys.platform == "win32":
    from myopad.service.control.pipe import LocalListener, connect_local
else:
    from myopad.service.control.unix import LocalListener, connect_local

__all__ = ["LocalListener", "connect_local", "only_instance"]


def only_instance() -> AbstractContextManager[object]:
    """Takes the lock now, and gives it up at the end of the `with`."""
    try:
        return FileLock(runtime_folder() / "daemon.lock").acquire(blocking=False)
    except Timeout:
        raise AlreadyRunning("myopad is already running; stop it with `myopad ctl stop`.") from None

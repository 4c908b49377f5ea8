"""Work on the disk, cut off at each point in turn."""

import errno
import itertools
import os
import signal
import sys

import pytest

DISK_CALLS = {"write", "flush", "fsync", "replace", "rename", "chmod", "mkdir", "unlink"}


def forks(test):
    test = pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")(test)
    return pytest.mark.filterwarnings("ignore:.*fork")(test)


def cut_off(work, at, fault, among=DISK_CALLS):
    """Work in a child process, with a fault at its nth disk call. True if it got that far."""
    if child := os.fork():
        return os.waitpid(child, 0)[1] != 0
    calls, status = itertools.count(), [0]

    def watch(_, event, function):
        owner = getattr(function, "__self__", None)
        on_disk = event == "c_call" and function.__name__ in among and not isinstance(owner, str)
        if on_disk and "msgspec" not in (function.__module__ or "") and next(calls) == at:
            status[0] = 1
            fault()

    try:
        sys.setprofile(watch)
        work()
    finally:
        os._exit(status[0])


def killed():
    os.kill(os.getpid(), signal.SIGKILL)


def disk_full():
    raise OSError(errno.ENOSPC, "No space left on device")


def files_in(folder):
    found = (path for path in folder.rglob("*") if path.is_file() and path.suffix != ".lock")
    return {path.relative_to(folder): path.read_bytes() for path in found}

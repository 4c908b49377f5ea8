"""Saving a file so that a crash or a full disk never costs the old one."""

import contextlib
import os
import re
import sys
import tempfile
import time
from collections.abc import Iterable
from pathlib import Path

import psutil

from myopad.errors import UserError
from myopad.system import paths

WINDOWS_TRIES = 40
UNFINISHED = ".saving-"


class NotSaved(UserError):
    def __init__(self, path: Path, error: OSError) -> None:
        self.reason = error.strerror or str(error)
        super().__init__(
            f"Could not save {path} ({self.reason}), so nothing was changed; "
            "check that the folder is writable and the disk has room."
        )


def is_ours(path: Path) -> bool:
    return path.absolute().is_relative_to(paths.home().absolute())


def save(path: Path, content: bytes, private: bool = False) -> None:
    """Write beside the file, flush to disk, then replace it."""
    target = path.resolve()  # keep a user's symbolic link
    beside = None
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        handle, beside = tempfile.mkstemp(dir=target.parent, prefix=f"{UNFINISHED}{os.getpid()}-")
        with os.fdopen(handle, "wb") as file:
            file.write(content)
            file.flush()
            os.fsync(handle)
        if not private:
            Path(beside).chmod(target.stat().st_mode & 0o777 if target.exists() else 0o644)
        _replace(Path(beside), target)
    except OSError as error:
        if beside:
            with contextlib.suppress(OSError):
                Path(beside).unlink()
        raise NotSaved(path, error) from error
    _flush_folder(target.parent)
    if not is_ours(path):  # the daemon clears its own folder when it starts
        clear_unfinished(target.parent.glob(f"{UNFINISHED}[0-9]*-*"))


def move(path: Path, to: Path) -> None:
    """A file or a whole folder, at one stroke."""
    try:
        to.parent.mkdir(parents=True, exist_ok=True)
        _replace(path, to)
    except OSError as error:
        raise NotSaved(to, error) from error
    _flush_folder(to.parent)


def clear_unfinished(found: Iterable[Path]) -> None:
    """Of these, delete what a killed process left half saved."""
    with contextlib.suppress(OSError):
        for path in list(found):
            writer = re.match(r"(\d{1,9})-", path.name.removeprefix(UNFINISHED))
            if not (writer and psutil.pid_exists(int(writer[1]))):
                path.unlink(missing_ok=True)


def _replace(beside: Path, target: Path) -> None:
    """Windows refuses while either is open, as when a virus scanner or the window reads it."""
    for _ in range(WINDOWS_TRIES if sys.platform == "win32" else 0):
        with contextlib.suppress(PermissionError):
            beside.replace(target)
            return
        time.sleep(0.05)
    beside.replace(target)


def _flush_folder(folder: Path) -> None:
    """Make the rename itself survive a power cut, where the system can."""
    with contextlib.suppress(OSError):
        handle = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)

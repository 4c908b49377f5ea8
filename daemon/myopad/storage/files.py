"""Saving a file so that a crash or a full disk never costs the old one."""

import contextlib
import os
import sys
import tempfile
import time
from pathlib import Path

from myopad.errors import UserError

WINDOWS_TRIES = 40


def save(path: Path, content: bytes, private: bool = False) -> None:
    """Write beside the file, flush to disk, then replace it."""
    target = path.resolve()  # keep a user's symbolic link
    beside = None
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        handle, beside = tempfile.mkstemp(dir=target.parent, prefix=".saving-")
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
        raise UserError(
            f"Could not save {path} ({error.strerror}), so nothing was changed; "
            "check that the folder is writable and the disk has room."
        ) from error
    _flush_folder(target.parent)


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

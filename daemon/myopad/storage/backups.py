"""The last good copy of each file that play depends on, and keeping a broken one."""

import contextlib
import hashlib
from collections.abc import Callable
from datetime import UTC, datetime
from pathlib import Path
from typing import TypeVar

from myopad.errors import UserError
from myopad.storage.files import save
from myopad.system import paths

T = TypeVar("T")


def stamp() -> str:
    """Now, in a form that sorts by time and suits a file name."""
    return datetime.now(UTC).strftime("%Y%m%dT%H%M%S.%fZ")


def remember(path: Path) -> None:
    """Note that the file is good as it stands. A full disk only costs the copy."""
    with contextlib.suppress(OSError, UserError):
        content, copy = path.read_bytes(), _copy_of(path)
        if not copy.exists() or copy.read_bytes() != content:
            save(copy, content, private=True)


def read_or_last_good(path: Path, read: Callable[[Path], T]) -> tuple[T, str | None]:
    """The file's content, or that of its last good copy with a sentence that says so."""
    try:
        content = read(path)
    except UserError as error:
        if not (path.exists() and _copy_of(path).exists()):
            raise
        try:
            return read(_copy_of(path)), f"{error} The last good copy is used until then."
        except UserError:
            raise error from None
    remember(path)
    return content, None


def keep_broken(path: Path) -> None:
    """Copy an unreadable file aside before it is replaced: someone may yet mend it."""
    try:
        content = path.read_bytes()
    except OSError as error:
        raise UserError(f"Could not read {path} ({error.strerror}); choose another file.") from None
    if content:
        save(path.with_name(f"{path.name}.broken-{stamp()}"), content, private=True)


def _copy_of(path: Path) -> Path:
    place = hashlib.sha256(bytes(path.resolve())).hexdigest()[:12]
    return paths.home() / "last-good" / f"{place}-{path.name[-50:]}"

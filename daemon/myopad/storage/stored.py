"""A small JSON file that play goes on without."""

from pathlib import Path
from typing import Generic, TypeVar

import msgspec

from myopad.errors import UserError
from myopad.storage import backups
from myopad.storage.files import save
from myopad.storage.formats import read_json

T = TypeVar("T")


class Stored(Generic[T]):
    """If it cannot be read, its last good copy or the defaults stand in, and `problem` says so."""

    def __init__(self, path: Path, kind: type[T], newest: int, max_bytes: int) -> None:
        def read(at: Path) -> T:
            return read_json(at, kind, newest, max_bytes) if at.exists() else kind()

        self._path = path
        try:
            self.value, self.problem = backups.read_or_last_good(path, read)
        except UserError as error:
            self.value, self.problem = kind(), f"{error} The defaults are used until then."
        self._unreadable = self.problem is not None

    def save(self, value: T) -> None:
        """It is used even if it cannot be saved. A file that could not be read is set aside."""
        self.value = value
        try:
            if self._unreadable:
                backups.keep_broken(self._path)
            save(self._path, msgspec.json.format(msgspec.json.encode(value)) + b"\n")
            backups.remember(self._path)
            self.problem, self._unreadable = None, False
        except UserError as error:
            self.problem = str(error)

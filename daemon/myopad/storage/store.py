"""The one way to keep a file: it is saved whole, has a last good copy, and can be taken back."""

import contextlib
import threading
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Generic, NamedTuple, TypeVar

from filelock import FileLock

from myopad.errors import UserError
from myopad.storage import backups, unsaved
from myopad.storage.files import NotSaved, is_ours, save
from myopad.storage.formats import Format, Newer
from myopad.storage.text import read_text
from myopad.system import paths

T = TypeVar("T")

LOCK, LOCK_WAIT = "calibrations.lock", 10.0  # the releases take the same lock
_in_this_process, _held = threading.RLock(), ContextVar("held", default=False)


class Loaded(NamedTuple, Generic[T]):
    value: T
    problem: str | None = None  # why that is not the file's own
    lost: UserError | None = None  # the same, if no copy could stand in for what it holds


@dataclass(frozen=True)
class Stored(Generic[T]):
    path: Path
    format: Format[T]

    def exists(self) -> bool:
        return self.path in unsaved.waiting() or self.path.exists()

    def read(self) -> T:
        """The file's own value, or UserError."""
        if change := unsaved.waiting().get(self.path):
            value: T = change.value
            return value
        return self._own()[0] if self.path.exists() else self.format.empty()

    def peek(self) -> Loaded[T]:
        """The file's own value, or the best stand-in for it with a sentence that says why."""
        try:
            return Loaded(self.read())
        except UserError as error:
            for value, _, which in self._stand_ins():
                return Loaded(value, f"{error} {which} is used until then.")
            lost = None if isinstance(error, _Empty) else error
            return Loaded(self.format.empty(), f"{error} myopad does without it until then.", lost)

    def load(self) -> Loaded[T]:
        """The same, for a file that is put to use: if it is good, it becomes the last good copy."""
        loaded = self.peek()
        with contextlib.suppress(UserError):
            if not loaded.problem and read_text(self.path, self.format.max_bytes) != self._copy():
                with locked():
                    self._remember_an_edit()
        return loaded

    def change(self, update: Callable[[T], T], undoable: bool = False) -> T:
        """From the value that is on the disk now, which another process may have saved."""
        with locked():
            before, problem, _ = self.load()
            if (after := update(before)) != before or problem or not self._settled():
                earlier = unsaved.waiting().get(self.path)
                undoable |= bool(earlier and earlier.undoable)
                unsaved.attempt(self.path, after, undoable, partial(self._write, after, undoable))
            return after

    def save(self, value: T, undoable: bool = False) -> None:
        self.change(lambda _: value, undoable)

    def remove(self, undoable: bool = False) -> None:
        with locked():
            if self.path.exists():
                self._make_way(undoable)
            try:
                self.path.unlink(missing_ok=True)
                for copy in self._copies():
                    copy.unlink(missing_ok=True)
            except OSError as error:
                raise NotSaved(self.path, error) from error
            unsaved.forget(self.path)

    def history(self) -> Iterator[tuple[str, T]]:
        """The versions that undoable changes replaced, by key, the newest first."""
        for path in backups.versions(self.path):
            with contextlib.suppress(UserError):
                yield path.stem, self._parse(path)[0]

    def add_to_history(self, value: T, key: str = "") -> None:
        content = self.format.text(value, "").encode()
        backups.keep_version(self.path, content, self.format.private, key)

    def _settled(self) -> bool:
        return self.path.exists() and self.path not in unsaved.waiting()

    def _write(self, value: T, undoable: bool) -> None:
        text = self.format.text(value, self._make_way(undoable))
        if len(text.encode()) > self.format.max_bytes:
            raise UserError(f"{self.path} would be too large to read again; remove something.")
        save(self.path, text.encode(), self.format.private)
        if is_ours(self.path) or self._copy():
            with contextlib.suppress(UserError):  # a full disk only costs the copy
                save(backups.last_good(self.path), text.encode(), private=True)

    def _make_way(self, undoable: bool) -> str:
        """Keeps what is about to be replaced, and gives its text."""
        text, sound = self._copy() if is_ours(self.path) else "", False
        if self.path.exists():
            try:
                text, sound = self._own()[1], True
            except Newer:
                raise
            except UserError:
                backups.keep_broken(self.path)
                text = next((text for _, text, _ in self._stand_ins()), "")
        if text and (undoable or not sound):
            backups.keep_version(self.path, text.encode(), self.format.private)
        return text

    def _remember_an_edit(self) -> None:
        """Damage can look like an edit, so the copy that it replaces goes to the history."""
        text, copy = self._own()[1], self._copy()
        if copy and copy != text and is_ours(self.path):
            backups.keep_version(self.path, copy.encode(), self.format.private)
        save(backups.last_good(self.path), text.encode(), private=True)

    def _own(self) -> tuple[T, str]:
        value, text = self._parse(self.path)
        end = self.format.last_line
        if end and end not in text and text != (copy := self._copy()) and copy.startswith(text):
            with contextlib.suppress(UserError):
                if self.format.parse(copy, "") == value:
                    return value, text
            raise UserError(
                f"{self.path} has lost its last lines; copy {backups.last_good(self.path)} "
                f'over it, or if they were removed on purpose, end it with the line "{end}".'
            )
        return value, text

    def _parse(self, path: Path) -> tuple[T, str]:
        if not (text := read_text(path, self.format.max_bytes)).strip():
            raise _Empty(f"{path} is empty; put back what it held, or delete it to start afresh.")
        return self.format.parse(text, str(path)), text

    def _copies(self) -> list[Path]:
        return [backups.last_good(self.path), backups.last_good_by_path(self.path)]

    def _copy(self) -> str:
        for path in self._copies():
            with contextlib.suppress(UserError):
                return read_text(path, self.format.max_bytes)
        return ""

    def _stand_ins(self) -> Iterator[tuple[T, str, str]]:
        for path in [*self._copies(), *backups.versions(self.path)]:
            which = "The last good copy" if path in self._copies() else "The one before it"
            with contextlib.suppress(UserError):
                yield *self._parse(path), which


class _Empty(UserError):
    pass


def retry() -> None:
    """Save what has been waiting."""
    if unsaved.waiting():
        with locked():
            for path, change in unsaved.waiting().items():
                unsaved.attempt(path, *change[:3])


@contextlib.contextmanager
def locked() -> Iterator[None]:
    """The daemon, the window and a command may all be saving."""
    with _in_this_process, contextlib.ExitStack() as stack:
        if not _held.get():
            stack.callback(_held.reset, _held.set(True))
            with contextlib.suppress(OSError):  # a home that cannot be written must not stop --out
                stack.enter_context(FileLock(paths.home() / LOCK, timeout=LOCK_WAIT))
        yield

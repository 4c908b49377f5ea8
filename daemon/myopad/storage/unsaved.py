"""Changes that the disk would not take. A program that stays running uses them, and tries again."""

import contextlib
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from pathlib import Path
from typing import Any, NamedTuple

from myopad.errors import UserError
from myopad.storage.files import NotSaved


class Change(NamedTuple):
    value: Any
    undoable: bool
    write: Callable[[], None]
    problem: str
    saved_at: int | None  # of the file that it would replace


_waiting: dict[Path, Change] = {}
_failures: ContextVar[list[str] | None] = ContextVar("failures", default=None)


@contextlib.contextmanager
def retrying(quietly: bool = False) -> Iterator[None]:
    """In here a failed save waits for `retry`, and the work goes on. It is raised at the end."""
    token = _failures.set(failures := list[str]())
    try:
        yield
    finally:
        _failures.reset(token)
    if failures and not quietly:
        raise UserError(failures[0])


@contextlib.contextmanager
def now_or_never() -> Iterator[None]:
    """For steps that must not begin unless the one before is on the disk."""
    token = _failures.set(None)
    try:
        yield
    finally:
        _failures.reset(token)


def waiting() -> dict[Path, Change]:
    """A change gives way if another program has saved that file since."""
    for path, change in list(_waiting.items()):
        if _saved_at(path) != change.saved_at:
            forget(path)
    return dict(_waiting)


def forget(path: Path) -> None:
    _waiting.pop(path, None)


def attempt(path: Path, value: object, undoable: bool, write: Callable[[], None]) -> None:
    try:
        write()
        forget(path)
    except UserError as error:
        if (failures := _failures.get()) is None:
            raise
        failures.append(problem := _sentence(path, error))
        _waiting[path] = Change(value, undoable, write, problem, _saved_at(path))


def problems() -> list[str]:
    return list(dict.fromkeys(change.problem for change in waiting().values()))


def _saved_at(path: Path) -> int | None:
    try:
        return path.stat().st_mtime_ns
    except OSError:
        return None


def _sentence(path: Path, error: UserError) -> str:
    if not isinstance(error, NotSaved):
        return f"The change is in use, but not saved. {error}"
    return (
        f"Could not save {path} ({error.reason}), so the change is in use but not saved; "
        "check that the folder is writable and the disk has room, and myopad will try again."
    )

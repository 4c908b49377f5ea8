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


waiting: dict[Path, Change] = {}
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


def attempt(path: Path, value: object, undoable: bool, write: Callable[[], None]) -> None:
    try:
        write()
        waiting.pop(path, None)
    except UserError as error:
        if (failures := _failures.get()) is None:
            raise
        waiting[path] = Change(value, undoable, write, _sentence(path, error))
        failures.append(waiting[path].problem)


def problems() -> list[str]:
    return list(dict.fromkeys(change.problem for change in list(waiting.values())))


def _sentence(path: Path, error: UserError) -> str:
    if not isinstance(error, NotSaved):
        return f"The change is in use, but not saved. {error}"
    return (
        f"Could not save {path} ({error.reason}), so the change is in use but not saved; "
        "check that the folder is writable and the disk has room, and myopad will try again."
    )

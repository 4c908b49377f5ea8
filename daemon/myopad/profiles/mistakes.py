"""A mistake in a profile, and finding the line that it is on."""

import bisect
import contextlib
import tomllib
from collections.abc import Mapping
from typing import Any

from myopad.errors import UserError

Place = tuple[str | int, ...]  # keys and positions from the top, such as ("bind", 2, "to")

_ENDINGS = ("", "]", '"""', "'''", "]]", "]}", "]}]", "]}]}]")  # close what a cut left open


class Mistake(UserError):
    """The editor shows `sentence` beside the field at `place`."""

    def __init__(self, place: Place, sentence: str, where: str = "", line: int = 1) -> None:
        super().__init__(f"{where}, line {line}: {sentence}" if where else sentence)
        self.place, self.sentence, self.line = place, sentence, line


def quoted(value: object) -> str:
    """A user's word, short and on one line."""
    text = "".join(letter if letter.isprintable() else "?" for letter in str(value)[:61])
    return f'"{text}"' if len(text) <= 60 else f'"{text[:60]}…"'


def line_of(text: str, place: Place) -> int:
    """The first line by which the text holds that place, or else the table around it."""
    lines = text.split("\n")
    whole = _start_of(lines, len(lines))
    while value_at(whole, place) is None:
        place = place[:-1]

    def holds(count: int) -> bool:
        return value_at(_start_of(lines, count), place) is not None

    return 1 + bisect.bisect_left(range(1, len(lines) + 1), True, key=holds)


def _start_of(lines: list[str], count: int) -> dict[str, Any]:
    for ending in _ENDINGS:
        with contextlib.suppress(tomllib.TOMLDecodeError):
            return tomllib.loads("\n".join([*lines[:count], ending]))
    return {}


def value_at(value: Any, place: Place) -> Any:
    """None if there is nothing there."""
    try:
        for key in place:
            value = value[spelling(value, key)]
    except (LookupError, TypeError):
        return None
    return value


def spelling(table: object, key: str | int) -> str | int:
    """A key as this file happens to spell it."""
    keys = table if isinstance(table, Mapping) else ()
    return next((each for each in keys if plain_key(each) == key), key)


def plain_key(key: str) -> str:
    return key.strip().lower()

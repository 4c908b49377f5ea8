"""Edits a profile's text in place, so that the comments and layout of a hand-written file stay."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError

from myopad.errors import UserError
from myopad.profiles.mistakes import Place, spelling, value_at
from myopad.profiles.parse import plain_text, read_toml


class Document:
    """Works on any TOML, valid as a profile or not, so that a broken one can be mended."""

    def __init__(self, text: str) -> None:
        self.text = plain_text(text)

    def get(self, place: Place, default: Any = None) -> Any:
        """Text that is not TOML holds nothing."""
        value = value_at(_read(self.text), place)
        return default if value is None else value

    def set(self, place: Place, value: Any) -> None:
        with self._parent(place) as (parent, key):
            parent[key] = toml_item(value, parent)

    def remove(self, place: Place) -> None:
        if self.get(place) is not None:
            with self._parent(place) as (parent, key):
                del parent[key]

    def append(self, place: Place, table: dict[str, Any]) -> None:
        with self._parent(place) as (parent, key):
            if key not in parent:
                parent[key] = tomlkit.aot() if len(place) == 1 else tomlkit.array().multiline(True)
            parent[key].append(toml_item(table, parent[key]))

    def comment_out(self, line: int) -> None:
        lines = self.text.split("\n")
        lines[line - 1] = f"# {lines[line - 1]}"
        self.text = "\n".join(lines)

    @contextmanager
    def _parent(self, place: Place) -> Iterator[tuple[Any, Any]]:
        try:
            document = tomlkit.parse(self.text.rstrip("\n") + "\n")
            parent: Any = document
            for step in place[:-1]:
                key = spelling(parent, step)
                if isinstance(key, str) and key not in parent:
                    parent[key] = toml_item({}, parent)
                parent = parent[key]
            yield parent, spelling(parent, place[-1])
            text = tomlkit.dumps(document)
            read_toml(text, "The edited profile")
        except (TOMLKitError, LookupError, TypeError, AttributeError, ValueError):
            raise UserError(
                "That part is written in a way that cannot be edited here; change it in the text."
            ) from None
        self.text = text


@lru_cache(maxsize=2)
def _read(text: str) -> dict[str, Any] | None:
    try:
        return read_toml(text, "")
    except UserError:
        return None


def toml_item(value: Any, parent: object) -> Any:
    """Left to convert a dict itself, tomlkit writes no space after an inline table's commas."""
    if not isinstance(value, dict):
        return value
    inline = isinstance(parent, tomlkit.items.InlineTable | tomlkit.items.Array)
    table = tomlkit.inline_table() if inline else tomlkit.table()
    table.update(value)
    return table

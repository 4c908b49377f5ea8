"""How each kind of stored file is read and written, and the format version that it carries."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import msgspec

from myopad.errors import UserError

T = TypeVar("T")

MAX_KEY_PARTS = 16  # tomllib's time and memory grow with the square of a dotted key's length

_PART = r"""[\w-]++ | "(?:[^"\\\n]|\\.)*+"? | '[^'\n]*+'?"""
_TOML_TOKENS = re.compile(
    rf"""\#.*+ | \"{{3}}(?:[^\\]|\\[\s\S]?)*?(?:\"{{3,5}}|\Z) | '{{3}}[\s\S]*?(?:'{{3,5}}|\Z)
    | (?P<deep> (?:(?:{_PART})[ \t]*+\.[ \t]*+){{{MAX_KEY_PARTS}}} ) | {_PART}""",
    re.VERBOSE,
)


class Newer(UserError):
    """A later release wrote the file, so this one must leave it alone."""


@dataclass(frozen=True)
class Format(Generic[T]):
    parse: Callable[[str, str], T]  # a text, and what to call it in a refusal
    text: Callable[[T, str], str]  # a value, and the text that it replaces
    empty: Callable[[], T]  # what no file at all means
    max_bytes: int
    private: bool = False
    last_line: str = ""  # for a language in which the first part of a text is valid too


def check_format(version: object, newest: int, what: object) -> None:
    """Refuse a file that this release could misread. `what` names it, to start a sentence."""
    if isinstance(version, int) and version > newest:
        raise Newer(f"{what} is from a newer myopad; upgrade myopad to use it.")
    if version not in range(1, newest + 1):
        raise UserError(f"{what} has no known format number; set its format to {newest}.")


def json_format(
    kind: type[T], newest: int, max_bytes: int, private: bool = False, compact: bool = False
) -> Format[T]:
    def parse(text: str, where: str) -> T:
        try:
            table = msgspec.json.decode(text, type=dict[str, Any])
            check_format(table.get("format", 1), newest, where)
            return msgspec.convert(table, kind)
        except (msgspec.DecodeError, RecursionError) as error:
            raise UserError(f"{where} cannot be read ({error}); mend it, or delete it.") from None

    def text(value: T, _: str) -> str:
        content = msgspec.json.encode(value)
        return (content if compact else msgspec.json.format(content)).decode() + "\n"

    return Format(parse, text, kind, max_bytes, private)


def line_of_a_deep_key(toml: str) -> int | None:
    deep = next((token for token in _TOML_TOKENS.finditer(toml) if token["deep"]), None)
    return deep and toml.count("\n", 0, deep.start()) + 1

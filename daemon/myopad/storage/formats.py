"""The format version that every stored file carries."""

from pathlib import Path
from typing import Any, TypeVar

import msgspec

from myopad.errors import UserError
from myopad.storage.text import read_text

T = TypeVar("T")


def check_format(version: object, newest: int, what: object) -> None:
    """Refuse a file that this release could misread. `what` names it, to start a sentence."""
    if isinstance(version, int) and version > newest:
        raise UserError(f"{what} is from a newer myopad; upgrade myopad to use it.")
    if version not in range(1, newest + 1):
        raise UserError(f"{what} has no known format number; set its format to {newest}.")


def read_json(path: Path, kind: type[T], newest: int, max_bytes: int) -> T:
    try:
        table = msgspec.json.decode(read_text(path, max_bytes), type=dict[str, Any])
        check_format(table.get("format", 1), newest, path)
        return msgspec.convert(table, kind)
    except (msgspec.DecodeError, RecursionError) as error:
        raise UserError(f"{path} cannot be read ({error}); mend it, or delete it.") from None

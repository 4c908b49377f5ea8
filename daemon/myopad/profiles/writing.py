"""A profile as the text that a person would have written: no defaults, and no lists of one."""

from typing import Any

import msgspec
import tomlkit
from msgspec import Struct

from myopad.decoders.base import Scheme
from myopad.profiles.document import toml_item
from myopad.profiles.schema import Profile


def profile_text(profile: Profile) -> str:
    table = {"format": profile.format, **as_written(profile)}
    for bind in table.get("bind", ()):
        if "steps" in bind:
            bind["steps"] = _one_a_line(bind["steps"])
    if "actions" in table.get("menu", ()):
        table["menu"]["actions"] = _one_a_line(table["menu"]["actions"])
    return tomlkit.dumps(table)


def as_written(struct: Struct) -> dict[str, Any]:
    table: dict[str, Any] = {"decoder": struct.tag()} if isinstance(struct, Scheme) else {}
    for field in msgspec.structs.fields(struct):
        value = getattr(struct, field.name)
        if value != field.default:
            alone = (
                field.name in ("when", "to", "pause")
                and isinstance(value, tuple)
                and len(value) == 1
            )
            table[field.encode_name] = _value(value[0] if alone else value)
    return table


def _value(value: object) -> object:
    match value:
        case Struct():
            return as_written(value)
        case dict():
            return {key: _value(item) for key, item in value.items()}
        case tuple():
            return [_value(item) for item in value]
    return msgspec.to_builtins(value)


def _one_a_line(tables: list[dict[str, Any]]) -> object:
    array = tomlkit.array().multiline(True)
    array.extend(toml_item(table, array) for table in tables)
    return array

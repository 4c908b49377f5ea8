"""Holds TOML data to the schema: tidies its letter case, and says in words what does not fit."""

import operator
import re
from functools import cache
from typing import Any

import msgspec
from msgspec import inspect

from myopad.decoders.base import Scheme
from myopad.decoders.schemes import SCHEMES
from myopad.errors import UserError, suggest
from myopad.profiles.mistakes import Mistake, Place, plain_key, quoted

# Other text keeps its case.
WORD_KEYS = {"when", "to", "layer", "inputs", "cue", "levels", "pause", "resume"}
BOUNDS = {"ge": "at least", "gt": "above", "le": "at most", "lt": "below"}  # named as in `operator`


@cache
def type_of(kind: type) -> inspect.Type:
    return inspect.type_info(kind)


def conform(value: object, kind: inspect.Type, place: Place = ()) -> Any:
    match kind:
        case inspect.Metadata():
            return conform(value, kind.type, place)
        case inspect.StructType() if kind.cls is Scheme:
            return _scheme(table_of(value, place), place)
        case inspect.StructType():
            return _struct(table_of(value, place), kind, place)
        case inspect.DictType():
            table = table_of(value, place)
            _count(len(table), kind, place)
            return {key: conform(table[key], kind.value_type, (*place, key)) for key in table}
        case inspect.VarTupleType() | inspect.ListType():
            items = value if isinstance(value, list) else [value]
            _count(len(items), kind, place)
            return [conform(item, kind.item_type, (*place, n)) for n, item in enumerate(items)]
        case inspect.UnionType():
            return _either(value, kind, place)
        case inspect.EnumType():
            return _choice(value, [member.value for member in kind.cls], place)
        case inspect.LiteralType():
            return _choice(value, list(kind.values), place)
        case inspect.IntType() | inspect.FloatType():
            return _number(value, kind, place)
        case inspect.StrType():
            return _text(value, kind, place)
        case inspect.BoolType() if not isinstance(value, bool):
            raise _wrong(value, place, "true or false, without quotes")
    return value


def table_of(value: object, place: Place) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise _wrong(value, place, "a table of keys and values")
    table: dict[str, Any] = {}
    for key, item in value.items():
        if plain_key(key) in table:
            raise Mistake((*place, plain_key(key)), f"{quoted(key)} is given twice; keep one.")
        table[plain_key(key)] = item
    return table


def _scheme(table: dict[str, Any], place: Place) -> Any:
    if "decoder" not in table:
        raise Mistake(place, f'The input {_key(place)} has no "decoder"; {suggest("", SCHEMES)}')
    tag = _choice(table.pop("decoder"), list(SCHEMES), (*place, "decoder"))
    return conform(table, type_of(SCHEMES[tag]), place)


def _struct(table: dict[str, Any], kind: inspect.StructType, place: Place) -> Any:
    fields = {field.encode_name: field for field in kind.fields}
    for key in table:
        if key not in fields:
            raise Mistake((*place, key), f"There is no key {quoted(key)}; {suggest(key, fields)}")
    for key, field in fields.items():
        if field.required and key not in table:
            raise Mistake(place, f'This {_key(place)} has no "{key}"; add one.')
    values = {key: conform(item, fields[key].type, (*place, key)) for key, item in table.items()}
    inputs = values.pop("inputs", {}) if not place else None  # msgspec cannot know their classes
    try:
        made = msgspec.convert(values, kind.cls)
    except (msgspec.ValidationError, UserError) as error:
        raise Mistake(place, f"In {_key(place)}: {str(error).rstrip('.')}.") from None
    return made if inputs is None else msgspec.structs.replace(made, inputs=inputs)


def _either(value: object, kind: inspect.UnionType, place: Place) -> Any:
    mistakes = []
    for option in kind.types:
        if not isinstance(option, inspect.NoneType):
            try:
                return conform(value, option, place)
            except Mistake as mistake:
                mistakes.append(mistake)
    raise mistakes[0]


def _choice(value: object, choices: list[Any], place: Place) -> Any:
    word = plain_key(value) if isinstance(value, str) else value
    if word in choices:
        return word
    remedy = suggest(str(word), map(str, choices))
    raise Mistake(place, f"{_key(place)} cannot be {quoted(value)}; {remedy}")


def _number(value: object, kind: inspect.IntType | inspect.FloatType, place: Place) -> float:
    whole = isinstance(kind, inspect.IntType)
    limits = {name: limit for name in BOUNDS if (limit := getattr(kind, name)) is not None}
    bounds = " and ".join(f"{BOUNDS[name]} {limit:g}" for name, limit in limits.items())
    wanted = ", ".join(filter(None, ("a whole number" if whole else "a number", bounds)))
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise _wrong(value, place, f"{wanted}, without quotes")
    within = all(getattr(operator, name)(value, limit) for name, limit in limits.items())
    if not (within and abs(value) < 1e15) or (whole and value % 1):
        raise _wrong(value, place, wanted)
    return int(value) if whole else value


def _text(value: object, kind: inspect.StrType, place: Place) -> str:
    if not isinstance(value, str):
        raise _wrong(value, place, "text in quotes")
    text = plain_key(value) if _last_key(place) in WORD_KEYS else value
    if kind.max_length is not None and len(text) > kind.max_length:
        raise _wrong(value, place, f"at most {kind.max_length} characters")
    if len(text) < (kind.min_length or 0):
        raise Mistake(place, f"{_key(place)} is empty; fill it in or remove it.")
    if kind.pattern and not re.search(kind.pattern, text):
        raise _wrong(value, place, f"text of the form {kind.pattern}")
    return text


def _count(count: int, kind: inspect.CollectionType | inspect.DictType, place: Place) -> None:
    if kind.max_length is not None and count > kind.max_length:
        raise Mistake(place, f"{_key(place)} has {count} entries; give at most {kind.max_length}.")
    if count < (kind.min_length or 0):
        raise Mistake(place, f"{_key(place)} has {count} entries; give at least {kind.min_length}.")


def _wrong(value: object, place: Place, wanted: str) -> Mistake:
    shown = "a list" if type(value) is list else "a table" if type(value) is dict else quoted(value)
    return Mistake(place, f"{_key(place)} cannot be {shown}; give {wanted}.")


def _last_key(place: Place) -> str:
    return next((key for key in reversed(place) if isinstance(key, str)), "profile")


def _key(place: Place) -> str:
    return quoted(_last_key(place))

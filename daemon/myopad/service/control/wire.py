"""The one conversion from the daemon's own values to the types that messages declare."""

from collections.abc import Callable
from functools import cache
from itertools import islice
from types import NoneType
from typing import Annotated, Any, TypeVar, cast, get_args, get_origin

from msgspec import Meta, Struct
from msgspec.structs import astuple, fields

from myopad.service.control.parts import SHARED, STAND_INS

T = TypeVar("T")
Text = Callable[[str], str]


def to_wire(value: object, kind: type[T], text: Text = lambda same: same) -> T:
    """Takes the fields of `kind` from `value`, at every depth, and nothing else.

    They are found by their names in JSON, so one can be renamed inside. Each string passes
    through `text`.
    """
    return cast(T, _converter(cast(Any, kind))(value, text))


@cache
def _converter(kind: Any) -> Callable[[Any, Text], Any]:
    origin, inner = get_origin(kind), get_args(kind)
    if kind is str:
        return lambda value, text: text(value)
    if kind in STAND_INS:
        known = {each: each for each in inner or map(kind, SHARED.get(kind, kind))}
        return lambda value, _: known.get(value, STAND_INS[kind])
    if isinstance(kind, type) and issubclass(kind, Struct):
        sent = SHARED.get(kind, kind.__struct_fields__)
        parts = [(each.name, _converter(each.type)) for each in fields(kind) if each.name in sent]

        def convert(value: Any, text: Text) -> Struct:
            has = dict(zip(value.__struct_encode_fields__, astuple(value), strict=True))
            return kind(**{name: part(has[name], text) for name, part in parts})

        return convert
    if not inner:
        return lambda value, _: value
    item = _converter(inner[1] if origin is dict else inner[0])
    if origin is dict:
        return lambda value, text: {key: item(each, text) for key, each in value.items()}
    if origin is list or ... in inner:
        return lambda value, text: origin([item(each, text) for each in value])
    if origin is Annotated:
        return lambda value, text: _within(item(value, text), inner[1])
    if NoneType in inner:
        return lambda value, text: None if value is None else item(value, text)
    return lambda value, _: value


def _within(value: Any, bounds: Meta) -> Any:
    """A released client refuses the whole reply for one value that is out of its bounds."""
    if isinstance(value, dict):
        return dict(islice(value.items(), bounds.max_length))
    if isinstance(value, str | list):
        return value[: bounds.max_length]
    value = value if bounds.ge is None else max(value, bounds.ge)
    return value if bounds.le is None else min(value, bounds.le)

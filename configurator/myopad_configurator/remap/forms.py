"""A form for any table of a profile, built from the schema's own types, bounds and descriptions."""

from collections.abc import Callable, Set
from functools import partial
from typing import Any

import msgspec
from msgspec import Struct, inspect
from PySide6.QtWidgets import QWidget

from myopad.api.tray.profiles import Place, plain_key
from myopad_configurator.arithmetic import clamp
from myopad_configurator.remap.draft import Draft, listed
from myopad_configurator.widgets.basics import (
    Choice,
    Column,
    Row,
    Stepper,
    button,
    field,
    label,
    text_field,
    tick,
)

OWN_SCAN_MS = 1000
TITLES = {
    "label": "What the game calls it",
    "layer": "Set of controls",
    "pause_on_open": "Pause the game while the menu is open",
    "stay": "Keep the menu open",
    "ms": "Length",
    "after_ms": "Wait before it counts",
    "refractory_ms": "Wait before the next",
    "press_ms": "Length of a press",
    "scan_ms": "Time on each step",
    "keep_ms": "Stays on for",
    "count": "Presses",
    "latch": "Keep going",
    "threshold": "Effort needed",
    "gain": "Strength",
    "curve": "Fineness",
    "tap_ms": "Longest brief effort",
    "double_ms": "Longest rest between two",
    "long_ms": "Shortest held effort",
    "chord_ms": "Time to join in",
    "still_ms": "Rest before and after",
    "min_hold_ms": "Shortest press",
    "min_gap_ms": "Shortest gap",
    "pad_as_keys": "Keys in place of a gamepad",
    "inputs": "Movements",
}
# Where the schema's description speaks of the file.
HINTS = {
    "layer": "Empty for the usual controls. A named set applies once a movement changes to it",
    "label": "Such as Jump. The card shows it",
    "chord_ms": "How long one movement waits for the others that go with it",
    "inputs": "The movements that can make it; empty for all",
}


def title_of(key: str) -> str:
    return TITLES.get(key) or key.removesuffix("_ms").replace("_", " ").capitalize()


def form(
    draft: Draft,
    place: Place,
    kind: type[Struct],
    elsewhere: Set[str] = frozenset(),
    mode: str = "",
    needless: Set[str] = frozenset(),
) -> dict[str, QWidget]:
    """A row for each option that matters in this `mode`, and for any that may need mending."""
    info = inspect.type_info(kind)
    assert isinstance(info, inspect.StructType)
    known = {*elsewhere, *(each.name for each in info.fields)}
    rows: dict[str, QWidget] = {}
    for key in map(plain_key, table if isinstance(table := draft.get(place), dict) else ()):
        if key not in known:
            remove = button("Remove it", partial(draft.remove, (*place, key)), name=f"Remove {key}")
            rows[key] = Row(label(f'"{key}" means nothing here.', "poor"), remove)
    for each in info.fields:
        here, shape, hint, modes = (*place, each.name), each.type, "", None
        if isinstance(shape, inspect.Metadata):
            hint = HINTS.get(each.name) or (shape.extra_json_schema or {}).get("description", "")
            modes, shape = (shape.extra or {}).get("modes"), shape.type
        idle = each.name in needless or (modes and mode not in modes)
        if each.name not in elsewhere and not (idle and (draft.moves or draft.get(here) is None)):
            default = "" if each.required else msgspec.to_builtins(each.default)
            rows[each.name] = _row(draft, here, shape, default, hint)
    return rows


def _row(draft: Draft, place: Place, shape: inspect.Type, default: Any, hint: str) -> QWidget:
    title, value = title_of(str(place[-1])), draft.get(place, default)
    if place[-1] == "scan_ms" and isinstance(shape, inspect.UnionType):
        return _own_speed(draft, place, shape.types[0], title, hint)
    editor = _editor(title, shape, value, default, partial(draft.set, place))
    if isinstance(shape, inspect.BoolType):
        return Column(editor, label(hint, "faint"))
    return field(title, editor, hint)


def _own_speed(draft: Draft, place: Place, shape: inspect.Type, title: str, hint: str) -> QWidget:
    def choose(own: bool) -> None:
        draft.set(place, OWN_SCAN_MS, rebuild=True) if own else draft.remove(place)

    given = draft.get(place) is not None
    chooser = tick("Scan at a speed of its own", given, choose)
    return Column(chooser, *[_row(draft, place, shape, OWN_SCAN_MS, hint)] * given)


def _editor(
    title: str, shape: inspect.Type, value: Any, default: Any, put: Callable[[Any], None]
) -> QWidget:
    match shape:
        case inspect.BoolType():
            return tick(title, value is True, put)
        case inspect.IntType() | inspect.FloatType():
            whole = isinstance(shape, inspect.IntType)
            low, high = shape.ge or 0, shape.le or 1e6
            step = 10 if high >= 1000 else 1 if whole else 0.05
            number = clamp(value, low, high) if isinstance(value, int | float) else default
            suffix = " ms" if whole and high >= 1000 else ""
            return Stepper(
                title,
                number,
                (low, high),
                step,
                lambda n: put(round(n) if whole else round(n, 2)),
                suffix,
            )
        case inspect.VarTupleType() if choices := _choices(shape.item_type):
            chosen = set(choices if value is True else listed(value))

            def toggle(choice: str, on: bool) -> None:
                (chosen.add if on else chosen.discard)(choice)
                put([each for each in choices if each in chosen])

            return Row(*(tick(c.capitalize(), c in chosen, partial(toggle, c)) for c in choices))
        case inspect.VarTupleType():
            words = text_field(
                title,
                ", ".join(map(str, listed(value))),
                lambda text: put([w.strip() for w in text.split(",") if w.strip()]),
            )
            words.setPlaceholderText("Separate several with commas")
            return words
    if choices := _choices(shape):
        return Choice(
            title, put, {c: c.replace("_", " ").capitalize() for c in choices}, str(value).lower()
        )
    return text_field(title, str(value), put)


def _choices(shape: inspect.Type) -> list[str]:
    if isinstance(shape, inspect.EnumType):
        return [member.value for member in shape.cls]
    return list(map(str, shape.values)) if isinstance(shape, inspect.LiteralType) else []

"""A profile as "do this, get that", in a player's words."""

from collections.abc import Mapping

from msgspec import Struct

from myopad.profiles.schema import Bind, Mode, Profile
from myopad.profiles.sources import ANY, Gesture, is_any
from myopad.profiles.targets import LIFT, NOTHING
from myopad.profiles.words import control_name, effort_name

Legends = Mapping[str, str] | None

IN_MENU = "Quick menu"
MANNERS = {
    Mode.TOGGLE: "on, then off",
    Mode.TURBO: "again and again",
    Mode.BURST: "several times",
    Mode.KEEP: "by itself, until you rest",
}


class Row(Struct, frozen=True):
    do: str  # "Jaw twice"
    get: str  # "Jump", or the controls' names where the profile has no word of the game's
    when: tuple[str, ...]  # as the profile says it; empty for an item of the quick menu
    to: tuple[str, ...]
    mode: Mode = Mode.HOLD
    layer: str = ""


class Card(Struct, frozen=True):
    title: str
    rows: list[Row]
    unreached: list[str]  # the game's actions that no movement works


def card_of(profile: Profile, legends: Legends = None) -> Card:
    rows = [_row(bind, profile, legends) for bind in profile.bind if bind.to != (NOTHING,)]
    actions = profile.menu.actions
    rows += [Row(IN_MENU, each.label, (), each.to, Mode.TAP) for each in actions if not each.stay]
    if keys := tuple(word for each in actions if each.stay for word in each.to):
        rows.append(Row(IN_MENU, "The game's own menus", (), keys, Mode.TAP))
    # Someone may have added an action by hand since the profile was built.
    reached = {each.label for each in profile.bind} | {each.label for each in actions}
    return Card(profile.name, rows, [name for name in profile.unreached if name not in reached])


def _row(bind: Bind, profile: Profile, legends: Legends) -> Row:
    words = bind.to or tuple(word for step in bind.steps for word in step.to)
    to = tuple(dict.fromkeys(word for word in words if not word.startswith(LIFT)))
    anything = len(bind.when) == 1 and is_any(bind.when[0]) and ANY.intent not in profile.inputs
    do = "Any movement" if anything else effort_name(bind.when)
    get = _result(bind, to, legends)
    if also := _also(bind, profile, legends):
        get += f" (and {also})"
    return Row(do, get, bind.when, to, bind.mode, bind.layer)


def _result(bind: Bind, to: tuple[str, ...], legends: Legends) -> str:
    steps = [step.label or _named(step.to, legends) for step in bind.steps]
    steps = steps or [_named((word,), legends) for word in to]
    match bind.mode:
        case Mode.SCAN:
            return bind.label or "Pick from a list"
        case Mode.CYCLE:
            detail = f"{', '.join(steps)}, stop, in turn"
        case Mode.ALTERNATE:
            detail = f"{', '.join(steps)}, in turn"
        case Mode.SEQUENCE:
            return bind.label or ", then ".join(steps)
        case _:
            what = bind.label or _named(to, legends)
            return ", ".join(filter(None, (what, MANNERS.get(bind.mode))))
    return f"{bind.label}: {detail}" if bind.label else detail


def _also(bind: Bind, profile: Profile, legends: Legends) -> str:
    """A double or a long effort begins as a plain one, which the game gets too."""
    plain, _, gesture = bind.when[0].rpartition(".")
    if gesture not in (Gesture.DOUBLE, Gesture.LONG):
        return ""
    return ", ".join(
        other.label or _named(other.to, legends)
        for other in profile.bind
        if (other.when, other.layer, other.after_ms) == ((plain,), bind.layer, 0)
    )


def _named(words: tuple[str, ...], legends: Legends) -> str:
    return " + ".join(control_name(word, legends) for word in words or (NOTHING,))

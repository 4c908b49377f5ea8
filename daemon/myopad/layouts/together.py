"""One profile for two players. Each is fitted alone, to a set of controls of their own."""

from collections.abc import Callable, Mapping
from itertools import chain, count

from msgspec.structs import asdict, replace

from myopad.calibration.assignments import renamed
from myopad.calibration.needs import SECOND
from myopad.layouts.building import build_profile
from myopad.layouts.efforts import Movement
from myopad.layouts.planning import LAYER_NAME
from myopad.layouts.schema import MAX_ACTIONS, Action, GameLayout, Urgency
from myopad.outputs.controls import PAD_CONTROLS, Motion
from myopad.profiles.schema import Bind, Profile
from myopad.profiles.sources import ANY, any_of
from myopad.profiles.targets import LAYER
from myopad.profiles.usual_keys import POINTER, USUAL_KEYS

MAX_LABEL = 60
_BUTTONS = [f"pad.{n}" for n, motion in PAD_CONTROLS.items() if motion is not Motion.STICK]
SPARE = [each for each in _BUTTONS if each not in ("pad.back", "pad.start", "pad.guide")]
ON_A_PAD = {
    key: control + sign * (len(keys) > 1)
    for control, keys in USUAL_KEYS.items()
    for key, sign in zip(keys, "+-", strict=False)
    if not control.startswith(("pad.2.", "pad.guide"))
} | {axis + sign: stick + sign for stick, axis in POINTER.items() for sign in "+-"}


def build_for_two(
    layout: GameLayout, first: Mapping[str, Movement], second: Mapping[str, Movement]
) -> Profile:
    one, two = (
        build_profile(of_player(layout, 1), first),
        build_profile(of_player(layout, 2), second),
    )
    names: dict[str, str] = {}
    for name in two.inputs:
        free = (name + SECOND * n for n in count(1))
        names[name] = next(each for each in free if each not in (*one.inputs, *names.values()))
    theirs = [replace(each, label=_theirs(each.label)) for each in two.menu.actions]
    in_menu = [*one.menu.actions, *theirs]
    return replace(
        one,
        inputs=one.inputs | {names[n]: replace(s, player=2) for n, s in two.inputs.items()},
        bind=(
            *(_own(bind, 1) for bind in one.bind),
            *(_own(renamed(bind, names), 2) for bind in two.bind),
        ),
        menu=replace(one.menu, actions=tuple(in_menu[:MAX_ACTIONS])),
        unreached=(
            *one.unreached,
            *map(_theirs, two.unreached),
            *(each.label for each in in_menu[MAX_ACTIONS:]),
        ),
    )


def of_player(layout: GameLayout, player: int) -> GameLayout:
    """The game's own two sets of keys, or else a pad each. The first player works its menus."""
    menus = [each for each in layout.action if each.urgency is Urgency.MENUS]
    actions = [each for each in layout.action if each not in menus]
    if not any(each.second for each in actions):
        on_a_pad = _pad_controls(actions)
        pad = "pad." if player == 1 else "pad.2."
        actions = [
            with_controls(each, lambda word: on_a_pad[word].replace("pad.", pad, 1))
            for each in actions
        ]
    elif player == 2:
        actions = [replace(each, **asdict(each.second)) for each in actions if each.second]
    return replace(layout, action=(*actions, *(menus if player == 1 else ())))


def _pad_controls(actions: list[Action]) -> dict[str, str]:
    """Each control as it usually is on a pad, and any other on a button that is left."""
    words = [word for each in actions for word in each.ways.values() or each.to]
    usual = {w: w if w.startswith("pad.") else ON_A_PAD.get(w) for w in words}
    left = chain((each for each in SPARE if each not in usual.values()), ["none"] * len(words))
    return {word: control or next(left) for word, control in usual.items()}


def with_controls(action: Action, control: Callable[[str], str]) -> Action:
    ways = {side: control(word) for side, word in action.ways.items()}
    return replace(action, to=() if ways else tuple(map(control, action.to)), **ways)


def _own(bind: Bind, player: int) -> Bind:
    """Neither player's efforts keep the other's action going, or open the other's layer."""
    layer = LAYER_NAME + SECOND * (player - 1)
    return replace(
        bind,
        when=(any_of(player),) if bind.when == (ANY.intent,) else bind.when,
        to=tuple(LAYER + layer if word == LAYER + LAYER_NAME else word for word in bind.to),
        layer=bind.layer and layer,
        group=bind.group and bind.group + SECOND * (player - 1),
    )


def _theirs(label: str) -> str:
    mark = " (player 2)"
    return label[: MAX_LABEL - len(mark)] + mark

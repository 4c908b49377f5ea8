"""Gives some of a game's actions to a helper's pad, or lets it work them all."""

from collections.abc import Mapping, Sequence

from msgspec.structs import replace

from myopad.decoders.control import Control, workable
from myopad.errors import UserError, suggest
from myopad.layouts.building import binds_of, build_profile
from myopad.layouts.efforts import Movement, controls_as_movements, efforts_of
from myopad.layouts.planning import Choice, plan
from myopad.layouts.schema import Action, GameLayout, Urgency
from myopad.outputs.controls import PAD_CONTROLS, device_of
from myopad.profiles.mistakes import quoted
from myopad.profiles.schema import Profile
from myopad.profiles.targets import target_of

ALL = "all"
_BUTTONS = (f"pad.{name}" for name in PAD_CONTROLS if name[-2:] not in ("_x", "_y"))
WHOLE_PAD = workable({"pad.left_stick", "pad.right_stick", *_BUTTONS} - {"pad.guide"})


def build_with_helper(
    layout: GameLayout, movements: Mapping[str, Movement], names: Sequence[str]
) -> Profile:
    """A named action is the helper's alone. With "all", the player keeps theirs too."""
    if not names:
        return build_profile(layout, movements)
    actions = [action.name.casefold() for action in layout.action]
    named = {name.casefold() for name in names}
    for name in sorted(named - {*actions, ALL}):
        raise UserError(f"The game has no action {quoted(name)}; {suggest(name, [*actions, ALL])}")
    left = tuple(action for action in layout.action if action.name.casefold() not in named)
    profile = build_profile(replace(layout, action=left), movements)
    theirs = [action for action in layout.action if ALL in named or action not in left]
    pad = controls_as_movements((Control(control=w, helper=True) for w in WHOLE_PAD), movements)
    choices = plan(replace(layout, action=tuple(map(_by_hand, theirs))), efforts_of(pad))
    if ALL in named and all(map(_is_on_the_pad, choices)):
        return profile  # and so the whole of their pad passes through
    for need, option, _ in choices:
        if not option.efforts and need.action.name.casefold() in named:
            raise UserError(f"A pad has no control left for {quoted(need.name)}; name fewer.")
    binds = binds_of([choice for choice in choices if choice.option.efforts])
    used = {word.partition(".")[0] for bind in binds for word in bind.when}
    inputs = {name: movement.scheme for name, movement in pad.items() if name in used}
    return replace(profile, inputs=profile.inputs | inputs, bind=(*profile.bind, *binds))


def _by_hand(action: Action) -> Action:
    """A hand holds what a muscle would latch, and a helper has no layer and no quick menu."""
    essential = action.essential and action.urgency in (Urgency.URGENT, Urgency.OFTEN)
    return replace(
        action,
        urgency=Urgency.URGENT,
        essential=essential,
        automatic=False,
        latch=False,
        tiring=False,
    )


def _is_on_the_pad(choice: Choice) -> bool:
    return all(device_of(target_of(word).name) == "pad" for word in choice.need.controls)

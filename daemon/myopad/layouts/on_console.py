"""A layout as a console takes it: all on one pad, and with that console's way in menus."""

from itertools import chain

from msgspec.structs import replace

from myopad.layouts.schema import Action, GameLayout, Urgency
from myopad.layouts.together import ON_A_PAD, SPARE, with_controls
from myopad.outputs.consoles import Console

ARROWS = {"key.up": "y+", "key.down": "y-", "key.left": "x-", "key.right": "x+"}
ON_THE_STICK = {key: f"pad.left_{way}" for key, way in ARROWS.items()}
ON_THE_DPAD = {key: key.replace("key.", "pad.dpad_") for key in ARROWS}
POINTING = {
    **{f"mouse.{way}": f"pad.left_{way}" for way in ARROWS.values()},
    **{"mouse.right": "pad.x", "mouse.wheel+": "pad.lb", "mouse.wheel-": "pad.rb"},
}


def on_console(layout: GameLayout, console: Console) -> GameLayout:
    """Every console game takes the left stick, but not every one the d-pad."""
    answers = {"key.enter": console.confirm, "key.esc": console.cancel}
    in_menus = answers | ON_THE_DPAD | {"pad.a": console.confirm, "pad.b": console.cancel}
    in_play = ON_A_PAD | answers | ON_THE_STICK
    if any(action.to == ("mouse.pointer",) for action in layout.action):
        in_play |= POINTING | {"mouse.left": console.confirm}

    def usual(action: Action, word: str) -> str | None:
        if action.urgency is Urgency.MENUS and word in in_menus:
            return in_menus[word]
        if word in ARROWS and not (action.ways or action.held):
            return None  # an arrow that serves as a button, such as one that turns a piece
        return word if console.carries(word.rstrip("+-")) else in_play.get(word)

    words = [(each, word) for each in layout.action for word in each.ways.values() or each.to]
    taken = {usual(each, word) for each, word in words if each.urgency is not Urgency.MENUS}
    left = chain((each for each in SPARE if each not in taken), ["none"] * len(words))
    controls = {(each, word): usual(each, word) or next(left) for each, word in words}

    def on_the_pad(action: Action) -> Action:
        return with_controls(action, lambda word: controls[action, word])

    return replace(layout, pause="pad.start", action=tuple(map(on_the_pad, layout.action)))

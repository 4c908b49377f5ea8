"""Every control that a profile can drive, and the events that report them."""

from collections.abc import Iterable
from enum import StrEnum
from typing import NamedTuple


class Event(NamedTuple):
    t: float
    control: str
    value: float


class Motion(StrEnum):
    """The values that a control takes."""

    BUTTON = "button"  # 1 or 0
    TRIGGER = "trigger"  # 0 to 1
    STICK = "stick"  # -1 to 1, with right and up positive
    RELATIVE = "relative"  # pixels or wheel clicks since the last event, right and up positive


DEVICE_NAMES = {"pad": "gamepad", "pad.2": "second gamepad", "key": "keyboard", "mouse": "mouse"}
PADS = ("pad", "pad.2")
PAD_CONTROLS = {
    **dict.fromkeys(
        ("a", "b", "x", "y", "lb", "rb", "back", "start", "guide", "l3", "r3"), Motion.BUTTON
    ),
    **dict.fromkeys(("dpad_up", "dpad_down", "dpad_left", "dpad_right"), Motion.BUTTON),
    **dict.fromkeys(("left_trigger", "right_trigger"), Motion.TRIGGER),
    **dict.fromkeys(("left_x", "left_y", "right_x", "right_y"), Motion.STICK),
}
STICK_AXES = [(f"{pad}.{side}_x", f"{pad}.{side}_y") for pad in PADS for side in ("left", "right")]
MOUSE_CONTROLS = {
    **dict.fromkeys(("left", "right", "middle"), Motion.BUTTON),
    **dict.fromkeys(("x", "y", "wheel"), Motion.RELATIVE),
}


def _row(first_code: int, names: str) -> dict[str, int]:
    return {name: code for code, name in enumerate(names.split(), first_code)}


# Keys are named by their place on a US keyboard, and numbered as Linux numbers them.
KEY_CODES = {
    **_row(1, "esc 1 2 3 4 5 6 7 8 9 0 minus equal backspace"),
    **_row(15, "tab q w e r t y u i o p left_bracket right_bracket enter"),
    **_row(29, "left_ctrl a s d f g h j k l semicolon apostrophe grave"),
    **_row(42, "left_shift backslash z x c v b n m comma dot slash right_shift"),
    **_row(55, "kp_multiply left_alt space caps_lock f1 f2 f3 f4 f5 f6 f7 f8 f9 f10"),
    **_row(71, "kp_7 kp_8 kp_9 kp_minus kp_4 kp_5 kp_6 kp_plus kp_1 kp_2 kp_3 kp_0 kp_dot"),
    **_row(87, "f11 f12"),
    **_row(96, "kp_enter right_ctrl kp_divide"),
    **_row(100, "right_alt"),
    **_row(102, "home up page_up left right end down page_down insert delete"),
    **_row(125, "left_meta right_meta menu"),
}

CONTROLS = {
    **{f"{pad}.{name}": motion for pad in PADS for name, motion in PAD_CONTROLS.items()},
    **{f"key.{name}": Motion.BUTTON for name in KEY_CODES},
    **{f"mouse.{name}": motion for name, motion in MOUSE_CONTROLS.items()},
}

MODIFIERS = frozenset(
    f"key.{side}_{name}" for side in ("left", "right") for name in ("shift", "ctrl", "alt", "meta")
)
# What a modifier changes the meaning of.
MODIFIED = frozenset(
    {*(f"key.{name}" for name in KEY_CODES), "mouse.left", "mouse.right", "mouse.middle"}
    - MODIFIERS
)


def pressing_order(controls: Iterable[str]) -> list[str]:
    """Modifiers first, and otherwise as given."""
    return sorted(controls, key=MODIFIERS.__contains__, reverse=True)


def releasing_order(controls: Iterable[str]) -> list[str]:
    return pressing_order(controls)[::-1]


def device_of(control: str) -> str:
    """One of "pad", "pad.2", "key" and "mouse"."""
    return control.rpartition(".")[0]


def name_of(control: str) -> str:
    """The control's name on its own device: "a" for "pad.2.a"."""
    return control.rpartition(".")[2]

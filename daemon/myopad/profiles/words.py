"""What a player is told that movements and controls are called, wherever they are shown."""

import re
from collections.abc import Iterable, Mapping

# What follows an input's name in a word such as "wrist.left.double".
PARTS = {
    "x": "left and right",
    "y": "up and down",
    "light": "gently",
    "strong": "hard",
    "level": "by strength",
    "tap": "briefly",
    "double": "twice",
    "long": "held",
}
KEYS = {
    "esc": "Esc",
    "minus": "-",
    "equal": "=",
    "left_bracket": "[",
    "right_bracket": "]",
    "semicolon": ";",
    "apostrophe": "'",
    "grave": "`",
    "backslash": "\\",
    "comma": ",",
    "dot": ".",
    "slash": "/",
    "up": "Up arrow",
    "down": "Down arrow",
    "left": "Left arrow",
    "right": "Right arrow",
    "arrows": "Arrow keys",
    "left_meta": "Left Windows key",
    "right_meta": "Right Windows key",
}
PAD = {
    "lb": "Left bumper",
    "rb": "Right bumper",
    "l3": "Left stick click",
    "r3": "Right stick click",
    **{name: f"{name.capitalize()} button" for name in ("a", "b", "x", "y")},
    **{name: f"{name.capitalize()} button" for name in ("back", "start", "guide")},
}
MOUSE = {
    "left": "Left click",
    "right": "Right click",
    "middle": "Middle click",
    "pointer": "Pointer",
}
WAYS = {"x": ("left", "right"), "y": ("down", "up")}


def movement_name(name: str) -> str:
    """An input, or a movement that was calibrated: "Left arm" for "left_arm"."""
    spaced = re.sub(r"\b\w(?= (button|key)\b)", lambda m: m[0].upper(), name.replace("_", " "))
    return spaced[:1].upper() + spaced[1:]


def side_named(name: str) -> str:
    """The way that a name points: "left" for "left_leg", and nothing for "jaw"."""
    words = re.split("[_-]", name)
    return next((side for side in ("left", "right", "up", "down") if side in words), "")


def effort_name(words: Iterable[str]) -> str:
    """The words of a `when`: "Wrist left + Jaw" for "wrist.left" and "jaw"."""
    return " + ".join(
        " ".join([movement_name(name), *(PARTS.get(part, part) for part in parts)])
        for name, *parts in (word.split(".") for word in words)
    )


def control_name(word: str, legends: Mapping[str, str] | None = None) -> str:
    """A word of a `to`.

    `legends` says what is printed on each key of the user's keyboard, by the key's name, and on a
    console's pad, by the whole word.
    """
    kind, _, name = word.partition(".")
    match kind:
        case "pad" if legends and word in legends:
            return f"{legends[word]} button"
        case "key":
            return _key_name(name, legends or {})
        case "pad" if name.startswith("2."):
            return f"{_pad_name(name[2:])} (second pad)"
        case "pad":
            return _pad_name(name)
        case "mouse":
            return MOUSE.get(name) or _axis_name(*_mouse_axis(name))
        case "layer":
            return f"Change to the {name.replace('_', ' ')} controls"
        case "profile":
            return f"Change to the profile {name}"
        case "flip":
            return f"Reverse {control_name(name, legends).lower()}"
        case "lift":
            return f"Let go of {control_name(name, legends)}"
        case "recentre":
            return f"Centre {movement_name(name)} again"
        case "none":
            return "Nothing"
    return movement_name(word.replace(".", " "))


def _key_name(name: str, legends: Mapping[str, str]) -> str:
    if name == "wasd":
        return "".join(legends.get(each, each.upper()) for each in name) + " keys"
    if name.startswith("kp_"):
        return f"Keypad {name[3:]}"
    shown = legends.get(name) or KEYS.get(name) or name.replace("_", " ").title()
    return f"{shown} key" if len(shown) == 1 else shown


def _pad_name(name: str) -> str:
    side, _, axis = name.partition("_")
    if axis.rstrip("+-") in WAYS:
        return _axis_name(f"{side.capitalize()} stick", axis)
    return PAD.get(name) or movement_name(name.replace("dpad", "D-pad"))


def _mouse_axis(name: str) -> tuple[str, str]:
    return ("Scroll", name.replace("wheel", "y")) if "wheel" in name else ("Pointer", name)


def _axis_name(thing: str, axis: str) -> str:
    letter = axis.rstrip("+-")
    if letter not in WAYS:
        return f"{thing} {axis}"
    return f"{thing} {PARTS[letter] if letter == axis else WAYS[letter][axis.endswith('+')]}"

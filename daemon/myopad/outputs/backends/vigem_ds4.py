"""Windows: a DualShock 4 through vgamepad, with each control where an Xbox pad has it."""

from myopad.outputs.backends import vigem
from myopad.outputs.backends.base import dpad

BUTTONS = {
    **{"a": "CROSS", "b": "CIRCLE", "x": "SQUARE", "y": "TRIANGLE"},
    **{"lb": "SHOULDER_LEFT", "rb": "SHOULDER_RIGHT", "l3": "THUMB_LEFT", "r3": "THUMB_RIGHT"},
    **{"back": "SHARE", "start": "OPTIONS"},
    **{"left_trigger": "TRIGGER_LEFT", "right_trigger": "TRIGGER_RIGHT"},  # as well as the axes
}


class Pad(vigem.Pad):
    kind = "VDS4Gamepad"
    ids = (0x054C, 0x05C4)
    up = -1

    def _press_buttons(self) -> None:
        library, pad = self._library, self._pad
        for name, button in BUTTONS.items():
            if self._state.get(name):
                pad.press_button(library.DS4_BUTTONS[f"DS4_BUTTON_{button}"])
        if self._state.get("guide"):
            pad.press_special_button(library.DS4_SPECIAL_BUTTONS.DS4_SPECIAL_BUTTON_PS)
        right, up = dpad(self._state)
        compass = ("SOUTH", "", "NORTH")[up + 1] + ("WEST", "", "EAST")[right + 1] or "NONE"
        pad.directional_pad(library.DS4_DPAD_DIRECTIONS[f"DS4_BUTTON_DPAD_{compass}"])


check = vigem.check


def plug(device: str) -> Pad:
    return Pad()

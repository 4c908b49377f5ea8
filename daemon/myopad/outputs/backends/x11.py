"""X11: keys and mouse through the XTEST extension, which needs no permission."""

import os
from collections.abc import Sequence
from typing import Any

from myopad.errors import UserError
from myopad.outputs.backends.base import no_pad
from myopad.outputs.controls import KEY_CODES, PADS, Event, name_of
from myopad.outputs.rescue import Guard

KEY_PRESS, KEY_RELEASE, BUTTON_PRESS, BUTTON_RELEASE, MOTION = range(2, 7)
KEYS = {name: code + 8 for name, code in KEY_CODES.items()}  # X numbers keys from 8
BUTTONS = {"left": 1, "middle": 2, "right": 3}
WHEEL_UP, WHEEL_DOWN = 4, 5


class _Device:
    def __init__(self, display: Any, device: str) -> None:
        self._display = display
        self._device = device
        # The server ignores these unless XTEST pressed the key, so a real keyboard is unaffected.
        self.write([Event(0, name, 0) for name in (KEYS if device == "key" else BUTTONS)])
        self._guard = Guard("x11", device)

    def write(self, events: Sequence[Event]) -> None:
        for event in events:
            self._inject(name_of(event.control), int(event.value))
        self._display.flush()
        while self._display.pending_events():  # keyboard mapping notices would pile up
            self._display.next_event()

    def _inject(self, name: str, value: int) -> None:
        inject = self._display.xtest_fake_input
        if self._device == "key":
            inject(KEY_PRESS if value else KEY_RELEASE, KEYS[name])
        elif name in BUTTONS:
            inject(BUTTON_PRESS if value else BUTTON_RELEASE, BUTTONS[name])
        elif name == "wheel":
            for kind in (BUTTON_PRESS, BUTTON_RELEASE) * abs(value):
                inject(kind, WHEEL_UP if value > 0 else WHEEL_DOWN)
        elif value:
            x, y = (value, 0) if name == "x" else (0, -value)
            inject(MOTION, detail=True, x=x, y=y)  # detail makes the move relative

    def close(self) -> None:
        try:
            self._display.sync()  # the server drops what it has not read when a client leaves
            self._display.close()
        finally:
            self._guard.dismiss()


def check(device: str) -> None:
    _connect(device).close()


def plug(device: str) -> _Device:
    return _Device(_connect(device), device)


def _connect(device: str) -> Any:
    if device in PADS:
        raise no_pad("X11 has no virtual gamepad", "use `--output auto`, or ")
    name = os.environ.get("DISPLAY")
    if not name:
        raise UserError("There is no X11 display (DISPLAY is not set); run myopad on the desktop.")
    try:
        from Xlib.display import Display

        display = Display(name)
    except Exception as error:
        raise UserError(
            f"Could not reach the X11 display {name}; run myopad as the user of that desktop."
        ) from error
    if not display.has_extension("XTEST"):
        display.close()
        raise UserError(f"The X11 display {name} has XTEST turned off; use `--output uinput`.")
    return display

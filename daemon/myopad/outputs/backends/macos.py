"""macOS: keys and mouse as Quartz events. The system allows no virtual gamepad.

Key codes name places, so the layout is never asked for: off the main thread, that call can trap.
"""

import functools
import math
import time
from collections.abc import Iterable, Sequence
from typing import Any

from myopad.errors import UserError
from myopad.outputs.backends.base import no_pad
from myopad.outputs.controls import PADS, Event, name_of
from myopad.outputs.rescue import Guard

DOUBLE_CLICK_S = 0.5
SETTLED_AFTER_S = 0.1  # until then, the position that the system reports lags behind our moves
PIXELS_A_NOTCH = 10
MOST_DISPLAYS = 16
BUTTONS = ("left", "right", "middle")  # in the order in which Quartz numbers them

# Apple's key codes name places, as ours do. Each row starts at its code; "-" is a gap.
_ROWS = {
    0x00: "a s d f h g z x c v - b q w e r",
    0x10: "y t 1 2 3 4 6 5 equal 9 7 minus 8 0 right_bracket o",
    0x20: "u left_bracket i p enter l j apostrophe k semicolon backslash comma slash n m dot",
    0x30: "tab space grave backspace - esc right_meta left_meta left_shift caps_lock left_alt",
    0x3B: "left_ctrl right_shift right_alt right_ctrl",
    0x41: "kp_dot - kp_multiply - kp_plus - - - - - kp_divide kp_enter - kp_minus",
    0x52: "kp_0 kp_1 kp_2 kp_3 kp_4 kp_5 kp_6 kp_7 - kp_8 kp_9",
    0x60: "f5 f6 f7 f3 f8 f9 - f11 - - - - - f10 menu f12",
    0x72: "insert home page_up delete f4 end f2 page_down f1 left right down up",
}
KEYS = {
    name: code
    for first, row in _ROWS.items()
    for code, name in enumerate(row.split(), first)
    if name != "-"
}
# The flag of each modifier, with the bit that tells a game its side.
MODIFIERS = {
    **{"left_shift": 0x020002, "right_shift": 0x020004},
    **{"left_ctrl": 0x040001, "right_ctrl": 0x042000},
    **{"left_alt": 0x080020, "right_alt": 0x080040},
    **{"left_meta": 0x100008, "right_meta": 0x100010},
}

Point = tuple[float, float]


class _Keyboard:
    def __init__(self, quartz: Any) -> None:
        self._quartz = quartz
        self._down: set[str] = set()
        for name, code in KEYS.items():
            if quartz.CGEventSourceKeyState(quartz.kCGEventSourceStateCombinedSessionState, code):
                self._touch(name, False)
        self._guard = Guard("macos", "key")

    def write(self, events: Sequence[Event]) -> None:
        for event in events:
            self._touch(name_of(event.control), bool(event.value))

    def _touch(self, name: str, down: bool) -> None:
        quartz = self._quartz
        (self._down.add if down else self._down.discard)(name)
        event = quartz.CGEventCreateKeyboardEvent(None, KEYS[name], down)
        flags = quartz.CGEventGetFlags(event) & ~_flags(MODIFIERS) | _flags(self._down)
        quartz.CGEventSetFlags(event, flags)
        quartz.CGEventPost(quartz.kCGHIDEventTap, event)

    def close(self) -> None:
        self._guard.dismiss()


def _flags(keys: Iterable[str]) -> int:
    return functools.reduce(int.__or__, (MODIFIERS.get(name, 0) for name in keys), 0)


class _Mouse:
    def __init__(self, quartz: Any) -> None:
        self._quartz = quartz
        self._down: list[str] = []
        self._last_click, self._clicks = ("", -math.inf), 1
        self._sent_to: Point = (0, 0)
        self._sent_at = -math.inf
        session = quartz.kCGEventSourceStateCombinedSessionState
        for number, name in enumerate(BUTTONS):
            if quartz.CGEventSourceButtonState(session, number):
                self._release(name)
        self._guard = Guard("macos", "mouse")

    def write(self, events: Sequence[Event]) -> None:
        quartz, moves = self._quartz, {"x": 0, "y": 0, "wheel": 0}
        for t, control, value in events:
            name = name_of(control)
            if name in moves:
                moves[name] += int(value)
            elif value:
                self._press(name, t)
            else:
                self._release(name)
        if moves["x"] or moves["y"]:
            self._move(moves["x"], -moves["y"])
        if pixels := moves["wheel"] * PIXELS_A_NOTCH:
            unit = quartz.kCGScrollEventUnitPixel
            event = quartz.CGEventCreateScrollWheelEvent(None, unit, 1, pixels)
            quartz.CGEventPost(quartz.kCGHIDEventTap, event)

    def _press(self, name: str, t: float) -> None:
        """On macOS the sender counts the clicks of a double click."""
        last_name, last_t = self._last_click
        again = name == last_name and 0 <= t - last_t <= DOUBLE_CLICK_S
        self._last_click, self._clicks = (name, t), self._clicks + 1 if again else 1
        self._down.append(name)
        self._post(name, "Down", self._position(), ClickState=self._clicks)

    def _release(self, name: str) -> None:
        self._down = [each for each in self._down if each != name]
        self._post(name, "Up", self._position(), ClickState=self._clicks)

    def _move(self, right: int, down: int) -> None:
        """A game's mouse-look reads the deltas, which go on at the edge of the screen."""
        x, y = self._position()
        self._sent_to, self._sent_at = self._on_a_display(x + right, y + down), time.monotonic()
        button, action = (self._down[-1], "Dragged") if self._down else (None, "Moved")
        self._post(button, action, self._sent_to, DeltaX=right, DeltaY=down)

    def _position(self) -> Point:
        if time.monotonic() - self._sent_at < SETTLED_AFTER_S:
            return self._sent_to
        x, y = self._quartz.CGEventGetLocation(self._quartz.CGEventCreate(None))
        return x, y

    def _on_a_display(self, x: float, y: float) -> Point:
        """The nearest such point. macOS would let the position run on, out of sight."""
        _, displays, _ = self._quartz.CGGetActiveDisplayList(MOST_DISPLAYS, None, None)
        nearest = [
            (min(max(x, left), left + width - 1), min(max(y, top), top + height - 1))
            for (left, top), (width, height) in map(self._quartz.CGDisplayBounds, displays or ())
        ]
        return min(nearest, key=lambda point: math.dist(point, (x, y)), default=(x, y))

    def _post(self, button: str | None, action: str, at: Point, **fields: int) -> None:
        quartz, number = self._quartz, BUTTONS.index(button or "left")
        side = ("Left", "Right", "Other")[number] if button else ""
        kind = getattr(quartz, f"kCGEvent{side}Mouse{action}")
        event = quartz.CGEventCreateMouseEvent(None, kind, at, number)
        for name, value in fields.items():
            field = getattr(quartz, f"kCGMouseEvent{name}")
            quartz.CGEventSetIntegerValueField(event, field, value)
        quartz.CGEventPost(quartz.kCGHIDEventTap, event)

    def close(self) -> None:
        self._guard.dismiss()


def check(device: str) -> None:
    _require_trust(device, ask=False)


def plug(device: str) -> _Keyboard | _Mouse:
    _require_trust(device, ask=True)
    import Quartz

    return _Keyboard(Quartz) if device == "key" else _Mouse(Quartz)


def _require_trust(device: str, ask: bool) -> None:
    if device in PADS:
        raise no_pad("macOS allows no virtual gamepad")
    try:
        import HIServices
    except ImportError:
        raise UserError("The macos output works only on macOS; use `--output auto`.") from None
    if not HIServices.AXIsProcessTrusted():  # without it, events vanish silently
        if ask:
            _ask_once()
        raise UserError(
            "macOS does not let myopad press keys yet; in System Settings, Privacy & Security, "
            "Accessibility, allow myopad, or the terminal that runs it."
        )


@functools.cache
def _ask_once() -> None:
    """The system's own prompt, which also puts the app in the list."""
    import HIServices

    HIServices.AXIsProcessTrustedWithOptions({HIServices.kAXTrustedCheckOptionPrompt: True})

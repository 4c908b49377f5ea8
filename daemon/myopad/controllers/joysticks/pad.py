"""One joystick that SDL has open. Only SDL's thread may use it."""

import ctypes
import functools
from typing import Any

from myopad.controllers import sdl
from myopad.controllers.base import Kind
from myopad.controllers.joysticks.host import Listed
from myopad.controllers.mappings import generic_mapping
from myopad.errors import UserError

# Both in the order of SDL's own numbers, whose sticks have down positive.
BUTTONS = "a b x y back guide start l3 r3 lb rb dpad_up dpad_down dpad_left dpad_right"
AXES = {"left_x": 1, "left_y": -1, "right_x": 1, "right_y": -1}
AXES |= {"left_trigger": 1, "right_trigger": 1}
CONTROLS = [f"pad.{name}" for name in (*BUTTONS.split(), *AXES)]
FULL = 32767
CENTRE = 256  # an 8-bit axis has no middle value, and rests up to half a step to either side
AT_AN_END = 0.9 * FULL
RUMBLE_MS, RENEW_AFTER = 1000, 0.25


class Pad:
    def __init__(self, listed: Listed) -> None:
        self._sdl = sdl2 = sdl.library()
        if listed.kind is Kind.JOYSTICK:
            _map_in_order(listed)
        self._pad = sdl2.SDL_GameControllerOpen(_index_of(listed))
        if not self._pad:
            raise UserError(
                f"{listed.name} did not open ({sdl2.SDL_GetError().decode(errors='replace')}); "
                "close other programs that use it, and plug it in again."
            )
        self._address = ctypes.cast(self._pad, ctypes.c_void_p)
        self._raw = [0] * len(CONTROLS)
        self._values = dict.fromkeys(CONTROLS, 0.0)
        self._motors, self._renew_at = (0, 0), 0.0

    def attached(self) -> bool:
        return bool(_getters().SDL_GameControllerGetAttached(self._address))

    def changes(self) -> dict[str, float]:
        """From its state, as SDL sends no event when a stick that began at one end lets go."""
        getters, pad = _getters(), self._address
        button, axis = getters.SDL_GameControllerGetButton, getters.SDL_GameControllerGetAxis
        count = len(CONTROLS) - len(AXES)
        raw = [button(pad, n) for n in range(count)] + [axis(pad, n) for n in range(len(AXES))]
        if raw == self._raw:
            return {}
        values = [*map(float, raw[:count]), *map(_scaled, raw[count:], AXES.values())]
        before, self._values = self._values, dict(zip(CONTROLS, values, strict=True))
        self._raw = raw
        return {name: value for name, value in self._values.items() if value != before[name]}

    def rumble(self, motors: tuple[int, int], now: float) -> None:
        if motors != self._motors or (any(motors) and now >= self._renew_at):
            self._sdl.SDL_GameControllerRumble(self._pad, *motors, RUMBLE_MS)
            self._motors, self._renew_at = motors, now + RENEW_AFTER

    def close(self) -> None:
        self.rumble((0, 0), 0.0)
        self._sdl.SDL_GameControllerClose(self._pad)


def _scaled(raw: int, sign: int) -> float:
    return 0.0 if abs(raw) <= CENTRE else sign * max(raw / FULL, -1.0)


def _index_of(listed: Listed) -> int:
    """Any update may change it."""
    sdl2 = sdl.library()
    for index in range(sdl2.SDL_NumJoysticks()):
        if sdl2.SDL_JoystickGetDeviceInstanceID(index) == listed.number:
            return index
    raise unplugged(listed.name)


def unplugged(name: str) -> UserError:
    return UserError(f"{name} is no longer there; plug it in again.")


def _map_in_order(listed: Listed) -> None:
    sdl2 = sdl.library()
    if not (joystick := sdl2.SDL_JoystickOpen(_index_of(listed))):
        return
    sdl2.SDL_JoystickUpdate()
    axes = range(sdl2.SDL_JoystickNumAxes(joystick))
    rests = [int(sdl2.SDL_JoystickGetAxis(joystick, axis) / AT_AN_END) for axis in axes]
    buttons, hats = sdl2.SDL_JoystickNumButtons(joystick), sdl2.SDL_JoystickNumHats(joystick)
    guid = bytes(sdl2.SDL_JoystickGetGUID(joystick).data).hex()
    body = generic_mapping(buttons, len(axes), hats, rests)
    sdl2.SDL_GameControllerAddMapping(f"{guid},Joystick,{body},".encode())
    sdl2.SDL_JoystickClose(joystick)


@functools.cache
def _getters() -> Any:
    """These keep the GIL. To give it up at each call would wait on any busy thread 22 times."""
    getters = ctypes.PyDLL(sdl.library().get_dll_file())
    getters.SDL_GameControllerGetButton.restype = ctypes.c_uint8
    getters.SDL_GameControllerGetAxis.restype = ctypes.c_int16
    return getters

"""Windows: an Xbox 360 pad through vgamepad and the ViGEm driver."""

import contextlib
import weakref
from collections import deque
from collections.abc import Sequence
from functools import partial
from typing import Any

from myopad.errors import Code, Problem, UserError
from myopad.outputs.backends.base import Rumbling
from myopad.outputs.controls import Event, name_of

DRIVER_PAGE = "https://github.com/nefarius/ViGEmBus/releases/tag/v1.22.0"
DRIVER_FILE = DRIVER_PAGE.replace("/tag/", "/download/") + "/ViGEmBus_1.22.0_x64_x86_arm64.exe"
BUTTONS = {
    **{name: name.upper() for name in ("a", "b", "x", "y", "back", "start", "guide")},
    **{name: name.upper() for name in ("dpad_up", "dpad_down", "dpad_left", "dpad_right")},
    **{"lb": "LEFT_SHOULDER", "rb": "RIGHT_SHOULDER", "l3": "LEFT_THUMB", "r3": "RIGHT_THUMB"},
}

_pads: list[weakref.ref["Pad"]] = []
_callbacks: list[object] = []  # the DLL's thread may still be in one after its pad has gone


class Pad(Rumbling):
    """Sends the whole state at each change, as the driver takes nothing less."""

    kind = "VX360Gamepad"
    ids = (0x045E, 0x028E)
    up = 1

    def __init__(self) -> None:
        self._library = _library()
        self._state: dict[str, float] = {}
        self.heard: deque[tuple[int, int]] = deque(maxlen=16)  # what the motors were last told
        self._me = me = weakref.ref(self)
        _pads.append(me)  # from before any reader can see it
        try:
            self._pad = getattr(self._library, self.kind)()
        except Exception as error:
            _pads.remove(me)
            raise UserError(
                f"The virtual gamepad did not attach ({error}); myopad keeps trying, "
                "and unplugging another gamepad or restarting the computer may help."
            ) from error
        with contextlib.suppress(RuntimeError):  # it plays without rumble
            self._pad.register_notification(partial(_notified, me))
            _callbacks.append(getattr(self._pad, "cmp_func", None))  # only Windows has one

    def write(self, events: Sequence[Event]) -> None:
        self._state.update((name_of(event.control), event.value) for event in events)
        pad, value = self._pad, self._state.get
        pad.reset()
        pad.left_joystick_float(value("left_x", 0), self.up * value("left_y", 0))
        pad.right_joystick_float(value("right_x", 0), self.up * value("right_y", 0))
        pad.left_trigger_float(value("left_trigger", 0))
        pad.right_trigger_float(value("right_trigger", 0))
        self._press_buttons()
        pad.update()

    def _press_buttons(self) -> None:
        for name, button in BUTTONS.items():
            if self._state.get(name):
                self._pad.press_button(self._library.XUSB_BUTTON[f"XUSB_GAMEPAD_{button}"])

    def close(self) -> None:
        self._pad = None  # vgamepad unplugs a pad when it is collected
        with contextlib.suppress(ValueError):
            _pads.remove(self._me)
        if self.rumble:
            self.rumble(0.0, 0.0)


def plugged(ids: tuple[int, int]) -> list[Pad]:
    """This process's own pads of one model."""
    return [pad for each in list(_pads) if (pad := each()) and pad.ids == ids]


def _notified(me: weakref.ref[Pad], _: int, __: int, strong: int, weak: int, *___: object) -> None:
    """It holds its pad weakly, or one that was dropped would stay plugged in."""
    if (pad := me()) and me in _pads:
        pad.heard.append((strong, weak))
        if rumble := pad.rumble:
            rumble(strong / 255, weak / 255)


def check(device: str) -> None:
    _library()


def plug(device: str) -> Pad:
    return Pad()


def _library() -> Any:
    """Importing vgamepad connects to the driver, and fails in several ways without one."""
    try:
        import vgamepad
    except ImportError as error:
        raise UserError(
            "The virtual gamepad needs the vgamepad package; install myopad again, "
            "or add it with `pip install vgamepad`."
        ) from error
    except Exception as error:
        state = "is not installed" if "BUS_NOT_FOUND" in str(error) else f"failed ({error})"
        cause = f"The gamepad driver {state}"
        remedy = f"install ViGEmBus 1.22.0 from {DRIVER_PAGE}."
        raise UserError(Problem(cause, remedy, code=Code.NO_PAD_DRIVER)) from error
    return vgamepad

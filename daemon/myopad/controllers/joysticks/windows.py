"""Windows' part: it leaves our own pads out, and hides the others through HidHide."""

import contextlib
import threading
from collections.abc import Mapping, Sequence
from typing import ClassVar

from myopad.controllers import hidhide
from myopad.controllers.joysticks import tree
from myopad.controllers.joysticks.host import Host, Listed
from myopad.controllers.joysticks.own import Own
from myopad.errors import UserError


class Windows(Host):
    # Xbox pads go through XInput alone. SDL's Raw Input driver takes triggers from whichever slot
    # shows the same buttons, and as ours copies the real pad, a trigger could hold itself down.
    hints: ClassVar[Mapping[bytes, bytes]] = {
        b"SDL_JOYSTICK_RAWINPUT": b"0",
        b"SDL_JOYSTICK_WGI": b"0",
        b"SDL_XINPUT_ENABLED": b"1",
    }

    def __init__(self, devices: tree.Devices) -> None:
        self._devices, self._own = devices, Own(devices)
        self._lock = threading.Lock()
        self._wanted: dict[Listed, list[str]] = {}

    def pump(self) -> None:
        self._devices.pump()

    def others(self, listed: Sequence[Listed]) -> list[Listed]:
        return self._own.others(listed)

    def place(self, joystick: Listed) -> str:
        return tree.instance_of(joystick)

    def hide(self, joystick: Listed, hidden: bool) -> None:
        with self._lock:
            if hidden:
                self._hide(joystick)
            elif self._wanted.pop(joystick, None) is not None:
                for twin in self._twins(joystick):
                    self._wanted[twin] = []
                    with contextlib.suppress(UserError):
                        self._wanted[twin] = self._instances(twin)
                hidhide.hider.keep_only(self._all())

    def _hide(self, joystick: Listed) -> None:
        self._wanted.setdefault(joystick, [])  # a twin that is refused still counts for the other
        instances = self._instances(joystick)
        hidhide.hider.hide(sorted({*self._all(), *instances}))
        self._wanted[joystick] = instances

    def _all(self) -> list[str]:
        return sorted({instance for each in self._wanted.values() for instance in each})

    def _twins(self, joystick: Listed) -> list[Listed]:
        """Those of its model that are to be hidden, where XInput cannot tell them apart."""
        alike = [each for each in self._wanted if each.ids == joystick.ids]
        return [each for each in alike if tree.slot_of(each) is not None]

    def _instances(self, joystick: Listed) -> list[str]:
        unknown = UserError(
            f"Windows does not say which device {joystick.name} is, so games still see it; "
            "plug it in again."
        )
        try:
            if tree.slot_of(joystick) is None:
                return tree.instances(self._devices.lineage(tree.instance_of(joystick)))
            pads = tree.xinput_pads(self._devices)
        except OSError as error:
            raise unknown from error
        # Some drivers give XInput other ids than the device's own.
        alike = [pad for pad in pads if any(tree.has_ids(each, joystick.ids) for each in pad)]
        if not (pads := alike or pads):
            raise unknown
        if len(pads) > len(self._twins(joystick)):
            raise UserError(
                f"Windows cannot tell {joystick.name} from another like it, so games still see "
                "it; use both in myopad, or unplug the other."
            )
        return [instance for pad in pads for instance in pad]

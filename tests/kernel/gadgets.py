"""A player's own controllers, made with uinput to look as their drivers present them."""

import contextlib
import select
import subprocess
import threading
from pathlib import Path

import evdev
from evdev import ecodes as e

from myopad.controllers import linux
from myopad.system.linux_input import READ, exchange

GET_SYSNAME = 44
BYTE = (128, 0, 255, 0, 0)  # value, least, most, fuzz, flat
STICK = [(e.ABS_X, BYTE), (e.ABS_Y, BYTE)]
HAT = [(code, (0, -1, 1, 0, 0)) for code in (e.ABS_HAT0X, e.ABS_HAT0Y)]
RIGHT_STICK = [(e.ABS_RX, BYTE), (e.ABS_RY, BYTE)]
TRIGGERS = [(code, (0, 0, 255, 0, 0)) for code in (e.ABS_Z, e.ABS_RZ)]

DUALSENSE = {
    "events": {
        e.EV_KEY: [e.BTN_SOUTH, e.BTN_EAST, *range(0x133, 0x135), *range(0x136, 0x13F)],
        e.EV_ABS: STICK + RIGHT_STICK + TRIGGERS + HAT,
        e.EV_FF: [e.FF_RUMBLE],
    },
    **{"name": "DualSense", "vendor": 0x054C, "product": 0x0CE6, "version": 0x8111},
}
JOYSTICK = {
    "events": {e.EV_KEY: [e.BTN_TRIGGER, e.BTN_THUMB], e.EV_ABS: [*STICK, TRIGGERS[0], *HAT]},
    **{"name": "Unheard-of joystick", "vendor": 0x1209, "product": 0x7001},
}
KEY_BOX = {
    "events": {e.EV_KEY: [e.KEY_SPACE, e.KEY_ENTER]},
    **{"name": "Switch box", "vendor": 0x1209, "product": 0x7002},
}


class Gadget(evdev.UInput):
    """`device` is another reader of it, such as a game or the desktop."""

    def __init__(self, **model):
        super().__init__(**{"phys": "usb-1/input0", **model})
        self.path, self.motors = self.device.path, (0, 0)
        self._plugged = True
        self._driver = threading.Thread(target=self._drive)
        self._driver.start()

    def _find_device(self, fd):
        name = exchange(fd, READ, "U", GET_SYSNAME, bytes(64)).rstrip(b"\0").decode()
        [node] = Path("/sys/class/input", name).glob("event*")
        return evdev.InputDevice(f"/dev/input/{node.name}")

    def found(self):
        return next((each for each in linux.find() if each.path == self.path), None)

    def set(self, **values):
        for name, value in values.items():
            self.write(e.EV_ABS if name.startswith("ABS") else e.EV_KEY, e.ecodes[name], value)
        self.syn()

    def seen_by_others(self):
        """The last value of each code, since this was last asked."""
        seen = {}
        while event := self.device.read_one():
            if event.type in (e.EV_KEY, e.EV_ABS):
                seen[event.code] = event.value
        return seen

    def close(self):
        self._plugged = False
        self._driver.join()
        super().close()

    def _drive(self):
        stored = (0, 0)
        while self._plugged:
            if not select.select([self.fd], [], [], 0.1)[0]:
                continue
            event = self.read_one()
            if event.type == e.EV_FF:
                self.motors = stored if event.value else (0, 0)
            elif event.code == e.UI_FF_UPLOAD:
                upload = self.begin_upload(event.value)
                levels = upload.effect.u.ff_rumble_effect
                stored = (levels.strong_magnitude, levels.weak_magnitude)
                self.end_upload(upload)
            else:
                self.end_erase(self.begin_erase(event.value))


def plugged(model, **changes):
    return contextlib.closing(Gadget(**model | changes))


def settle():
    subprocess.run(["udevadm", "settle"], check=True)

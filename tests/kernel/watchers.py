"""Reads virtual devices as games do: pads through SDL2, keys and mouse from their event nodes."""

import contextlib
import os

import evdev
from evdev import ecodes

from myopad.outputs.controls import KEY_CODES, PADS, device_of
from tests.outputs.contract import Tally, eventually
from tests.support.shared import module

# In the order of SDL's enumerations.
SDL_BUTTONS = "a b x y back guide start l3 r3 lb rb dpad_up dpad_down dpad_left dpad_right"
SDL_AXES = "left_x left_y right_x right_y left_trigger right_trigger"


def _linux_name(key):
    name = {"menu": "compose", "kp_multiply": "kp_asterisk", "kp_divide": "kp_slash"}.get(key, key)
    return "KEY_" + name.replace("bracket", "brace").replace("_", "").upper()


KEYS = {ecodes.ecodes[_linux_name(key)]: f"key.{key}" for key in KEY_CODES}
KEYS |= {ecodes.ecodes[f"BTN_{b.upper()}"]: f"mouse.{b}" for b in ("left", "right", "middle")}
MOVES = {
    ecodes.REL_X: ("mouse.x", 1),
    ecodes.REL_Y: ("mouse.y", -1),
    ecodes.REL_WHEEL: ("mouse.wheel", 1),
}


def nodes():
    """The event node of each device that myopad has made."""
    found = {}
    for path in evdev.list_devices():
        with contextlib.suppress(OSError), contextlib.closing(evdev.InputDevice(path)) as node:
            if node.phys.startswith("myopad/"):
                found[node.phys.removeprefix("myopad/")] = path
    return found


class Watcher(Tally):
    def __init__(self):
        super().__init__()
        self.sdl = None
        self.pads, self.nodes = {}, {}

    def open(self, devices):
        eventually(lambda: set(devices) - set(PADS) <= set(nodes()))
        self.nodes |= {d: evdev.InputDevice(nodes()[d]) for d in devices if d not in PADS}
        if pads := [device for device in devices if device in PADS]:
            os.environ["SDL_JOYSTICK_ALLOW_BACKGROUND_EVENTS"] = "1"
            os.environ["SDL_NO_SIGNAL_HANDLERS"] = "1"
            self.sdl = module("sdl2")
            assert self.sdl.SDL_Init(self.sdl.SDL_INIT_GAMECONTROLLER) == 0
            eventually(lambda: len(self.controllers()), len(pads))
            opened = map(self.sdl.SDL_GameControllerOpen, self.controllers())
            self.pads = dict(zip(pads, opened, strict=True))

    def controllers(self):
        """SDL's numbers for the pads that it recognises, oldest first."""
        self.sdl.SDL_GameControllerUpdate()
        known = filter(self.sdl.SDL_IsGameController, range(self.sdl.SDL_NumJoysticks()))
        return sorted(known, key=self.sdl.SDL_JoystickPathForIndex)

    def state(self):
        for device, node in self.nodes.items():
            try:
                self._catch_up(device, node)
            except OSError:  # unplugged, which a desktop takes as letting go
                self.values = {c: v for c, v in self.values.items() if device_of(c) != device}
        if self.pads:
            self.sdl.SDL_GameControllerUpdate()
        for pad, controller in self.pads.items():
            for number, name in enumerate(SDL_BUTTONS.split()):
                self.note(f"{pad}.{name}", self.sdl.SDL_GameControllerGetButton(controller, number))
            for number, name in enumerate(SDL_AXES.split()):
                value = self.sdl.SDL_GameControllerGetAxis(controller, number) / 32767
                value = -value if name.endswith("_y") else value
                self.note(f"{pad}.{name}", value if abs(value) > 0.005 else 0)  # an 8-bit centre
        return super().state()

    def _catch_up(self, device, node):
        """After much motion the kernel drops events, and a desktop then asks what is down."""
        dropped = False
        while event := node.read_one():
            dropped |= (event.type, event.code) == (ecodes.EV_SYN, ecodes.SYN_DROPPED)
            self._note_event(event)
        if dropped:
            down = node.active_keys()
            for code, control in KEYS.items():
                if device_of(control) == device:
                    self.note(control, int(code in down))

    def _note_event(self, event):
        if event.type == ecodes.EV_KEY:
            self.note(KEYS[event.code], event.value)
        elif event.type == ecodes.EV_REL:
            control, sign = MOVES[event.code]
            self.note(control, sign * event.value)

    def close(self):
        for node in self.nodes.values():
            node.close()
        if self.sdl:
            self.sdl.SDL_Quit()

"""The Linux reader of controllers, with a pipe in place of the kernel's event node."""

import os

from myopad.controllers.base import Found, Kind
from myopad.controllers.linux.decoding import Decoder
from myopad.controllers.linux.layouts import pad_or_joystick
from myopad.controllers.linux.listing import Listed
from myopad.controllers.linux.node import Node, Range
from myopad.controllers.linux.reader import Reader
from myopad.outputs.backends.uinput import PAD_BUTTONS
from myopad.system.linux_input import BUS_USB, EV_SYN, EVENT

XPAD_KEYS = frozenset(PAD_BUTTONS.values())
XPAD_AXES = {
    **dict.fromkeys((0, 1, 3, 4), Range(-32768, 32767, True)),
    **dict.fromkeys((2, 5), Range(0, 255)),
    **dict.fromkeys((0x10, 0x11), Range(-1, 1)),
}
FOUND = Found("piped", "", "pipe", "Piped pad", Kind.PAD)


def listed(keys=XPAD_KEYS, axes=XPAD_AXES, model=(0x045E, 0x028E, 0x0114), name=FOUND.name):
    found = Found(name, "", "pipe", name, Kind.PAD)
    return Listed(found, BUS_USB, *model, frozenset(keys), frozenset(axes))


def report(*events):
    """Each is a type, a code and a value."""
    return b"".join(EVENT.pack(0, 0, *event) for event in (*events, (EV_SYN, 0, 0)))


class PipedPad(Node):
    """An Xbox 360 pad. Whatever is written to `inlet` is its events."""

    def __init__(self):
        outlet, self.inlet = os.pipe()
        super().__init__(outlet)
        self.readings, self.grabbed = {}, False

    def open(self, changed, lost):
        layout = pad_or_joystick(listed(), XPAD_AXES, known="")
        return Reader(FOUND.name, self, Decoder(layout), changed, lost)

    def send(self, *events):
        self.readings |= {(kind, code): value for kind, code, value in events}
        os.write(self.inlet, report(*events))

    def unplug(self):
        os.close(self.inlet)

    def state(self):
        return {source: value for source, value in self.readings.items() if value}

    def grab(self, grabbed):
        self.grabbed = grabbed

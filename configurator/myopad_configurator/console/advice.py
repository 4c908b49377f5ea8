"""What a carer needs to know about each console."""

from typing import NamedTuple

FIRMWARE = "https://github.com/jfedor2/hid-forwarder/releases"
SHOPPING = (
    "A Raspberry Pi Pico H, which has its pins soldered on",
    "A USB-serial adapter with 3.3 V signals that runs at 921600 baud, such as a CP2102N or FT232R",
    "Two jumper wires, with a socket at each end",
    "A micro-USB cable that carries data",
)
STEPS = (
    "Hold the Pico's BOOTSEL button, plug it into this computer, and copy HID Forwarder's "
    "receiver_pico.uf2 onto the drive that appears. Unplug it.",
    "Join the adapter's TX to pin 7 of the Pico, and its GND to pin 8. Join nothing else.",
    "Plug the adapter into this computer, and the Pico into the console.",
)
CAVEATS = (
    "This has not been tried with a real console or Pico.",
    "If a wire comes out or this computer loses power, a button may stay down. "
    "Unplugging the Pico lets go of it.",
    "A console takes one pad, and no keys or mouse. Add your games again once it is chosen.",
    "The quick menu is spoken, and shown on this computer's screen. Keep that within reach.",
)


class Advice(NamedTuple):
    socket: str
    shopping: tuple[str, ...]
    steps: tuple[str, ...]
    caveats: tuple[str, ...]


ADVICE = {
    "switch": Advice(
        "The Switch's dock",
        ("Without a dock, an adapter from USB-C to USB-A",),
        ("In the Switch's settings, turn on Pro Controller Wired Communication.",),
        ("Buttons keep their places, so an Xbox pad's A is the Switch's B.",),
    ),
    "xac": Advice(
        "Adaptive Controller's left USB port",
        ("An Xbox Adaptive Controller, with firmware from June 2024 or later",),
        ("In the Xbox Accessories app, make X1 the left trigger and X2 the right.",),
        (
            "The Xbox button cannot be sent.",
            "HID Forwarder may describe this joystick wrongly, and the controller may refuse it.",
        ),
    ),
}

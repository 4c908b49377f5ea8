"""The pad or the keyboard, as the game sees it."""

import contextlib
from collections.abc import Callable, Collection, Mapping

from myopad.api.tray.profiles import AXES, device_of, parse_profile
from myopad.errors import UserError
from myopad.service.control import messages as m
from myopad_configurator.link import Link
from myopad_configurator.pictures.keyboard import KeyboardPicture
from myopad_configurator.pictures.pad import PadPicture
from myopad_configurator.widgets.basics import Column, label
from myopad_configurator.words import control_label


def picture_for(device: str) -> str:
    return "key" if device == "mouse" else device


def ways_held(held: Mapping[str, float]) -> dict[str, float]:
    """With each axis also under the word for the way that it is pushed."""
    ways = {c + "-+"[value > 0]: abs(value) for c, value in held.items() if c in AXES and value}
    return {**held, **ways}


def pressing(held: Mapping[str, float], named: Callable[[str], str] = control_label) -> str:
    pressed = ", ".join(named(word) for word in ways_held(held) if word not in AXES)
    return f"Pressing: {pressed}" if pressed else "Nothing is pressed."


class GameView(Column):
    def __init__(self) -> None:
        self._pictures = [KeyboardPicture(10), PadPicture(11), PadPicture(11, device="pad.2")]
        self._words = label(style="strong")
        super().__init__(*self._pictures, self._words)
        self._held: Mapping[str, float] | None = None
        self._shown: set[str] = set()
        self.show_held({})

    def follow_profile(self, link: Link, name: str) -> None:
        """A watcher cannot read the profile, and sees each device once it is used."""
        if not link.read_only:
            link.ask(m.ReadProfile(name), self._read, refused=str)

    def _read(self, text: str) -> None:
        with contextlib.suppress(UserError):
            self.show_devices(parse_profile(text, "").devices)

    def show_devices(self, devices: Collection[str]) -> None:
        self._shown = set(map(picture_for, devices))
        for picture in self._pictures:
            picture.setVisible(picture.device in self._shown)

    def show_held(self, held: Mapping[str, float]) -> None:
        if held == self._held:
            return
        self._held, ways = held, ways_held(held)
        self.show_devices({*self._shown, *map(device_of, held)})
        for picture in self._pictures:
            picture.held = ways
            picture.update()
        self._words.setText(pressing(held))

"""The picture of the pad or the keyboard, with each control labelled by its movement."""

from collections.abc import Callable
from functools import partial

from myopad.api.tray.profiles import device_of
from myopad.profiles.words import movement_name
from myopad_configurator.pictures.keyboard import KeyboardPicture
from myopad_configurator.pictures.pad import PadPicture
from myopad_configurator.remap.draft import Draft
from myopad_configurator.widgets.basics import Card, Choice, Row, button, label
from myopad_configurator.widgets.game_view import picture_for

TABS = {
    "key": ("Keyboard and mouse", "keyboard"),
    "pad": ("Gamepad", "gamepad-2"),
    "pad.2": ("Second gamepad", "gamepad-2"),
}


class Board(Card):
    def __init__(
        self, draft: Draft, picked: Callable[[str], None], relayered: Callable[[], None]
    ) -> None:
        self._draft, self._relayered = draft, relayered
        self.layer, self._device = "", "key"
        self.pictures = [
            KeyboardPicture(19, True),
            PadPicture(18, True),
            PadPicture(18, True, "pad.2"),
        ]
        self._tabs = {
            device: button(title, partial(self._turn_to, device), icon=icon)
            for device, (title, icon) in TABS.items()
        }
        self._layers = Choice("Set of controls", self._use_layer)
        hint = label("Click a control to give it a movement.", "faint")
        super().__init__("", Row(*self._tabs.values(), self._layers, hint), *self.pictures)
        for tab in self._tabs.values():
            tab.setCheckable(True)
        for picture in self.pictures:
            picture.accept_clicks()
            picture.picked.connect(picked)

    def show_draft(self, number: int | None) -> None:
        """Turns to the device that the chosen binding works."""
        draft, moves = self._draft, self._draft.moves
        self.setVisible(moves is not None)
        if moves is None:
            return
        labels: dict[str, list[str]] = {}
        for wire in moves.in_force(self.layer):
            for control in moves.controls(wire):
                labels.setdefault(control, []).append(draft.effort(moves.when(wire)))
        chosen = [] if number is None else [c for w in moves.of(number) for c in moves.controls(w)]
        for picture in self.pictures:
            picture.label(
                {c: " or ".join(dict.fromkeys(names)) for c, names in labels.items()}, set(chosen)
            )
        devices = [picture_for(device_of(control)) for control in (*chosen, *labels)]
        self._turn_to(next((device for device in devices if device in TABS), self._device))
        self._tabs["pad.2"].setVisible("pad.2" in devices)
        layers = {name: f"{movement_name(name)} controls" for name in draft.layers()}
        self._layers.offer({"": "Usual controls"} | layers, self.layer)
        self._layers.setVisible(bool(layers))

    def _use_layer(self, layer: str) -> None:
        self.layer = layer
        self._relayered()

    def _turn_to(self, device: str) -> None:
        self._device = device
        for picture in self.pictures:
            picture.setVisible(picture.device == device)
            self._tabs[picture.device].setChecked(picture.device == device)

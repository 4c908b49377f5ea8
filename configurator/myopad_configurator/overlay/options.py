"""The card of the settings page for the overlay and the quick menu."""

from PySide6.QtGui import QShowEvent
from shiboken6 import isValid

from myopad.service.control import messages as m
from myopad_configurator.link import Link
from myopad_configurator.widgets.basics import Card, Choice, Stepper, field, label, tick

CORNERS = {
    "top_left": "Top left",
    "top_right": "Top right",
    "bottom_left": "Bottom left",
    "bottom_right": "Bottom right",
}
SPEECH = {"auto": "When it may not be seen", "always": "Always", "never": "Never"}


class MenuOptionsCard(Card):
    def __init__(self, link: Link) -> None:
        super().__init__()
        self._link = link
        link.player_changed.connect(self._ask)

    def showEvent(self, event: QShowEvent) -> None:
        self._ask()

    def _ask(self) -> None:
        self._link.ask(m.GetGlance(), self._show, refused=str)

    def _change(self, **changes: object) -> None:
        self._link.ask(m.ChangeMenuOptions(changes))

    def _show(self, glance: m.Glance) -> None:
        if not isValid(self):
            return
        now = glance.options
        change = self._change
        corner = Choice("Overlay's corner", lambda c: change(corner=c), CORNERS, now.corner)
        size = Stepper(
            "Overlay's size", now.size, (50, 300), 25, lambda n: change(size=round(n)), "%"
        )
        opacity = Stepper(
            "Overlay's opacity", now.opacity, (30, 100), 10, lambda n: change(opacity=round(n)), "%"
        )
        speech = Choice("Speak the menu", lambda when: change(speak=when), SPEECH, now.speak)
        self.fill(
            label("Above the game", "heading"),
            *([label(glance.overlay_limit, "fair")] if glance.overlay_limit else []),
            field("Corner", corner),
            field("Size", size),
            field("Opacity", opacity),
            tick("Show each effort", now.show_efforts, lambda on: change(show_efforts=on)),
            field("Speak the menu", speech),
        )

"""The player's own speeds, which the daemon keeps: following them, and their card."""

from PySide6.QtCore import QObject
from PySide6.QtGui import QShowEvent
from shiboken6 import isValid

from myopad.api.tray.scanning import Speeds
from myopad.service.control import messages as m
from myopad_configurator.link import Link
from myopad_configurator.preferences import Chosen, Preferences
from myopad_configurator.widgets.basics import Card, Choice, Stepper, field, label

PACES = {
    "1": "The usual pace",
    "1.5": "Half as slow again",
    "2": "Twice as slow",
    "3": "Three times as slow",
}


class FollowedSpeed(QObject):
    """Until the daemon answers, it is the speed that the window was last given for itself."""

    def __init__(self, link: Link, preferences: Preferences) -> None:
        super().__init__(link)
        self.now = Speeds(preferences.now.scan_seconds)
        self._link, self._preferences = link, preferences
        link.connected.connect(self.ask)

    def ask(self) -> None:
        self._link.ask(m.GetSpeeds(), self._took, refused=str)

    def _took(self, speeds: m.PlayerSpeeds) -> None:
        self.now = Speeds(speeds.scan_seconds * speeds.pace, speeds.late_seconds * speeds.pace)
        chosen = self._preferences.now
        if not chosen.speed_handed_over and chosen.scan_seconds != Chosen().scan_seconds:
            # An earlier release gave the window a speed of its own. The slower one is the safer.
            self._preferences.change(speed_handed_over=True)
            if chosen.scan_seconds > self.now.scan_seconds:
                self._link.ask(
                    m.ChangeMenuOptions({"scan_seconds": chosen.scan_seconds / speeds.pace})
                )


class SpeedsCard(Card):
    def __init__(self, link: Link) -> None:
        super().__init__()
        self._link = link
        link.player_changed.connect(self._ask)

    def showEvent(self, event: QShowEvent) -> None:
        self._ask()

    def _ask(self) -> None:
        self._link.ask(m.GetSpeeds(), self._show, refused=str)

    def _change(self, **changes: object) -> None:
        self._link.ask(m.ChangeMenuOptions(changes))

    def _show(self, now: m.PlayerSpeeds) -> None:
        if not isValid(self):
            return
        change, chosen = self._change, f"{now.pace:g}" if now.pace_chosen else ""
        paces = {"": "As calibration measured", **PACES}
        paces.setdefault(chosen, f"{chosen} times as slow")
        pace = Choice("Pace", lambda p: change(pace=float(p) if p else None), paces, chosen)
        stay = Stepper(
            "Scanning time", now.scan_seconds, (0.4, 5), 0.1, lambda s: change(scan_seconds=s), " s"
        )
        late = Stepper(
            "Late picks", now.late_seconds, (0, 1), 0.05, lambda s: change(late_seconds=s), " s"
        )
        self.fill(
            label("This player's speed", "heading"),
            field("Pace", pace, "The menu's gesture counts only when it is made near this pace."),
            field("A highlight stays for", stay, "A slower pace lengthens this time and the next."),
            field("A pick may be late by", late, "It then counts for the item before."),
        )

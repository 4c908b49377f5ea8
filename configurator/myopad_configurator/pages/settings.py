"""The daemon's settings, and the window's own."""

from typing import Any

from msgspec import to_builtins

from myopad.api.tray.computer import OUTPUTS, console_of
from myopad.service.control import messages as m
from myopad.service.control.messages import Settings
from myopad_configurator.access.speeds import SpeedsCard
from myopad_configurator.console.card import ConsoleCard
from myopad_configurator.link import Link
from myopad_configurator.overlay.options import MenuOptionsCard
from myopad_configurator.pages.page import Page
from myopad_configurator.preferences import Preferences
from myopad_configurator.widgets.basics import (
    Card,
    Choice,
    Column,
    Stepper,
    field,
    label,
    text_field,
    tick,
)
from myopad_configurator.widgets.layouts import Beside
from myopad_configurator.widgets.report import BugReport

THEMES = {"system": "As the desktop", "light": "Light", "dark": "Dark"}
OUTPUT_NAMES = {
    "auto": "The best way for this computer",
    "print": "Only write it down, for testing",
    "none": "Send nothing",
    "uinput": "Linux: virtual devices",
    "x11": "Linux: keys and mouse through X11",
    "windows": "Windows: as an Xbox pad",
    "windows-ds4": "Windows: as a PlayStation pad",
    "macos": "macOS: keys and mouse",
}


class SettingsPage(Page):
    def __init__(self, link: Link, preferences: Preferences) -> None:
        super().__init__("Settings", link)
        self._preferences = preferences
        self._monitor: dict[str, Any] = {}
        self._left, self._right = Column(), Column()
        self._token, self.report = text_field("Token", ""), BugReport(link)
        self._console = ConsoleCard(link, self.refresh)
        self.add(
            Beside(
                Column(self._left, self._console, MenuOptionsCard(link)),
                Column(SpeedsCard(link), self._right, self.report),
            )
        )

    def refresh(self) -> None:
        self.link.ask(m.GetSettings(), self._show)

    def on_status(self, status: m.Status) -> None:
        self._console.on_status(status)

    def _show(self, settings: Settings) -> None:
        self._left.fill(self._window_card(), self._game_card(settings))
        self._right.fill(self._monitor_card(settings))
        self._monitor = to_builtins(settings.monitor)
        self._took(settings)

    def _took(self, settings: Settings) -> None:
        self._token.setText(settings.monitor.token)
        self._console.show_output(settings.output)

    def _change(self, **changes: Any) -> None:
        def refused(reason: str) -> None:
            self.link.said.emit(reason)
            self.refresh()

        self.link.ask(m.ChangeSettings(changes), self._took, refused)

    def _change_monitor(self, **changes: Any) -> None:
        self._monitor |= changes
        self._change(monitor=self._monitor | {"token": self._token.text()})

    def _window_card(self) -> Card:
        now, change = self._preferences.now, self._preferences.change
        return Card(
            "This window",
            field(
                "Colours", Choice("Colours", lambda theme: change(theme=theme), THEMES, now.theme)
            ),
            field(
                "Text size",
                Stepper(
                    "Text size",
                    now.text_size,
                    (100, 200),
                    25,
                    lambda size: change(text_size=round(size)),
                    "%",
                ),
            ),
            tick("Sound the calibration's cues", now.cue_sounds, lambda on: change(cue_sounds=on)),
            tick(
                "Work it by scanning, with one switch", now.scanning, lambda on: change(scanning=on)
            ),
            label("It always scans when the player opens it from the quick menu.", "faint"),
        )

    def _game_card(self, settings: Settings) -> Card:
        def use(output: str) -> None:
            self._change(output=output)
            keys.setEnabled(not console_of(output))

        names = {name: OUTPUT_NAMES.get(name, name) for name in OUTPUTS}
        if console := console_of(settings.output):
            names[settings.output] = console.title
        outputs = Choice("How it reaches the game", use, names, settings.output)
        keys = tick(
            "Send keys in place of a gamepad", settings.on_keys, lambda on: self._change(on_keys=on)
        )
        keys.setEnabled(not console)
        return Card(
            "Games",
            tick(
                "Change profile with the game",
                settings.follow_games,
                lambda on: self._change(follow_games=on),
            ),
            keys,
            field("How it reaches the game", outputs),
        )

    def _monitor_card(self, settings: Settings) -> Card:
        monitor, change = settings.monitor, self._change_monitor
        self._token = text_field("Token", "")
        self._token.setReadOnly(True)
        return Card(
            "Monitor for a therapist",
            tick("Let another computer watch", monitor.enabled, lambda on: change(enabled=on)),
            field(
                "This computer's address",
                text_field(
                    "Monitor address", monitor.address, lambda text: change(address=text.strip())
                ),
            ),
            field(
                "Port",
                Stepper(
                    "Monitor port",
                    monitor.port,
                    (1, 65535),
                    1,
                    lambda port: change(port=round(port)),
                ),
            ),
            field("Token", self._token),
            label(
                'There, run "myopad tray --watch ADDRESS:PORT". It can only look. '
                "The link is not encrypted.",
                "faint",
            ),
        )

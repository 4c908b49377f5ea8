"""The tray icon and its menu."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QApplication, QMenu, QSystemTrayIcon

from myopad.service.control import messages as m
from myopad_configurator.icons import icon, look_of
from myopad_configurator.link import Link
from myopad_configurator.movements import can_calibrate
from myopad_configurator.pages.play import playing, profile_title, toggle_pause
from myopad_configurator.players import dialogs
from myopad_configurator.widgets.basics import literal
from myopad_configurator.window import Window
from myopad_configurator.words import state_of


class Tray(QSystemTrayIcon):
    def __init__(self, window: Window) -> None:
        super().__init__(icon("trouble"), window)
        self._window, self._link = window, window.link
        self._shown: object = None
        self.look = "trouble"
        self.menu = menu = QMenu()
        self._state = menu.addAction("")
        self._state.setEnabled(False)
        self._pause = menu.addAction("Pause", partial(toggle_pause, self._link))
        self.profiles, self.players = menu.addMenu("Profile"), menu.addMenu("Player")
        self._removing = QMenu("Remove", menu)
        self._refresh = menu.addAction(
            "Refresh the calibration", lambda: window.calibrate(m.Calibrate(refresh=True))
        )
        menu.addSeparator()
        menu.addAction("Open myopad", window.bring_up)
        menu.addAction("Quit this icon and the overlay (play goes on)", QApplication.quit)
        menu.aboutToShow.connect(self._list)
        self.setContextMenu(menu)
        self.activated.connect(self._clicked)
        self._link.status_came.connect(self._show_status)
        self._link.said.connect(self._notify)

    def _clicked(self, reason: QSystemTrayIcon.ActivationReason) -> None:
        if reason == QSystemTrayIcon.ActivationReason.Trigger:
            self._window.bring_up()

    def _notify(self, sentence: str) -> None:
        if not self._window.isVisible():
            self._window.bring_up()  # it shows the sentence

    def _show_status(self, status: m.Status | None) -> None:
        self._refresh.setVisible(can_calibrate(status))
        shown = (
            state_of(status),
            status and (status.profile, playing(self._link), status.outcome, status.pid),
        )
        if shown == self._shown:
            return
        self._shown, self.look = shown, look_of(status)
        self.setIcon(icon(self.look))
        self.setToolTip(f"myopad: {state_of(status)}")
        self._state.setText(literal(f"{playing(self._link)}: " * bool(status) + state_of(status)))
        self._pause.setText("Resume" if status and status.paused else "Pause")
        self._list()

    def _list(self) -> None:
        if not (status := self._link.status):
            return

        def list_profiles(entries: list[m.ProfileEntry]) -> None:
            entries.sort(key=lambda entry: bool(entry.missing or entry.problem))
            titles = {entry.name: profile_title(entry) for entry in entries}
            _fill(
                self.profiles,
                titles,
                status.profile,
                lambda name: self._link.ask(m.UseProfile(name)),
            )

        self._link.ask(m.ListProfiles(), list_profiles, refused=str)
        self._link.ask(m.ListPlayers(), partial(self._list_players, status.player), refused=str)

    def _list_players(self, current: str, names: list[str]) -> None:
        def ask(question: Callable[[Window, Link, str], None], about: str) -> None:
            self._window.bring_up()
            question(self._window, self._link, about)

        link, menu = self._link, self.players
        _fill(menu, {name: name for name in names}, current, lambda n: link.ask(m.UsePlayer(n)))
        menu.addSeparator()
        if link.second:
            menu.addAction("Play alone", lambda: link.ask(m.PlayTogether(None)))
        else:
            menu.addAction("Play together…", partial(ask, dialogs.choose_partner, ""))
        menu.addAction("Add a player…", self._window.add_a_player)
        menu.addAction(literal(f"Rename {current}…"), partial(ask, dialogs.rename, current))
        others = {name: f"{name}…" for name in names if name not in (current, link.second)}
        _fill(self._removing, others, "", partial(ask, dialogs.remove))
        if others:
            menu.addMenu(self._removing)


def _fill(menu: QMenu, titles: dict[str, str], current: str, choose: Callable[[str], None]) -> None:
    menu.clear()
    for name, title in titles.items():
        action = menu.addAction(literal(title), partial(choose, name))
        action.setCheckable(bool(current))
        action.setChecked(name == current)

"""The overlay's process. It and the tray app bring each other back after a crash."""

import contextlib
import os
import sys
import threading
import time

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from myopad.errors import UserError
from myopad.service.control import messages as m
from myopad.service.control.client import Client, running_daemon
from myopad.service.control.messages import MenuOptions
from myopad.system.launch import start_tray
from myopad_configurator.attending import Attendant
from myopad_configurator.overlay import desktop
from myopad_configurator.overlay.panel import Panel
from myopad_configurator.overlay.rows import Rows

IDLE_EVERY = 0.1
RAISE_EVERY_MS = 500  # a game that goes full-screen puts itself on top
RESTART_AFTER = 2.0  # so that whoever is stopping all of myopad can finish
GOODBYE = b"q"


class Overlay:
    def __init__(self) -> None:
        self.panel, self._rows = Panel(), Rows()
        self._options = MenuOptions()
        self._card_of: object = None
        self._attendant = Attendant(m.Attend("overlay"), IDLE_EVERY)
        self._attendant.glance_came.connect(self._show)
        self._timer = QTimer(self.panel, interval=RAISE_EVERY_MS)
        self._timer.timeout.connect(self._stay_on_top)
        self._stay_on_top()
        self._timer.start()
        self._attendant.start()

    def _stay_on_top(self) -> None:
        limit = desktop.limit()
        self._attendant.tell(above_games=limit is None, limit=limit)
        if self.panel.isVisible() and sys.platform != "darwin":  # there it would take the focus
            self.panel.raise_()

    def _show(self, glance: m.Glance | None) -> None:
        if glance:
            self._options = glance.options
            if (card_of := (glance.profile, glance.menu and glance.menu.title)) != self._card_of:
                self._card_of = card_of
                with contextlib.suppress(UserError), Client.local(1) as daemon:
                    self._rows.card = daemon.ask(m.GetCard())
        rows = self._rows.of(glance, time.monotonic())
        moving = glance and (glance.menu or glance.scan)
        self._attendant.brisk = bool(moving) or any(row.bar is not None for row in rows)
        self.panel.show_rows(rows, self._options)


def main() -> None:
    """Its standard input is a pipe from the tray app, which says goodbye unless it crashes."""
    platform = desktop.platform_for(os.environ)
    threading.Thread(target=_outlive_the_tray_app, daemon=True).start()
    qt = QApplication(["myopad-overlay", *(["-platform", platform] if platform else [])])
    qt.setQuitOnLastWindowClosed(False)
    overlay = Overlay()
    qt.exec()
    overlay.panel.close()


def _outlive_the_tray_app() -> None:
    try:
        if os.read(0, 1) != GOODBYE:
            time.sleep(RESTART_AFTER)
            if running_daemon():
                start_tray()
    finally:
        os._exit(0)

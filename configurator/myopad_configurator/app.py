"""Puts the app together. It is one more client of the daemon: play never depends on it."""

import gc
import hashlib
import itertools
import signal
import sys
from functools import partial

from PySide6.QtCore import QTimer
from PySide6.QtNetwork import QLocalServer, QLocalSocket
from PySide6.QtWidgets import QApplication, QInputDialog

from myopad.api.tray.computer import start_daemon
from myopad.api.tray.files import home, retry, retrying
from myopad.errors import UserError
from myopad.service.control.client import Client, running_daemon
from myopad.service.control.messages import Settings
from myopad_configurator.access.muscles import MuscleAccess
from myopad_configurator.access.scanner import WindowScanner
from myopad_configurator.link import Link
from myopad_configurator.overlay.keeper import OverlayKeeper
from myopad_configurator.pages.live import LivePage
from myopad_configurator.pages.why import WhyPage
from myopad_configurator.preferences import Preferences
from myopad_configurator.theme import apply_theme
from myopad_configurator.tray import Tray
from myopad_configurator.window import Frame, Window


class App:
    def __init__(self, qt: QApplication) -> None:
        self.preferences = Preferences()
        self._qt = qt
        self._look: object = None
        self._dress()
        self._collector = _collect_here()
        self.link = Link(Client.local)
        self.window = Window(self.link, self.preferences)
        self.tray = Tray(self.window)
        self.scanner = WindowScanner(self.window, self.preferences, self.link)
        self.muscles = MuscleAccess(qt, self.window, self.scanner, self.preferences)
        self.window.offer_start(start_daemon)
        self.preferences.changed.connect(self._dress)
        self._collector.timeout.connect(_save_what_waits)
        if daemon := running_daemon():
            daemon.close()
        else:
            start_daemon()
        self.link.start()
        self.tray.show()

    def close(self) -> None:
        self.muscles.close()
        self.link.close()
        self.tray.hide()
        self.window.close()
        self.window.deleteLater()
        self._collector.stop()
        gc.enable()

    def _dress(self) -> None:
        now = self.preferences.now
        if (look := (now.theme, now.text_size)) != self._look:
            self._look = look
            apply_theme(self._qt, now)


def watcher(address: str, token: str) -> Frame:
    """The therapist's window."""
    host, _, port = (
        address.rpartition(":") if ":" in address.rpartition("]")[2] else (address, "", "")
    )
    if port and not (port.isdecimal() and 0 < int(port) < 65536):
        raise UserError(f'"{port}" is not a port; write the address as HOST:PORT.')
    number = int(port or Settings().monitor.port)
    link = Link(partial(Client.monitor, host.strip("[]"), number, token), True)
    window = Frame(link, f"myopad: watching {address}")
    window.add_page("Live view", LivePage(link))
    window.add_page("Why?", WhyPage(link))
    link.start()
    return window


def main(hidden: bool, watch: str | None) -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    qt = QApplication(sys.argv[:1])
    qt.setApplicationName("myopad")
    if watch:
        apply_theme(qt, Preferences().now)
        token, given = QInputDialog.getText(None, "myopad", "The token from the player's settings:")
        if given:
            collector, window = _collect_here(), watcher(watch, token.strip())
            window.show()
            qt.exec()
            window.link.close()
            collector.stop()
    elif doorbell := _only_one():
        app = App(qt)
        doorbell.newConnection.connect(lambda: doorbell.nextPendingConnection().deleteLater())
        doorbell.newConnection.connect(app.window.bring_up)
        qt.setQuitOnLastWindowClosed(False)  # even with no tray, it still serves the player
        overlay = OverlayKeeper()
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, lambda *_: QTimer.singleShot(0, qt.exit))
        if not hidden:
            app.window.show()
        qt.exec()
        overlay.close()
        app.close()


def _save_what_waits() -> None:
    with retrying(quietly=True):
        retry()


def _collect_here() -> QTimer:
    """Python may collect garbage on any thread, but Qt's objects must die on this one."""
    gc.disable()
    rounds, timer = itertools.count(1), QTimer(interval=1000)
    timer.timeout.connect(lambda: gc.collect(1 if next(rounds) % 120 else 2))
    timer.start()
    return timer


def _only_one() -> QLocalServer | None:
    """A second start only brings up the first one's window."""
    name = f"myopad-tray-{hashlib.sha256(bytes(home())).hexdigest()[:12]}"
    caller = QLocalSocket()
    caller.connectToServer(name)
    if caller.waitForConnected(500):
        return None
    QLocalServer.removeServer(name)
    doorbell = QLocalServer()
    doorbell.setSocketOptions(QLocalServer.SocketOption.UserAccessOption)
    doorbell.listen(name)
    return doorbell

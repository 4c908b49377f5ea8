"""Lets the efforts themselves work the scanner, whatever a profile maps them to."""

from PySide6.QtWidgets import QApplication

from myopad.service.control import messages as m
from myopad_configurator.access.scanner import WindowScanner
from myopad_configurator.attending import Attendant
from myopad_configurator.preferences import Preferences
from myopad_configurator.window import Window

IDLE_EVERY = 0.25


class MuscleAccess:
    def __init__(
        self, qt: QApplication, window: Window, scanner: WindowScanner, preferences: Preferences
    ) -> None:
        self._qt, self._window, self._scanner, self._preferences = qt, window, scanner, preferences
        self._called = False  # from the quick menu, so it scans even if the game keeps the focus
        self._obeyed: int | None = None
        self.attendant = Attendant(m.Attend("window"), IDLE_EVERY)
        self.attendant.glance_came.connect(self._on_glance)
        qt.focusWindowChanged.connect(self._tell)
        preferences.changed.connect(self._tell)
        self.attendant.start()

    def close(self) -> None:
        self._qt.focusWindowChanged.disconnect(self._tell)
        self.attendant.close()

    def _tell(self, *_: object) -> None:
        showing = self._window.isVisible() and not self._window.isMinimized()
        focused = showing and QApplication.focusWindow() is not None
        self._called &= showing
        scanning = self._called or (focused and self._preferences.now.scanning)
        self.attendant.tell(focused=focused, scanning=scanning)
        self.attendant.brisk = self._window.link.scanning = scanning
        glance = self.attendant.glance
        self._scanner.run(scanning and not (glance and glance.menu))

    def _on_glance(self, glance: m.Glance | None) -> None:
        orders, obeyed = glance.orders if glance else [], self._obeyed
        self._obeyed = max((order.number for order in orders), default=0) if glance else None
        if glance and glance.calls_window and not self._called:
            self._called = True
            self._window.bring_up()
        self._tell()
        for order in orders:
            if obeyed is not None and order.number > obeyed:
                self._obey(order.what)
        self._tell()

    def _obey(self, what: m.WindowOrder) -> None:
        if what == "hide" and self.attendant.told.scanning:
            while top := QApplication.activePopupWidget() or QApplication.activeModalWidget():
                if not top.close():
                    break
            self._window.close()
        elif what == "press":
            self._scanner.wait()
        elif what == "pick" and self._scanner.running:
            self._scanner.pick(by_muscle=True)

"""The list of controllers and Press what you can, kept up to date while they are in sight."""

from collections.abc import Callable

from PySide6.QtCore import QTimer
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QWidget

from myopad.service.control import messages as m
from myopad_configurator.controllers.listing import ControllerList
from myopad_configurator.controllers.pressing import PressWhatYouCan, players_own
from myopad_configurator.link import Link
from myopad_configurator.widgets.basics import Column, label

LOOK_EVERY_MS = 125
WHAT_FOR = (
    "Tick a controller, and games see it and the muscles as one gamepad. "
    "A helper's can take over some of a game's actions."
)


class ControllerPanel(Column):
    def __init__(self, link: Link, reveal: Callable[[QWidget], None], ends: bool = True) -> None:
        """`reveal` scrolls to a part. `ends` is as for `PressWhatYouCan`."""
        self._link, self._reveal = link, reveal
        self.now = m.Controllers([], [], [])
        self._list = ControllerList(link, self._use)
        self.pressing = PressWhatYouCan(link, self._show, ends)
        super().__init__(label(WHAT_FOR, "faint"), self._list, self.pressing, self._list.others)
        self._waiting = self._fresh = False
        self._timer = QTimer(self, interval=LOOK_EVERY_MS)
        self._timer.timeout.connect(self._look)
        link.player_changed.connect(self.pressing.drop)

    def showEvent(self, event: QShowEvent) -> None:
        self._fresh = True
        self._list.fold_keyboards()
        self._timer.start()
        self._look()

    def hideEvent(self, event: QHideEvent) -> None:
        self._timer.stop()
        self.pressing.keep()

    def _look(self) -> None:
        def answered(now: m.Controllers) -> None:
            self._waiting = False
            self._show(now)
            if self._fresh and self.isVisible() and players_own(now) and not now.can:
                self.pressing.begin()
            self._fresh = False

        if self._link.status and not self._waiting:
            self._waiting = True
            self._link.ask(m.GetControllers(), answered, lambda _: setattr(self, "_waiting", False))

    def _use(self, request: m.UseController) -> None:
        def used(now: m.Controllers) -> None:
            first = not players_own(self.now)
            self._show(now)
            if request.use == "player" and first and not now.can and self.isVisible():
                self.pressing.begin()
                QTimer.singleShot(LOOK_EVERY_MS, self, self._reveal_pressing)

        self._link.ask(request, used)

    def _reveal_pressing(self) -> None:
        """Once it has been laid out."""
        if self.pressing.isVisible():
            self._reveal(self.pressing)

    def _show(self, now: m.Controllers) -> None:
        self.now = now
        self._list.show_controllers(now)
        self.pressing.show_controllers(now)

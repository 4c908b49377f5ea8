"""Switch scanning: a highlight visits each card, and then each control in the card picked."""

import math
from collections.abc import Sequence
from functools import partial
from time import monotonic
from typing import TypeVar

from PySide6.QtCore import QEvent, QObject, Qt, QTimer
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QLineEdit,
    QScrollArea,
    QWidget,
)
from shiboken6 import isValid

from myopad.api.tray.scanning import Page, Scanner
from myopad_configurator.access.keyboard import Keyboard
from myopad_configurator.access.places import Place, places_of
from myopad_configurator.access.speeds import FollowedSpeed
from myopad_configurator.link import Link
from myopad_configurator.preferences import Preferences
from myopad_configurator.widgets.basics import Card, repolish

T = TypeVar("T", bound=QWidget)

SWITCH_KEYS = (Qt.Key.Key_Space, Qt.Key.Key_Return)
BY_HAND = (QEvent.Type.MouseButtonPress, QEvent.Type.KeyPress)
LONGEST_PICK_MS = 6000
FOLLOW_EVERY_MS = 100


class WindowScanner(QObject):
    """Gives the scanner the controls that can be reached, and marks the one that it is on."""

    def __init__(self, window: QWidget, preferences: Preferences, link: Link) -> None:
        super().__init__(window)
        self._window, self._preferences, self._link = window, preferences, link
        self.speed = FollowedSpeed(link, preferences)
        self._scanner = Scanner[QWidget | int](lambda: self.speed.now, math.inf, math.inf)
        self.marked: QWidget | None = None
        self._group: QWidget | None = None  # the card whose controls are being visited
        self._visiting: QWidget | None = None  # the same, before the highlight last moved
        self._list: QAbstractItemView | None = None
        self._places: list[Place] = []  # of the marked control, or of those in the marked card
        self._typed_in: QLineEdit | None = None
        self.running = False
        self._timer, self._following = QTimer(self), QTimer(self)
        self._timer.timeout.connect(self.advance)
        self._following.timeout.connect(self._follow_a_rebuild)
        preferences.changed.connect(self._apply)
        self._apply()

    def run(self, running: bool) -> None:
        if running == self.running:
            return
        self.running = running
        if running:
            self._following.start(FOLLOW_EVERY_MS)
            self.advance()
        else:
            self._timer.stop()
            self._following.stop()
            self._group = None
            self._mark(None)

    def wait(self) -> None:
        """An effort has begun, so the highlight stands still for the pick that ends it."""
        if self.running:
            self._forgive_lateness()
            self._timer.start(LONGEST_PICK_MS)

    def advance(self) -> None:
        if not self.running:
            return
        self.speed.ask()
        self._follow_a_rebuild()
        items, at = self._offered()
        self._scanner.pages, self._scanner.at = [Page("", items)], at
        self._scanner.wake(monotonic())
        self._show(self._scanner.item)
        self._time_the_next_move()

    def pick(self, by_muscle: bool = False) -> None:
        self._forgive_lateness()
        self._time_the_next_move()
        if self._lost():  # new controls are shown only at the event loop's next turn
            QTimer.singleShot(0, partial(self._pick_for, by_muscle))
        else:
            self._pick_for(by_muscle)

    def _pick_for(self, by_muscle: bool) -> None:
        self._link.by_muscle = by_muscle
        try:
            self._pick()
        finally:
            self._link.by_muscle = False

    def _offered(self) -> tuple[Sequence[QWidget | int], int]:
        """The rows of a list, the cards, or a card's controls and then the next card; and where."""
        if view := self._open_list():
            return range(max(view.model().rowCount(), 1)), view.currentIndex().row()
        groups = self._groups()
        cards = items = list(groups) or [self._window]
        self._visiting = self._group = self._group if self._group in groups else None
        if self._group:
            items = [*groups[self._group], cards[(cards.index(self._group) + 1) % len(cards)]]
        return items, items.index(self.marked) if self.marked and self.marked in items else -1

    def _show(self, item: QWidget | int) -> None:
        if isinstance(item, int):
            if view := self._open_list():
                view.setCurrentIndex(view.model().index(item, 0))
        elif isValid(item):
            self._group = None if item.isWindow() or _is_group(item) else self._visiting
            self._mark(item)

    def _forgive_lateness(self) -> None:
        if self._scanner.pages:
            shown = self._scanner.item
            if (meant := self._scanner.pick(monotonic())) != shown:
                self._show(meant)

    def _time_the_next_move(self) -> None:
        if self._scanner.pages:
            self._timer.start(max(0, round(1000 * (self._scanner.due - monotonic()))))

    def _pick(self) -> None:
        self._follow_a_rebuild()
        groups = self._groups()
        if view := self._open_list():
            self._list = None
            for kind in (QEvent.Type.KeyPress, QEvent.Type.KeyRelease):
                QApplication.sendEvent(
                    view, QKeyEvent(kind, Qt.Key.Key_Enter, Qt.KeyboardModifier.NoModifier)
                )
        elif self.marked and self.marked in groups and len(groups[self.marked]) > 1:
            self._group = self.marked
            self._mark(groups[self.marked][0])
        elif self.marked and self.marked in groups:
            self._work(groups[self.marked][0])
        elif self.marked and any(self.marked in controls for controls in groups.values()):
            self._work(self.marked)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """A keyboard's space bar is a switch too, except in a field that a hand has begun on."""
        switch = isinstance(event, QKeyEvent) and event.key() in SWITCH_KEYS
        if isinstance(watched, QLineEdit) and event.type() in BY_HAND and not switch:
            self._typed_in = watched
        if not (isinstance(event, QKeyEvent) and switch and watched.isWindowType()):
            return False
        if (focused := QApplication.focusWidget()) and focused is self._typed_in is not self.marked:
            return False
        if event.type() == QEvent.Type.KeyPress and not event.isAutoRepeat():
            QTimer.singleShot(0, self.pick)
        return True

    def _apply(self) -> None:
        now, app = self._preferences.now, QApplication.instance()
        assert app
        if now.scanning:
            app.installEventFilter(self)
        else:
            app.removeEventFilter(self)

    def _open_list(self) -> QAbstractItemView | None:
        if popup := QApplication.activePopupWidget():
            return popup.findChild(QAbstractItemView)
        return self._list if self._list and isValid(self._list) and self._list.isVisible() else None

    def _groups(self) -> dict[QWidget, list[QWidget]]:
        """The controls that can be reached now, by card, in reading order."""
        top = QApplication.activeModalWidget() or self._window
        controls = [
            widget
            for widget in top.findChildren(QWidget)
            if isinstance(widget, QAbstractButton | QComboBox | QLineEdit | QAbstractItemView)
            and not isinstance(widget.parentWidget(), QAbstractSpinBox)
            and widget.focusPolicy() != Qt.FocusPolicy.NoFocus
            and widget.isVisible()
            and widget.isEnabled()
        ]
        groups: dict[QWidget, list[QWidget]] = {}
        for control in sorted(controls, key=_reading_order):
            groups.setdefault(_group_of(control), []).append(control)
        return groups

    def _lost(self) -> bool:
        return self.marked is not None and not (isValid(self.marked) and self.marked.isVisible())

    def _follow_a_rebuild(self) -> None:
        """A page may replace its controls at any moment. The highlight keeps its place."""
        if not self._lost():
            return
        controls = places_of(self._groups().values())
        if successor := next(filter(None, map(controls.get, self._places)), None):
            card = _group_of(successor)
            self._group = self._group and card
            self._mark(successor if self._group else card)

    def _mark(self, widget: QWidget | None) -> None:
        for each, on in ((self.marked, False), (widget, True)):
            if each and isValid(each):
                each.setProperty(
                    "scanned" if _is_group(each) else "picked", on and not each.isWindow()
                )
                repolish(each)
        self.marked = widget
        self._places = [
            place
            for place, control in places_of(self._groups().values()).items()
            if widget in (control, _group_of(control))
        ]
        if widget and self._group:
            widget.setFocus()
        if widget and (area := _enclosing(widget, QScrollArea)):
            area.ensureWidgetVisible(widget)

    def _work(self, control: QWidget) -> None:
        if isinstance(control, QAbstractButton):
            control.click()
        elif isinstance(control, QComboBox):
            control.showPopup()
        elif isinstance(control, QAbstractItemView):
            self._list = control
        elif isinstance(control, QLineEdit) and not control.isReadOnly():
            Keyboard(control).open()


def _reading_order(widget: QWidget) -> tuple[int, int]:
    """As if nothing were scrolled, or the highlight would skip what its own scrolling moves."""
    centre, area = (
        widget.mapTo(widget.window(), widget.rect().center()),
        _enclosing(widget, QScrollArea),
    )
    return (centre.y() + (area.verticalScrollBar().value() if area else 0)) // 12, centre.x()


def _is_group(widget: QWidget) -> bool:
    return isinstance(widget, Card) or bool(widget.property("scan_group"))


def _group_of(widget: QWidget) -> QWidget:
    while not (widget.isWindow() or _is_group(widget)) and (parent := widget.parentWidget()):
        widget = parent
    return widget


def _enclosing(widget: QWidget, kind: type[T]) -> T | None:
    parent = widget.parentWidget()
    while parent and not isinstance(parent, kind) and not parent.isWindow():
        parent = parent.parentWidget()
    return parent if isinstance(parent, kind) else None

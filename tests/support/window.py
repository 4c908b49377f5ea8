"""The real window, worked as a person would: by the names that a screen reader speaks."""

import sys
import time
from unittest import mock

from PySide6.QtCore import QEvent, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLabel, QScrollArea, QWidget

from myopad_configurator import app


class Desk:
    def __init__(self):
        self.qt = QApplication.instance() or QApplication([])
        self.errors, self.clicks = [], 0
        sys.excepthook = lambda _, error, __: self.errors.append(error)
        with mock.patch.object(app, "start_daemon"):  # each test starts its own
            self.app = app.App(self.qt)
        self.window = self.app.window
        self.window.bring_up()

    def __enter__(self):
        self.until(lambda: self.status)
        return self

    def __exit__(self, *_):
        while dialog := self.qt.activeModalWidget():
            dialog.close()
        self.app.close()
        self.window.close()
        self.qt.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        sys.excepthook = sys.__excepthook__

    @property
    def status(self):
        return self.app.link.status

    def until(self, condition, timeout=40, why=None):
        deadline = time.monotonic() + timeout
        while True:
            self.qt.processEvents()
            self.qt.sendPostedEvents(None, QEvent.Type.DeferredDelete)
            if self.errors:
                raise self.errors[0]
            if result := condition():
                return result
            assert time.monotonic() < deadline, f"timed out, with: {(why or self.words)()}"
            time.sleep(0.005)

    def settle(self, seconds=0.4):
        end = time.monotonic() + seconds
        self.until(lambda: time.monotonic() > end)

    def words(self):
        labels = self.window.findChildren(QLabel)
        return " | ".join(each.text() for each in labels if each.isVisible())

    def sees(self, words):
        self.until(lambda: words in self.words())

    def shows(self, name):
        widgets = (self.qt.activeModalWidget() or self.window).findChildren(QWidget)
        named = (
            w for w in widgets if w.accessibleName() == name and not isinstance(w, QScrollArea)
        )
        return next((w for w in named if w.isVisible() and w.isEnabled()), None)

    def find(self, name):
        return self.until(lambda: self.shows(name), why=lambda: f"no {name} in {self.words()}")

    def click(self, name):
        self.clicks += 1
        self.find(name)
        self.qt.processEvents()
        widget = self.find(name)
        middle = widget.rect().center()
        middle.setX(min(middle.x(), 14))
        QTest.mouseClick(widget, Qt.MouseButton.LeftButton, pos=middle)

    def type(self, name, text):
        field = self.find(name)
        field.setFocus()
        field.selectAll()
        QTest.keyClicks(field, text)
        QTest.keyClick(field, Qt.Key.Key_Return)

    def choose(self, name, value):
        self.until(lambda: value in self.find(name).values)
        choice = self.find(name)
        choice.setCurrentIndex(choice.values.index(value))
        choice.activated.emit(choice.currentIndex())

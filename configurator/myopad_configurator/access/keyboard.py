"""Typing into a field by scanning: first a row of letters, then a letter."""

from functools import partial

from PySide6.QtWidgets import QLineEdit
from shiboken6 import isValid

from myopad_configurator.widgets.basics import Card, Row, button, label
from myopad_configurator.widgets.sheet import Dialog

ROWS = ("etaoinshr", "dlcumwfgy", "pbvkjxqz-", "1234567890", ".:/_,")


class Keyboard(Dialog):
    def __init__(self, target: QLineEdit) -> None:
        super().__init__(target.window(), target.accessibleName())
        self._window, self._name = target.window(), target.accessibleName()
        self._target, self._shown = target, label(target.text(), "heading")
        edits = [
            button("Done", self._done, main=True),
            button("Delete", lambda: self._shown.setText(self._shown.text()[:-1])),
            button("Clear", self._shown.clear),
            button("Space", partial(self._type, " ")),
        ]
        self.sheet.offer(self._shown)
        for keys in (
            edits,
            *([button(key, partial(self._type, key)) for key in row] for row in ROWS),
        ):
            self.sheet.body.add(Card("", Row(*keys)))

    def _type(self, letter: str) -> None:
        self._shown.setText(self._shown.text() + letter)

    def _done(self) -> None:
        if target := self._field():
            target.setText(self._shown.text())
            target.setModified(True)
            target.editingFinished.emit()
        self.accept()
        self._window.activateWindow()  # scanning goes on only in a window that has the focus

    def _field(self) -> QLineEdit | None:
        """Typing takes minutes, in which the page beneath may have been rebuilt."""
        if isValid(self._target):
            return self._target
        fields = self._window.findChildren(QLineEdit)
        namesakes = [f for f in fields if f.isVisible() and f.accessibleName() == self._name]
        return namesakes[0] if len(namesakes) == 1 else None

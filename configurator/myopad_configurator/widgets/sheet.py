"""A body that scrolls, above buttons that are always in sight. Pages and dialogs are both one."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QDialog, QScrollArea, QVBoxLayout, QWidget

from myopad_configurator.theme import em
from myopad_configurator.widgets.basics import Card, Column, Row, label


class Sheet(QWidget):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.body, self.area, self._buttons = Column(), QScrollArea(), Row()
        self.body.box.setContentsMargins(18, 12, 18, 12)
        self.area.setAccessibleName(name)
        self.area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.area.setWidgetResizable(True)
        self.area.setWidget(self.body)
        self._foot = Card("", self._buttons)
        self._foot.setObjectName("foot")
        self._foot.box.setContentsMargins(18, 8, 18, 8)
        self._foot.hide()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.area, 1)
        layout.addWidget(self._foot)

    def offer(self, *buttons: QWidget) -> None:
        self._buttons.fill(*buttons)
        self._foot.setVisible(bool(buttons))

    def bring_into_sight(self, part: QWidget) -> None:
        """Scrolls only if its first lines are out of sight."""
        top = part.mapTo(self.body, part.rect().topLeft()).y()
        self.area.ensureVisible(0, top + 5 * em(), 0, 5 * em())

    def scroll_to(self, part: QWidget) -> None:
        """Shows as much of it as there is room for."""
        top = part.mapTo(self.body, part.rect().topLeft()).y()
        self.area.ensureVisible(0, top + part.height(), 0, 0)
        self.area.ensureVisible(0, top, 0, 0)

    def to_top(self) -> None:
        self.area.verticalScrollBar().setValue(0)


class Dialog(QDialog):
    """Never larger than the window that it belongs to."""

    def __init__(self, parent: QWidget, title: str) -> None:
        super().__init__(parent)
        self._room = parent.window().size() * 0.94
        self.sheet = Sheet(title)
        self.sheet.body.add(label(title, "heading"))
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.sheet)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)

    def sizeHint(self) -> QSize:
        width = min(56 * em(), self._room.width())
        height = self.sheet.body.heightForWidth(width - em()) + 4 * em()
        return QSize(width, min(height, self._room.height()))

    def open(self) -> None:
        self.resize(self.sizeHint())
        super().open()

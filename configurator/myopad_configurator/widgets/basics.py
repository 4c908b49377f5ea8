"""Ordinary widgets, made so that each has an accessible name and a user's text stays text."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from PySide6.QtCore import QEvent, QRectF, QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import (
    QAbstractSpinBox,
    QCheckBox,
    QComboBox,
    QDoubleSpinBox,
    QFileDialog,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QLineEdit,
    QPushButton,
    QStyle,
    QStyleOptionButton,
    QWidget,
)

from myopad_configurator.theme import colours, em
from myopad_configurator.widgets.glyphs import draw_glyph, glyph_icon
from myopad_configurator.widgets.layouts import Flow, Stack


def label(text: str = "", style: str = "") -> QLabel:
    made = QLabel(text)
    made.setTextFormat(Qt.TextFormat.PlainText)
    made.setWordWrap(True)
    made.setObjectName(style)
    return made


def restyle(widget: QWidget, style: str) -> None:
    if widget.objectName() != style:
        widget.setObjectName(style)
        repolish(widget)


def repolish(widget: QWidget) -> None:
    widget.style().unpolish(widget)
    widget.style().polish(widget)
    widget.update()


def literal(text: str) -> str:
    return text.replace("&", "&&")


class Button(QPushButton):
    """Its icon follows the theme's colours and the size of text."""

    _glyph = ""

    def set_glyph(self, glyph: str) -> None:
        self._glyph = glyph
        if glyph:
            ink = colours.on_accent if self.objectName() == "main" else colours.accent
            self.setIcon(glyph_icon(glyph, ink, colours.on_accent))
            self.setIconSize(QSize(5, 4) * (0.29 * em()))

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.StyleChange:
            self.set_glyph(self._glyph)
        super().changeEvent(event)


def button(
    text: str, action: Callable[[], object], main: bool = False, name: str = "", icon: str = ""
) -> Button:
    made = Button(literal(text))
    made.setAccessibleName(name or text)
    made.setAutoDefault(False)
    made.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    made.setObjectName("main" if main else "")
    made.set_glyph(icon)
    made.clicked.connect(lambda: action())
    return made


class Tick(QCheckBox):
    def paintEvent(self, event: QPaintEvent) -> None:
        """A style sheet can take its tick only from a file."""
        super().paintEvent(event)
        if self.isChecked():
            self.initStyleOption(option := QStyleOptionButton())
            box = self.style().subElementRect(QStyle.SubElement.SE_CheckBoxIndicator, option, self)
            with QPainter(self) as painter:
                draw_glyph(painter, "check", QRectF(box.adjusted(2, 2, -2, -2)), colours.on_accent)


def tick(text: str, checked: bool, action: Callable[[bool], object], name: str = "") -> QCheckBox:
    made = Tick(literal(text))
    made.setAccessibleName(name or text)
    made.setChecked(checked)
    made.clicked.connect(lambda: action(made.isChecked()))
    return made


def text_field(name: str, text: str, action: Callable[[str], object] | None = None) -> QLineEdit:
    made = QLineEdit(text)
    made.setAccessibleName(name)

    def finished() -> None:
        if action and made.isModified():
            made.setModified(False)
            action(made.text())

    made.editingFinished.connect(finished)
    return made


class Choice(QComboBox):
    def __init__(
        self,
        name: str,
        action: Callable[[Any], object],
        options: Mapping[Any, str] | None = None,
        chosen: Any = None,
    ) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(16)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.values: list[Any] = []
        self.offer(options or {}, chosen)
        self.activated.connect(lambda index: action(self.values[index]))

    def offer(self, options: Mapping[Any, str], chosen: Any) -> None:
        self.clear()
        self.values = list(options)
        self.addItems(list(options.values()))
        self.setCurrentIndex(self.values.index(chosen) if chosen in self.values else -1)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        area = QRectF(self.width() - 1.5 * em(), (self.height() - em()) / 2, em(), em())
        with QPainter(self) as painter:
            draw_glyph(painter, "chevron-down", area, colours.text)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # scrolling the page must not change a setting


class Stepper(QWidget):
    """A number that can be typed, or stepped by buttons that one switch can reach."""

    def __init__(
        self,
        name: str,
        value: float,
        bounds: tuple[float, float],
        step: float,
        action: Callable[[float], object],
        suffix: str = "",
    ) -> None:
        super().__init__()
        self.box = box = QDoubleSpinBox()
        box.setAccessibleName(name)
        box.setButtonSymbols(QAbstractSpinBox.ButtonSymbols.NoButtons)
        box.setAlignment(Qt.AlignmentFlag.AlignCenter)
        box.setKeyboardTracking(False)
        box.setDecimals(0 if step >= 1 else 1 if step >= 0.1 else 2)
        box.setRange(*bounds)
        box.setSingleStep(step)
        box.setSuffix(suffix)
        box.setValue(value)
        box.valueChanged.connect(action)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(button("−", box.stepDown, name=f"{name}: less"))
        layout.addWidget(box)
        layout.addWidget(button("+", box.stepUp, name=f"{name}: more"))
        layout.addStretch()

    def show_value(self, value: float) -> None:
        if not self.box.hasFocus():
            self.box.blockSignals(True)
            self.box.setValue(value)
            self.box.blockSignals(False)


class Column(QFrame):
    def __init__(self, *parts: QWidget) -> None:
        super().__init__()
        self.box = Stack(self)
        self.box.setContentsMargins(0, 0, 0, 0)
        self.box.setSpacing(10)
        self.add(*parts)

    def add(self, *parts: QWidget) -> None:
        for part in parts:
            self.box.addWidget(part)

    def fill(self, *parts: QWidget) -> None:
        empty(self.box)
        self.add(*parts)


class Card(Column):
    """Also one group for switch scanning."""

    def __init__(self, heading: str = "", *parts: QWidget) -> None:
        super().__init__(*([label(heading, "heading")] if heading else []), *parts)
        self.setObjectName("card")
        self.box.setContentsMargins(16, 14, 16, 14)


class Row(QWidget):
    """Its parts wrap onto further lines when there is no room."""

    def __init__(self, *parts: QWidget) -> None:
        super().__init__()
        self._flow = Flow(self)
        self.fill(*parts)

    def fill(self, *parts: QWidget) -> None:
        empty(self._flow)
        for part in parts:
            if isinstance(part, QLabel):
                part.setWordWrap(False)
            self._flow.addWidget(part)


def field(name: str, editor: QWidget, hint: str = "") -> Column:
    made = Column(label(name), editor, *([label(hint, "faint")] if hint else []))
    made.box.setSpacing(3)
    return made


class Fold(Column):
    """Parts that few people need, behind a button."""

    def __init__(
        self,
        title: str,
        *parts: QWidget,
        is_open: bool = False,
        toggled: Callable[[bool], object] = id,
    ) -> None:
        self.inside, self._toggled = Column(*parts), toggled
        self._button = button(title, lambda: self.open(self.inside.isHidden()))
        super().__init__(Row(self._button), self.inside)
        self.open(is_open)

    def open(self, is_open: bool) -> None:
        self.inside.setVisible(is_open)
        self._toggled(is_open)
        self._button.set_glyph("chevron-up" if is_open else "chevron-down")


def empty(layout: QLayout) -> None:
    while item := layout.takeAt(0):
        if widget := item.widget():
            widget.hide()
            widget.deleteLater()


def choose_file(
    parent: QWidget, title: str, then: Callable[[Path], object], save_as: str = ""
) -> None:
    """Qt's own dialog, since scanning cannot reach into the system's."""
    dialog = QFileDialog(parent, title, str(Path.home()))
    dialog.setOption(QFileDialog.Option.DontUseNativeDialog)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    if save_as:
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.selectFile(save_as)
    else:
        dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    dialog.fileSelected.connect(lambda name: then(Path(name)))
    dialog.resize(dialog.sizeHint().boundedTo(parent.window().size()))
    dialog.open()

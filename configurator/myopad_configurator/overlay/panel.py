"""Draws the rows in a corner of the screen, in a window that takes no focus and no clicks."""

import math
from collections.abc import Iterator

from PySide6.QtCore import QPropertyAnimation, QRect, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QApplication, QWidget

from myopad.service.control.messages import MenuOptions
from myopad_configurator.overlay.rows import Row, Tone
from myopad_configurator.theme import DARK

LINES_ON_SCREEN, SMALLEST_PIXELS = 44, 15
WIDTH_EMS = 17
FADE_MS = 500
INKS: dict[Tone, tuple[str, str | None]] = {  # the text, and the band behind it
    "plain": (DARK.text, None),
    "faint": (DARK.faint, None),
    "heading": (DARK.text, None),
    "title": (DARK.fair, None),
    "paused": (DARK.on_accent, DARK.fair),
    "fault": (DARK.on_accent, DARK.poor),
    "chosen": (DARK.on_accent, DARK.accent),
}
EDGES = {"title": DARK.fair, "paused": DARK.fair, "fault": DARK.poor}
WRAPPED = Qt.TextFlag.TextWordWrap | Qt.AlignmentFlag.AlignVCenter


class Panel(QWidget):
    def __init__(self) -> None:
        flag = Qt.WindowType
        super().__init__(
            None,
            flag.Tool
            | flag.FramelessWindowHint
            | flag.X11BypassWindowManagerHint
            | flag.WindowStaysOnTopHint
            | flag.WindowTransparentForInput
            | flag.WindowDoesNotAcceptFocus,
        )
        self.setWindowTitle("myopad overlay")
        self.setAttribute(Qt.WidgetAttribute.WA_ShowWithoutActivating)
        self.setAttribute(Qt.WidgetAttribute.WA_MacAlwaysShowToolWindow)
        self.rows: list[Row] = []
        self._em = SMALLEST_PIXELS
        self._fade = QPropertyAnimation(self, b"windowOpacity", self)
        self._fade.setDuration(FADE_MS)
        self._fade.setEndValue(0.0)
        self._fade.finished.connect(self.hide)

    def show_rows(self, rows: list[Row], options: MenuOptions) -> None:
        if not rows:
            if self.isVisible() and self._fade.state() != QPropertyAnimation.State.Running:
                self._fade.start()
            return
        self._fade.stop()
        if abs(self.windowOpacity() - options.opacity / 100) > 0.005:
            self.setWindowOpacity(options.opacity / 100)
        changed, self.rows = rows != self.rows, rows
        self._place(options)
        if changed:
            self.update()
        self.show()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.fillRect(self.rect(), QColor(DARK.page))
            for row, box in self._boxes(self.width()):
                self._paint_row(painter, row, box)
            edge = next((EDGES[row.tone] for row in self.rows if row.tone in EDGES), None)
            painter.setPen(QPen(QColor(edge or DARK.line), 2 * (self._em // 5 if edge else 1)))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRect(self.rect())

    def _place(self, options: MenuOptions) -> None:
        """The text shrinks if that is the only way for all of it to be on the screen."""
        screen = QApplication.primaryScreen().geometry()
        self._em = max(SMALLEST_PIXELS, screen.height() // LINES_ON_SCREEN) * options.size // 100
        while True:
            margin, width = self._em, min(WIDTH_EMS * self._em, screen.width() - 2 * self._em)
            height = max(box.bottom() for _, box in self._boxes(width)) + self._em // 2
            if height <= screen.height() - 2 * margin or self._em <= SMALLEST_PIXELS // 2:
                break
            self._em -= 1
        x = margin if "left" in options.corner else screen.width() - width - margin
        y = margin if "top" in options.corner else screen.height() - height - margin
        if (place := QRect(screen.x() + x, screen.y() + y, width, height)) != self.geometry():
            self.setGeometry(place)

    def _font(self, tone: Tone) -> QFont:
        font = self.font()
        font.setPixelSize(round(self._em * {"faint": 0.85, "heading": 1.3}.get(tone, 1)))
        font.setBold(tone not in ("plain", "faint"))
        return font

    def _boxes(self, width: int) -> Iterator[tuple[Row, QRect]]:
        em = self._em
        y = edge = em // 2
        for row in self.rows:
            box = QRect(edge, y, width - 2 * edge, 0)
            metrics = QFontMetrics(self._font(row.tone))
            heights = (
                metrics.boundingRect(0, 0, room.width(), 0, WRAPPED, text).height()
                for text, room in zip((row.text, row.aside), self._rooms(row, box), strict=True)
            )
            box.setHeight(max(em, *heights) + em // 2 + self._bar_below(row))
            yield row, box
            y += box.height()

    def _bar_below(self, row: Row) -> int:
        """A meter's bar is beside its name; any other is under its words."""
        return self._em * 3 // 4 if row.bar is not None and row.tone != "faint" else 0

    def _rooms(self, row: Row, box: QRect) -> tuple[QRect, QRect]:
        inside = box.adjusted(self._em // 2, 0, -self._em // 2, -self._bar_below(row))
        if not (row.aside or (row.bar is not None and not self._bar_below(row))):
            return inside, inside
        split = inside.width() * 2 // 5
        return inside.adjusted(0, 0, split - inside.width(), 0), inside.adjusted(split, 0, 0, 0)

    def _paint_row(self, painter: QPainter, row: Row, box: QRect) -> None:
        (ink, band), (left, right) = INKS[row.tone], self._rooms(row, box)
        if band:
            self._pill(painter, QRectF(box).adjusted(0, 1, 0, -1), band)
        painter.setFont(self._font(row.tone))
        painter.setPen(QColor(ink))
        painter.drawText(left, WRAPPED, row.text)
        painter.setPen(QColor(DARK.text))
        painter.drawText(right, WRAPPED, row.aside)
        if row.bar is not None and math.isfinite(row.bar):
            thick = self._em / 2
            top = left.bottom() if self._bar_below(row) else right.center().y() - thick / 2 + 1
            self._paint_bar(
                painter, QRectF(right.x(), top, right.width(), thick), row.bar, row.mark
            )

    def _paint_bar(self, painter: QPainter, bar: QRectF, level: float, mark: float | None) -> None:
        full = max(1.0, mark or 0)
        filled = bar.width() * min(max(level / full, 0), 1)
        self._pill(painter, bar, DARK.line)
        colour = DARK.good if mark and level >= mark else DARK.accent
        self._pill(painter, QRectF(bar.x(), bar.y(), filled, bar.height()), colour)
        if mark:
            x, reach = bar.x() + bar.width() * mark / full, bar.height() / 2
            painter.fillRect(QRectF(x - 1, bar.y() - reach, 2, 4 * reach), QColor(DARK.text))

    def _pill(self, painter: QPainter, box: QRectF, colour: str) -> None:
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(colour))
        painter.drawRoundedRect(box, self._em / 4, self._em / 4)

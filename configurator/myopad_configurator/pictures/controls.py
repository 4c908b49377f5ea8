"""A picture of a device, whose controls light up, can be clicked, and are labelled."""

from collections.abc import Iterator, Mapping
from typing import ClassVar

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QMouseEvent

from myopad_configurator.theme import colours, tint
from myopad_configurator.widgets.drawing import Colour, Drawing, Pen

TAG_HEIGHT, TAG_TEXT = 8.5, 4.8


class ControlsPicture(Drawing):
    picked = Signal(str)  # a word of a profile's `to`
    spots: ClassVar[dict[str, QRectF]]

    def __init__(self, name: str, scene: QRectF, ems_high: float, device: str) -> None:
        super().__init__(name, scene.width(), scene.height(), ems_high)
        self.device = device
        self.held: Mapping[str, float] = {}
        self.labels: dict[str, str] = {}
        self.chosen: set[str] = set()
        self._origin = scene.topLeft()

    def word(self, spot: str) -> str:
        return spot

    def draw_device(self, pen: Pen) -> None:
        raise NotImplementedError

    def tags(self, spots: list[str]) -> Iterator[tuple[str, QRectF]]:
        """Where each of these spots has its label."""
        raise NotImplementedError

    def label(self, labels: dict[str, str], chosen: set[str]) -> None:
        self.labels, self.chosen = labels, chosen
        self.update()

    def inks(self, spot: str) -> tuple[Colour, Colour, Colour]:
        """The fill, the edge and the text of a control."""
        word = self.word(spot)
        if self.held.get(word):
            return colours.good, colours.good, colours.on_accent
        if word in self.chosen:
            return colours.accent, colours.accent, colours.on_accent
        if word in self.labels:
            return colours.wash, colours.accent, colours.text
        return colours.card, colours.line, colours.faint

    def draw(self, pen: Pen) -> None:
        pen.painter.translate(-self._origin)
        self.draw_device(pen)
        tags = self._tags()
        for spot, tag in tags:
            start = _nearest(tag, self.spots[spot].center())
            end = _nearest(self.spots[spot], start)
            pen.line([(start.x(), start.y()), (end.x(), end.y())], tint(colours.accent, 170), 0.5)
            pen.disc(end.x(), end.y(), 0.9, colours.accent)
        for spot, tag in tags:
            fill, edge, ink = self.inks(spot)
            pen.box(tag, fill, edge, 2.5)
            size = min(TAG_TEXT, 0.7 * tag.height())
            words = self.labels[self.word(spot)]
            pen.text(tag.center().x(), tag.center().y(), words, ink, size, tag.width() - 3)

    def accept_clicks(self) -> None:
        self.setMouseTracking(True)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        shape = Qt.CursorShape
        self.setCursor(shape.PointingHandCursor if self._under(event) else shape.ArrowCursor)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if spot := self._under(event):
            self.picked.emit(self.word(spot))

    def _tags(self) -> list[tuple[str, QRectF]]:
        return list(self.tags([spot for spot in self.spots if self.word(spot) in self.labels]))

    def _under(self, event: QMouseEvent) -> str | None:
        point = self.placing().inverted()[0].map(event.position()) + self._origin
        areas = [*self._tags(), *self.spots.items()]
        return next((spot for spot, area in areas if area.contains(point)), None)


def around(x: float, y: float, width: float, height: float) -> QRectF:
    return QRectF(x - width / 2, y - height / 2, width, height)


def spread(
    wanted: list[float], sizes: list[float], start: float, end: float
) -> list[tuple[float, float]]:
    """The middle and size of things in a line: near where each is wanted, and not touching."""
    shrink = min(1, (end - start) / max(sum(sizes), 1))
    sizes, middles, edge = [size * shrink for size in sizes], [], start
    for middle, size in zip(wanted, sizes, strict=True):
        middles.append(max(middle, edge + size / 2))
        edge = middles[-1] + size / 2
    for n in reversed(range(len(sizes))):
        middles[n] = min(middles[n], end - sizes[n] / 2)
        end = middles[n] - sizes[n] / 2
    return list(zip(middles, sizes, strict=True))


def _nearest(area: QRectF, point: QPointF) -> QPointF:
    return QPointF(
        min(max(point.x(), area.left()), area.right()),
        min(max(point.y(), area.top()), area.bottom()),
    )

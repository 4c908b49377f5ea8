"""Icons from the Lucide set, in the theme's colours."""

from functools import cache
from importlib.resources import files
from io import BytesIO
from zipfile import ZipFile

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QIcon, QPainter, QPaintEvent, QPixmap
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QSizePolicy, QWidget

from myopad_configurator.theme import colours, em

SHARPEST = 128  # pixels


@cache
def _icons() -> ZipFile:
    return ZipFile(BytesIO((files("lucide") / "lucide.zip").read_bytes()))


@cache
def _svg(name: str) -> bytes:
    return _icons().read(f"{name}.svg")


def draw_glyph(painter: QPainter, name: str, area: QRectF, colour: str) -> None:
    QSvgRenderer(_svg(name).replace(b"currentColor", colour.encode())).render(painter, area)


@cache
def glyph_icon(name: str, colour: str, checked_colour: str) -> QIcon:
    icon = QIcon()
    for state, ink in ((QIcon.State.Off, colour), (QIcon.State.On, checked_colour)):
        picture = QPixmap(SHARPEST * 5 // 4, SHARPEST)  # with a gap before the words
        picture.fill(Qt.GlobalColor.transparent)
        with QPainter(picture) as painter:
            draw_glyph(painter, name, QRectF(0, 0, SHARPEST, SHARPEST), ink)
        icon.addPixmap(picture, QIcon.Mode.Normal, state)
    return icon


class Glyph(QWidget):
    """A Lucide icon by its name, or a picture of the thing's own."""

    def __init__(self, icon: str | QIcon, ems: float) -> None:
        super().__init__()
        self._icon, self._ems = icon, ems
        self.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)

    def sizeHint(self) -> QSize:
        return QSize(1, 1) * round(self._ems * em())

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            if isinstance(self._icon, str):
                draw_glyph(painter, self._icon, QRectF(self.rect()), colours.accent)
            else:
                self._icon.paint(painter, self.rect())

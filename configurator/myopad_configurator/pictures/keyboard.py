"""The keyboard, lettered as the user's own is, and the mouse."""

from collections.abc import Iterator

from PySide6.QtCore import QRectF

from myopad.profiles.words import KEYS
from myopad_configurator.pictures.controls import (
    TAG_HEIGHT,
    TAG_TEXT,
    ControlsPicture,
    around,
    spread,
)
from myopad_configurator.theme import colours, tint
from myopad_configurator.widgets.drawing import Pen
from myopad_configurator.words import legends

KEY, WIDTH, HEIGHT, MARGIN = 13, 290, 82, 15
# Each key is one unit wide unless it says otherwise, and "_" is a gap.
ROWS = [
    "esc _ f1 f2 f3 f4 _:0.5 f5 f6 f7 f8 _:0.5 f9 f10 f11 f12",
    "grave 1 2 3 4 5 6 7 8 9 0 minus equal backspace:2 _:0.3 insert home page_up",
    "tab:1.5 q w e r t y u i o p left_bracket right_bracket backslash:1.5 "
    "_:0.3 delete end page_down",
    "caps_lock:1.75 a s d f g h j k l semicolon apostrophe enter:2.25",
    "left_shift:2.25 z x c v b n m comma dot slash right_shift:2.75 _:1.3 up",
    "left_ctrl:1.25 left_meta:1.25 left_alt:1.25 space:6.25 right_alt:1.25 right_meta:1.25 "
    "menu:1.25 right_ctrl:1.25 _:0.3 left down right",
]
SHORT = {"up": "▲", "down": "▼", "left": "◀", "right": "▶", "insert": "Ins", "delete": "Del"}
SHORT |= {"page_up": "PgUp", "page_down": "PgDn", "caps_lock": "Caps", "meta": "Win"}
MOUSE = {
    "mouse.left": ("", around(254, 17, 13, 24)),
    "mouse.right": ("", around(278, 17, 13, 24)),
    "mouse.wheel+": ("▲", around(266, 9, 8, 8)),
    "mouse.middle": ("", around(266, 17, 8, 7)),
    "mouse.wheel-": ("▼", around(266, 25, 8, 8)),
    "mouse.y+": ("▲", around(266, 41, 10, 10)),
    "mouse.x-": ("◀", around(255, 52, 10, 10)),
    "mouse.x+": ("▶", around(277, 52, 10, 10)),
    "mouse.y-": ("▼", around(266, 63, 10, 10)),
}


def _keys() -> Iterator[tuple[str, QRectF]]:
    for row, keys in enumerate(ROWS):
        x = 2.0
        for name, _, units in (key.partition(":") for key in keys.split()):
            width = KEY * float(units or 1)
            if name != "_":
                yield f"key.{name}", QRectF(x + 0.6, 2.6 + row * KEY, width - 1.2, KEY - 1.2)
            x += width


def _legend(name: str) -> str:
    sideless = name.removeprefix("left_").removeprefix("right_")
    return legends.get(name) or SHORT.get(sideless) or KEYS.get(name) or sideless.title()


class KeyboardPicture(ControlsPicture):
    spots = dict(_keys()) | {word: area for word, (_, area) in MOUSE.items()}

    def __init__(self, ems_high: float, labelled: bool = False) -> None:
        margin = MARGIN if labelled else 0
        scene = QRectF(0, -margin, WIDTH, HEIGHT + 2 * margin)
        super().__init__("Picture of the keyboard and mouse", scene, ems_high, "key")

    def draw_device(self, pen: Pen) -> None:
        case = tint(colours.line, 110)
        pen.box(QRectF(0.3, 0.3, 241.5, HEIGHT - 0.6), case, colours.line, 3)
        pen.box(QRectF(245.5, 2, 41, 74), case, colours.line, 13)
        for word, area in self.spots.items():
            fill, edge, ink = self.inks(word)
            mark = MOUSE[word][0] if word in MOUSE else _legend(word.removeprefix("key."))
            pen.box(area, fill, edge, 5 if word in ("mouse.left", "mouse.right") else 1.8)
            size = 5.2 if len(mark) == 1 else 4
            pen.text(area.center().x(), area.center().y(), mark, ink, size, area.width() - 1.5)

    def _is_high(self, spot: str) -> bool:
        """The line to an arrow up would otherwise cross the arrow down."""
        return self.spots[spot].center().y() < HEIGHT / 2 or spot in ("key.up", "mouse.y+")

    def tags(self, spots: list[str]) -> Iterator[tuple[str, QRectF]]:
        for above, y in ((True, 5 - MARGIN), (False, HEIGHT + MARGIN - 5)):
            mine = [spot for spot in spots if self._is_high(spot) == above]
            mine.sort(key=lambda spot: self.spots[spot].center().x())
            widths = [7 + 0.56 * TAG_TEXT * len(self.labels[spot]) for spot in mine]
            places = spread([self.spots[spot].center().x() for spot in mine], widths, 0, WIDTH)
            for spot, (x, size) in zip(mine, places, strict=True):
                yield spot, around(x, y, size - 1.5, TAG_HEIGHT)

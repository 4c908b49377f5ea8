"""The gamepad."""

from collections.abc import Iterator

from PySide6.QtCore import QRectF

from myopad_configurator.pictures.controls import TAG_HEIGHT, ControlsPicture, around, spread
from myopad_configurator.pictures.shapes import curve
from myopad_configurator.theme import colours, tint
from myopad_configurator.widgets.drawing import Pen
from myopad_configurator.words import pad_legends

WIDTH, HEIGHT, MARGIN = 150, 100, 78
BUTTONS = {
    "left_trigger": ("LT", around(36, 5, 18, 8)),
    "right_trigger": ("RT", around(114, 5, 18, 8)),
    "lb": ("LB", around(36, 14, 26, 7)),
    "rb": ("RB", around(114, 14, 26, 7)),
    "y": ("Y", around(115, 31, 10, 10)),
    "x": ("X", around(105, 40.5, 10, 10)),
    "b": ("B", around(125, 40.5, 10, 10)),
    "a": ("A", around(115, 50, 10, 10)),
    "back": ("Back", around(64, 41, 16, 7)),
    "start": ("Start", around(86, 41, 16, 7)),
    "guide": ("⌂", around(75, 29, 10, 10)),
    "dpad_up": ("▲", around(55, 56, 8, 8)),
    "dpad_down": ("▼", around(55, 72, 8, 8)),
    "dpad_left": ("◀", around(47, 64, 8, 8)),
    "dpad_right": ("▶", around(63, 64, 8, 8)),
}
STICKS = {"left": (34, 41, "l3"), "right": (94, 64, "r3")}
WAYS = {"y+": (0, -1, "▲"), "y-": (0, 1, "▼"), "x-": (-1, 0, "◀"), "x+": (1, 0, "▶")}
HALF_OUTLINE = [
    (56, 20),
    (36, 18),
    (18, 25),
    (8, 52),
    (2, 84),
    (11, 98),
    (25, 95),
    (41, 81),
    (58, 80),
]


class PadPicture(ControlsPicture):
    spots = {  # noqa: RUF012
        **{name: area for name, (_, area) in BUTTONS.items()},
        **{click: around(x, y, 9, 9) for x, y, click in STICKS.values()},
        **{
            f"{side}_{way}": around(x + 9 * dx, y + 9 * dy, 8, 8)
            for side, (x, y, _) in STICKS.items()
            for way, (dx, dy, _) in WAYS.items()
        },
    }

    def __init__(self, ems_high: float, labelled: bool = False, device: str = "pad") -> None:
        margin = MARGIN if labelled else 0
        scene = QRectF(-margin, 0, WIDTH + 2 * margin, HEIGHT)
        name = "Picture of the gamepad" if device == "pad" else "Picture of the second gamepad"
        super().__init__(name, scene, ems_high, device)
        self.legends = pad_legends

    def word(self, spot: str) -> str:
        return f"{self.device}.{spot}"

    def draw_device(self, pen: Pen) -> None:
        body = curve(*HALF_OUTLINE, *((WIDTH - x, y) for x, y in reversed(HALF_OUTLINE)))
        pen.shape(body, tint(colours.line, 110), colours.line)
        for name, (text, area) in BUTTONS.items():
            fill, edge, ink = self.inks(name)
            pen.box(area, fill, edge, 1.5 if "dpad" in name else min(area.height() / 2, 5))
            mark = text if name == "guide" else self.legends.get(self.word(name), text)
            pen.text(area.center().x(), area.center().y(), mark, ink, 4.6)
        for side, (x, y, click) in STICKS.items():
            pen.disc(x, y, 13.5, colours.card, colours.line)
            for way, (dx, dy, mark) in WAYS.items():
                fill, _, ink = self.inks(f"{side}_{way}")
                pen.disc(x + 9 * dx, y + 9 * dy, 3.8, fill)
                pen.text(x + 9 * dx, y + 9 * dy, mark, ink, 4)
            across, up = (self.held.get(self.word(f"{side}_{axis}"), 0) for axis in "xy")
            fill, edge, _ = self.inks(click)
            pen.disc(x + 8 * across, y - 8 * up, 5, colours.good if across or up else fill, edge)

    def tags(self, spots: list[str]) -> Iterator[tuple[str, QRectF]]:
        for on_left, x in ((True, -MARGIN / 2), (False, WIDTH + MARGIN / 2)):
            mine = [
                spot for spot in spots if (self.spots[spot].center().x() < WIDTH / 2) == on_left
            ]
            mine.sort(key=lambda spot: self.spots[spot].center().y())
            heights = [self.spots[spot].center().y() for spot in mine]
            places = spread(heights, [TAG_HEIGHT + 1.5] * len(mine), 0, HEIGHT)
            for spot, (y, size) in zip(mine, places, strict=True):
                yield spot, around(x, y, MARGIN - 6, size - 1.5)

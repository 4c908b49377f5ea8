"""Where each sensor goes, and what each cue asks for. Every scene is 100 by 100."""

import math
from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainterPath
from PySide6.QtWidgets import QHBoxLayout, QWidget

from myopad.api.tray.signals import REST
from myopad_configurator.movements import SITES
from myopad_configurator.pictures.hand import draw_hand
from myopad_configurator.pictures.shapes import Point, arrow, curve, joined, limb
from myopad_configurator.theme import colours, em, tint
from myopad_configurator.widgets.basics import Column
from myopad_configurator.widgets.drawing import Drawing, Pen


def _skin(pen: Pen, *parts: QPainterPath) -> None:
    pen.shape(joined(*parts), colours.skin, colours.outline)


def _crease(pen: Pen, *points: Point) -> None:
    pen.shape(curve(*points, closed=False), None, colours.outline)


def _electrode(pen: Pen, spot: Point, colour: str) -> None:
    pen.disc(*spot, 3.7, "white", colours.outline)
    pen.disc(*spot, 2.2, colour)


def _muscle(pen: Pen, start: Point, end: Point, width: float) -> None:
    """A spindle, with a pair of electrodes along its thickest part."""
    a, b = complex(*start), complex(*end)
    middle, way = (a + b) / 2, (b - a) / abs(b - a)
    edge = [a, middle + 1j * way * width, b, b, middle - 1j * way * width, a]
    pen.shape(curve(*((z.real, z.imag) for z in edge)), tint(colours.poor, 80))
    for spot in (middle - 4.3 * way, middle + 4.3 * way):
        _electrode(pen, (spot.real, spot.imag), colours.accent)


def _bone(pen: Pen, spot: Point, name: str, at: Point) -> None:
    _electrode(pen, spot, "#30363f")
    pen.text(*at, name, colours.faint, 6)


def _arm(pen: Pen) -> None:
    """Bent at the elbow, with the hand to the right."""
    upper = limb((15, -8, 12), (16.5, 28, 13), (15, 60, 9.5))
    fore = limb(
        (15, 60, 9.5), (32, 59.5, 11), (68, 60, 5.6), (77, 60, 6.4), (85, 59, 4), (96, 60, 2)
    )
    _skin(pen, upper, fore, limb((73, 57, 4), (80, 51.5, 2.6), (86, 49.5, 2.1)))
    _crease(pen, (86, 60), (96, 60.3))


def _forearm(pen: Pen) -> None:
    _arm(pen)
    _muscle(pen, (19, 58), (59, 58.5), 7)
    _bone(pen, (11, 64), "elbow", (14, 77))


def _upper_arm(pen: Pen) -> None:
    _arm(pen)
    _muscle(pen, (19, 4), (20, 51), 8)
    _bone(pen, (11, 64), "elbow", (14, 77))


def _band(pen: Pen) -> None:
    _arm(pen)
    pen.box(QRectF(31, 47.5, 9, 24), "#30363f")
    for n in range(4):
        pen.box(QRectF(29.5, 47 + 6.4 * n, 12, 5.4), colours.accent, colours.card)
    pen.line([(15, 75), (15, 78), (29.5, 78), (29.5, 75)], colours.faint, 0.6)
    pen.text(40, 85, "3 fingers from the elbow", colours.faint, 6, 78)


def _anywhere(pen: Pen) -> None:
    _forearm(pen)
    _muscle(pen, (19, 2), (20, 46), 8)
    pen.text(66, 24, "or anywhere else", colours.faint, 6.5, 60)


def _tensing(pen: Pen, share: float) -> None:
    """For a movement that only the player knows: a muscle that shortens and swells."""
    reach = 40 - 9 * share
    left, right, swell = (50 - reach, 46), (50 + reach, 46), 9 + 9 * share
    over, under = ([(50 + x * reach, 46 + y * swell) for x in (-0.4, 0.4)] for y in (-1, 1))
    pen.shape(curve(left, *over, right, right, *under[::-1], left), tint(colours.poor, 110))
    for fibre in (-0.6, -0.2, 0.2, 0.6):
        _crease(pen, left, *((50 + x * reach, 46 + fibre * swell) for x in (-0.4, 0.4)), right)
    for side in (-1, 1):
        _skin(pen, limb((50 + side * (reach - 3), 46, 2.6), (50 + side * (reach + 7), 46, 1.6)))
        if share:
            arrow(pen, colours.good, *((50 + side * x, 74) for x in (38, 30, 22)))


def _thigh(pen: Pen) -> None:
    leg = limb((-6, 32, 17), (28, 31, 16), (68, 32, 10.5), (67, 55, 10), (69, 86, 5))
    _skin(pen, leg, limb((68, 90, 5.5), (88, 93, 2.8)))
    _muscle(pen, (6, 25), (60, 26.5), 7.5)
    _bone(pen, (73, 29), "kneecap", (82, 15))


def _profile(pen: Pen) -> None:
    """A head that faces right."""
    skull = [
        (30, 104),
        (30, 104),
        (33, 76),
        (28, 62),
        (17, 46),
        (19, 22),
        (42, 7),
        (66, 13),
        (75, 30),
    ]
    face = [
        (75, 39),
        (82, 52),
        (76, 56),
        (77, 62),
        (74.5, 65),
        (76, 68),
        (73, 72),
        (72, 79),
        (62, 81),
    ]
    pen.shape(curve(*skull, *face, (57, 86), (58, 104), (58, 104)), colours.skin, colours.outline)
    hair = [
        (26, 57),
        (16, 44),
        (18, 21),
        (42, 5.5),
        (66, 11.5),
        (71, 21),
        (58, 22),
        (50, 33),
        (38, 35),
        (31, 45),
    ]
    pen.shape(curve(*hair), colours.outline)
    pen.shape(
        curve((44, 43), (39, 39), (35.5, 44), (38, 52), (42, 55), (44, 51)),
        colours.skin,
        colours.outline,
    )
    _crease(pen, (42, 59), (45, 71), (54, 78), (62, 81))
    _crease(pen, (74.5, 65), (68, 65))
    _crease(pen, (64, 35), (68, 33.8), (72, 34.6))
    pen.disc(68, 40, 1.5, colours.outline)


def _cheek(pen: Pen) -> None:
    _profile(pen)
    _muscle(pen, (56, 46), (49, 75), 6.5)
    _bone(pen, (33.5, 59), "bone", (17, 67))


def _microphone(pen: Pen) -> None:
    _profile(pen)
    pen.line([(40, 46), (42, 6)], colours.accent, 3)
    pen.line([(40, 48), (54, 65), (72, 70), (82, 68)], colours.accent, 1.8)
    pen.disc(40, 47, 8, colours.accent)
    pen.disc(84, 67, 4, colours.accent)


def _cap(pen: Pen) -> None:
    _profile(pen)
    pen.line([(18, 35), (73, 25)], colours.accent, 5)
    pen.box(QRectF(44, 22, 14, 13), "#30363f", colours.card, 2)


def _neck(pen: Pen, turn: float = 0) -> None:
    """As in a mirror: `turn` is -1 for the player's left."""
    left = [(-4, 104), (-4, 104), (2, 90), (24, 82), (33, 73), (35, 50), (40, 36)]
    body = curve(*left, *((100 - x, y) for x, y in reversed(left)))
    pen.shape(body, colours.skin, colours.outline)
    for side in (-1, 1):
        _muscle(pen, (50 + 15 * side, 52), (50 + 4 * side, 88), 4.6)
        _crease(pen, (50 + 5 * side, 91), (50 + 18 * side, 89), (50 + 33 * side, 90))
        _skin(pen, limb((50 + 20 * side - 2 * turn, 29, 3), (50 + 19 * side - 2 * turn, 35, 2.4)))
    _electrode(pen, (72, 89), "#30363f")
    x = 50 + 11 * turn
    head = curve(
        (50, 4),
        (67, 11),
        (70, 29),
        (65 + 3 * turn, 47),
        (50 + 7 * turn, 57),
        (35 + 3 * turn, 47),
        (30, 29),
        (33, 11),
    )
    pen.shape(head, colours.skin, colours.outline)
    hair = curve((50, 2.5), (68, 10), (70.5, 26), (64, 17), (x, 14), (36, 17), (29.5, 26), (32, 10))
    pen.shape(hair, colours.outline)
    for side in (-1, 1):
        pen.disc(x + side * (8 - 2.5 * abs(turn)), 28, 1.5, colours.outline)
    _crease(pen, (x, 31), (x + 1.5 + 3.5 * turn, 38), (x - 1, 39.5))
    _crease(pen, (x - 5 - turn, 45), (x - turn, 46.5), (x + 5 - turn, 45))
    if turn:
        way = math.copysign(1, turn)
        arrow(pen, colours.good, (50 + 26 * way, 38), (50 + 34 * way, 37), (50 + 42 * way, 33))


SCENES: dict[str, Callable[[Pen], None]] = {
    "forearm": _forearm,
    "band": _band,
    "cheek": _cheek,
    "neck": _neck,
    "upper arm": _upper_arm,
    "thigh": _thigh,
    "microphone": _microphone,
    "cap": _cap,
    "anywhere": _anywhere,
}


class BodyPicture(Drawing):
    """A site's sensor; or, with a cue, the movement that is asked of that part of the body."""

    def __init__(
        self, site: str = "", cue: str = "", ems_high: float = 10, fills: bool = False
    ) -> None:
        super().__init__("Drawing", 100, 100, ems_high, fills)
        self.pose(site, cue)

    def pose(self, site: str, cue: str, share: float = 1) -> None:
        """`share` is how much of the movement has been made."""
        self.site, self._scene = site, SCENES.get(site)
        if cue and site in ("band", "forearm"):
            shown = cue if site == "band" else "fist"
            self._scene = partial(draw_hand, cue=shown, share=share, band=site == "band")
        elif cue and site == "neck":
            self._scene = partial(_neck, turn=share * {"left": -1, "right": 1}.get(cue, 0))
        elif cue and site == "anywhere":
            self._scene, cue = partial(_tensing, share=share), "a tense muscle"
        self.setAccessibleName(f"Drawing: {(cue if share else REST) or site}")
        self.setAccessibleDescription("" if cue else SITES.get(site, ""))
        self.update()

    def draw(self, pen: Pen) -> None:
        pen.painter.setClipRect(QRectF(0, 0, 100, 100))
        if self._scene:
            self._scene(pen)


def illustrated(site: str, *parts: QWidget) -> QWidget:
    """The drawing of a site, with these parts beside it."""
    made, words = QWidget(), Column(*parts)
    words.box.above = 0.5
    box = QHBoxLayout(made)
    box.setContentsMargins(0, 0, 0, 0)
    box.setSpacing(em())
    if site:
        picture = BodyPicture(site)
        picture.setMaximumWidth(10 * em())
        box.addWidget(picture, 2)
    box.addWidget(words, 3)
    return made

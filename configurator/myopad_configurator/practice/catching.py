"""Catch an apple that falls every two seconds, as in Muguro and others' study."""

from dataclasses import dataclass, field

from PySide6.QtCore import QRectF

from myopad_configurator.arithmetic import clamp
from myopad_configurator.practice.controls import Controls
from myopad_configurator.practice.game import HEIGHT, WIDTH, Game
from myopad_configurator.theme import colours, tint
from myopad_configurator.widgets.drawing import Pen

APPLES, EVERY, FALL_SECONDS = 20, 2.0, 3.0
SPEED, HALF_BASKET, RIM = 70, 13, HEIGHT - 14


@dataclass
class Catching(Game):
    basket: float = WIDTH / 2
    apples: list[float] = field(default_factory=list)  # where each one falls

    @property
    def over(self) -> bool:
        return self.tries == APPLES

    @property
    def score(self) -> float:
        return 100 * (self.tries - self.misses) / max(self.tries, 1)

    def play(self, dt: float, controls: Controls) -> None:
        self.basket = clamp(self.basket + SPEED * controls.x * dt, HALF_BASKET, WIDTH - HALF_BASKET)
        while len(self.apples) < min(APPLES, self.t / EVERY):
            self.apples.append(self.dice.uniform(20, WIDTH - 20))
        if self.tries < len(self.apples) and self._height(self.tries) >= RIM:
            self.misses += abs(self.apples[self.tries] - self.basket) > HALF_BASKET + 2
            self.tries += 1

    def draw(self, pen: Pen) -> None:
        pen.box(QRectF(0, HEIGHT - 5, WIDTH, 5), tint(colours.good, 110))
        for number, x in list(enumerate(self.apples))[self.tries :]:
            y = self._height(number)
            pen.disc(x, y, 3.5, colours.poor)
            pen.line([(x, y - 3), (x + 2, y - 5)], colours.good, 1.2)
        pen.box(
            QRectF(self.basket - HALF_BASKET + 2, RIM, 2 * HALF_BASKET - 4, 9),
            colours.fair,
            radius=3,
        )
        pen.line(
            [(self.basket - HALF_BASKET, RIM), (self.basket + HALF_BASKET, RIM)], colours.fair, 2.5
        )

    def _height(self, number: int) -> float:
        return RIM * (self.t - number * EVERY) / FALL_SECONDS

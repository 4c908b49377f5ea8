"""From the computer to a console: a USB-serial adapter, two wires, and a Pico seen from above."""

from PySide6.QtCore import QRectF

from myopad_configurator.theme import colours
from myopad_configurator.widgets.drawing import Drawing, Pen

WIDTH, HEIGHT = 200, 100
PICO = QRectF(128, 34, 40, 64)
PINS, FIRST_PIN, PITCH = 20, 37.5, 3.0
SIGNAL, GROUND = 7, 8  # GPIO5, and the ground beside it
BOARD, ON_BOARD, METAL = "#1d7a4a", "#ffffff", "#c9cdd3"
TEXT = 6.2


def _pin_y(number: int) -> float:
    return FIRST_PIN + PITCH * (number - 1)


class WiringPicture(Drawing):
    def __init__(self) -> None:
        super().__init__("Picture of the wiring", WIDTH, HEIGHT, 17)
        self.setAccessibleDescription(
            "The adapter's TX goes to pin 7 of the Pico, and its GND to pin 8. "
            "The adapter is plugged into the computer, and the Pico into the console."
        )
        self.socket = ""  # where the Pico's cable goes

    def draw(self, pen: Pen) -> None:
        self._machine(pen, QRectF(1, 1, 62, 15), "This computer", 32, 44)
        self._machine(pen, QRectF(97, 1, 102, 15), self.socket, PICO.center().x(), PICO.top())
        pen.box(QRectF(1, 44, 62, 36), colours.card, colours.text, 2)
        pen.text(22, 58, "USB-serial", colours.text, TEXT)
        pen.text(22, 66, "adapter", colours.text, TEXT)
        self._pico(pen)
        self._wire(pen, "TX", 51, SIGNAL, "Pin 7 (GP5)", colours.accent, -5)
        self._wire(pen, "GND", 73, GROUND, "Pin 8 (GND)", colours.text, 5.5)

    def _machine(self, pen: Pen, area: QRectF, name: str, cable_x: float, down_to: float) -> None:
        pen.line([(cable_x, area.bottom()), (cable_x, down_to)], colours.faint, 2)
        pen.text(cable_x + 10, 24, "USB", colours.faint, TEXT)
        pen.box(area, colours.wash, colours.text, 2)
        pen.text(area.center().x(), area.center().y(), name, colours.text, TEXT, area.width() - 5)

    def _pico(self, pen: Pen) -> None:
        middle = PICO.center().x()
        pen.box(PICO, BOARD, None, 2)
        pen.box(QRectF(middle - 6, PICO.top() - 2, 12, 8), METAL, None, 1)
        for number in range(1, PINS + 1):
            for x in (PICO.left() + 2.5, PICO.right() - 2.5):
                pen.disc(x, _pin_y(number), 1, METAL)
        pen.text(PICO.left() - 9, _pin_y(1) - 1, "Pin 1", colours.faint, TEXT)
        pen.text(middle, 76, "Pico", ON_BOARD, TEXT)
        pen.text(184, 62, "Seen", colours.faint, TEXT)
        pen.text(184, 69, "from", colours.faint, TEXT)
        pen.text(184, 76, "above", colours.faint, TEXT)

    def _wire(
        self, pen: Pen, name: str, y: float, pin: int, to: str, colour: str, below: float
    ) -> None:
        end = PICO.left() + 2.5, _pin_y(pin)
        pen.line([(63, y), (112, y), (120, end[1]), end], colour, 1.3)
        pen.disc(63, y, 1.6, colour)
        pen.disc(*end, 1.4, colour, ON_BOARD)
        pen.text(53, y, name, colour, TEXT)
        pen.text(90, y + below, to, colour, TEXT)

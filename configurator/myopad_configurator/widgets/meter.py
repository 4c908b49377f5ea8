"""One input's level, with thresholds that can be dragged or typed."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QRectF, QSize
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from myopad.api.tray.signals import HIGHEST_THRESHOLD, LOWEST_THRESHOLD
from myopad.service.control.messages import Meter
from myopad_configurator.arithmetic import clamp
from myopad_configurator.theme import colours, em, tint
from myopad_configurator.widgets.basics import Column, Row, Stepper, button, label
from myopad_configurator.widgets.drawing import Pen

FULL = HIGHEST_THRESHOLD
NAMES = {"press": "Press above", "release": "Let go below", "strong": "Hard above"}
STEADYING = "Holds through dips this brief, as in a tremor. Quick taps need the lowest value."

Tune = Callable[[str, float], object]


class Bar(QWidget):
    def __init__(self, name: str, tune: Tune | None) -> None:
        super().__init__()
        self.setAccessibleName(f"Level of {name}")
        self.meter, self.active = Meter(0), False
        self._tune = tune
        self._dragged: tuple[str, float] | None = None

    def show_meter(self, meter: Meter, active: bool) -> None:
        self.meter, self.active = meter, active
        self.update()

    def minimumSizeHint(self) -> QSize:
        return QSize(4 * em(), round(1.8 * em()))

    def paintEvent(self, event: QPaintEvent) -> None:
        width, height = self.width(), self.height()
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            pen, track = Pen(painter), QRectF(0, height / 5, width, height * 0.6)
            pen.box(track, tint(colours.line, 120), radius=4)
            track.setWidth(width * clamp(self.meter.level / FULL, 0, 1))
            pen.box(track, colours.good if self.active else colours.accent, radius=4)
            for name, value in (
                self.meter.thresholds | dict(filter(None, [self._dragged]))
            ).items():
                x, colour = (
                    width * value / FULL,
                    colours.faint if name == "release" else colours.text,
                )
                pen.line([(x, 4), (x, height - 2)], colour, 2)
                pen.disc(x, 5, 5, colour)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        thresholds, value = self.meter.thresholds, self._value(event)
        if self._tune and thresholds:
            self._dragged = min(thresholds, key=lambda name: abs(thresholds[name] - value)), value

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._dragged:
            self._dragged = self._dragged[0], self._value(event)
            self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._tune and self._dragged:
            self._tune(self._dragged[0], self._value(event))
        self._dragged = None

    def _value(self, event: QMouseEvent) -> float:
        return round(clamp(event.position().x() / self.width() * FULL, LOWEST_THRESHOLD, FULL), 2)


class InputMeter(Column):
    def __init__(
        self, name: str, meter: Meter, tune: Tune | None, untune: Callable[[], object]
    ) -> None:
        self.bar = Bar(name, tune)
        super().__init__(label(name), self.bar)
        self.box.setSpacing(4)
        self._steppers: dict[str, Stepper] = {}
        for key, value in meter.thresholds.items() if tune else ():
            typed = partial(lambda key, percent: tune and tune(key, percent / 100), key)
            bounds = 100 * LOWEST_THRESHOLD, 100 * FULL
            self._steppers[key] = Stepper(
                f"{name}: {NAMES[key]}", 100 * value, bounds, 2, typed, "%"
            )
            self._add_setting(NAMES[key], self._steppers[key])
        self._steadying: Stepper | None = None
        if tune and "release" in self._steppers:
            self._steadying = Stepper(
                f"{name}: Steadying",
                1000 * LOWEST_THRESHOLD,
                (1000 * LOWEST_THRESHOLD, 1000 * FULL),
                40,
                lambda ms: tune("steady", ms / 1000),
                " ms",
            )
            self._steadying.setToolTip(STEADYING)
            self._add_setting("Steadying", self._steadying)
        if self._steppers:
            self.add(Row(button("As measured", untune, name=f"{name}: as measured")))

    def _add_setting(self, words: str, stepper: Stepper) -> None:
        caption = label(words, "faint")
        caption.setMinimumWidth(7 * em())
        self.add(Row(caption, stepper))

    def show_steadying(self, seconds: float) -> None:
        if self._steadying:
            self._steadying.show_value(1000 * seconds)

    def show_meter(self, meter: Meter, active: bool) -> None:
        if meter.thresholds != self.bar.meter.thresholds:
            for key, stepper in self._steppers.items():
                stepper.show_value(100 * meter.thresholds.get(key, 0))
        self.bar.show_meter(meter, active)

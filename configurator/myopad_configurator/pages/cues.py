"""A calibration under way: what to do now, for how long, and what comes next. It needs no click."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPen
from PySide6.QtWidgets import QHBoxLayout, QProgressBar

from myopad.api.tray.computer import Sounds
from myopad.api.tray.profiles import scheme_from
from myopad.api.tray.signals import REST
from myopad.service.control import messages as m
from myopad.service.control.messages import Progress
from myopad_configurator.history import Histories
from myopad_configurator.link import Link
from myopad_configurator.movements import site_of
from myopad_configurator.pages.page import Page
from myopad_configurator.pictures.body import BodyPicture
from myopad_configurator.preferences import Preferences
from myopad_configurator.problem_words import for_carer
from myopad_configurator.theme import colours, tint
from myopad_configurator.widgets.basics import Card, button, label
from myopad_configurator.widgets.drawing import Drawing, Pen

GLIDE = 0.3  # seconds for the drawing to make a movement


class Countdown(Drawing):
    def __init__(self) -> None:
        super().__init__("Countdown", 100, 100, 5, fills=True)
        self.progress: Progress | None = None

    def draw(self, pen: Pen) -> None:
        if not self.progress:
            return
        step, left = self.progress.step, self.progress.step_left
        colour = colours.accent if step.cue == REST else colours.good
        pen.disc(50, 50, 40, tint(colour, 20 if step.cue == REST else 60))
        pen.painter.setPen(QPen(QColor(colour), 5, Qt.PenStyle.SolidLine, Qt.PenCapStyle.RoundCap))
        pen.painter.drawArc(QRectF(10, 10, 80, 80), 90 * 16, round(360 * 16 * left / step.seconds))
        pen.text(50, 50, str(math.ceil(left)), colours.text, 34)


class EffortMeter(Drawing):
    def __init__(self) -> None:
        super().__init__("Effort", 50, 100, 5, fills=True)
        self.level, self.wanted = 0.0, False

    def draw(self, pen: Pen) -> None:
        pen.box(QRectF(13, 6, 24, 76), tint(colours.line, 110), radius=3)
        height, colour = 2 + 74 * self.level, colours.good if self.wanted else colours.accent
        pen.box(QRectF(13, 82 - height, 24, height), colour, radius=min(3, height / 2))
        pen.text(25, 91, "Effort", colours.text, 10)


class CuePage(Page):
    views = samples = True

    def __init__(self, link: Link, preferences: Preferences) -> None:
        super().__init__("Calibrating", link)
        self._preferences, self._number = preferences, -1
        self._sounds, self._histories = Sounds(), Histories(5)
        self._sites: dict[str, str] = {}  # by cue
        self._wording: Sequence[str] = ()
        self._prompt, self._next = label(style="huge"), label(style="heading")
        self._picture, self._countdown = BodyPicture(ems_high=5, fills=True), Countdown()
        self.meter, self._bar = EffortMeter(), QProgressBar()
        for words in (self._prompt, self._next):
            words.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._bar.setAccessibleName("Progress of the calibration")
        self._bar.setTextVisible(False)
        card, middle = Card("", self._prompt), QHBoxLayout()
        for part, share in ((self._countdown, 2), (self._picture, 4), (self.meter, 2)):
            middle.addWidget(part, share)
        card.box.addLayout(middle, 1)
        card.add(self._next, self._bar)
        self.body.box.addWidget(card, 1)
        self.heading.hide()
        self.offer(button("Cancel", lambda: link.ask(m.CancelCalibration()), icon="x"))

    def begin(self, inputs: Mapping[str, dict[str, Any]], wording: Sequence[str]) -> None:
        """`wording` is said for the first efforts in turn, in place of the daemon's prompts."""
        self._histories.clear()
        self._wording = wording
        self._sites = {
            cue.name: site_of(name, table)
            for name, table in inputs.items()
            for cue in scheme_from(table).cues(name)
        }

    def on_view(self, view: m.View) -> None:
        self._histories.take(view.chunks)
        self.meter.level = self._histories.effort()
        self.meter.update()

    def on_status(self, status: m.Status) -> None:
        if not (progress := status.calibrating):
            return
        step, upcoming = progress.step, progress.upcoming
        resting = step.cue == REST
        if progress.number != self._number and self._preferences.now.cue_sounds:
            self._sounds.play("rest" if resting else "cue")
        self._number = progress.number
        problems = [sensor.problem for sensor in status.sensors.values() if sensor.problem]
        said = next(iter(self._wording[progress.number // 2 :]), "")  # efforts and rests alternate
        after = f"Next: {(resting and said) or upcoming.prompt}" if upcoming else "Nearly done"
        self._prompt.setText(step.prompt if resting else said or step.prompt)
        self._next.setText(for_carer(problems[0]) if problems else after)
        self._bar.setValue(round(100 * progress.elapsed / progress.total))
        cue = upcoming.cue if resting and upcoming else step.cue
        made = 0 if resting else min(1, (step.seconds - progress.step_left) / GLIDE)
        self._picture.pose(self._sites.get(cue, self._picture.site), cue, made)
        self._countdown.progress, self.meter.wanted = progress, not resting
        self._countdown.update()

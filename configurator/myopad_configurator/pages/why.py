"""The last 30 seconds, frozen: the signal, what was decoded from it, and what the game was sent."""

import contextlib
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import filterfalse, islice
from pathlib import Path

import numpy as np

from myopad.api.tray.profiles import CONTROLS, Motion
from myopad.api.tray.signals import KEPT_SECONDS
from myopad.errors import UserError
from myopad.profiles.words import WAYS, effort_name
from myopad.service.control import messages as m
from myopad_configurator.history import History
from myopad_configurator.link import Link
from myopad_configurator.movements import is_a_level, sensed
from myopad_configurator.pages.page import Page
from myopad_configurator.recorder import Recorder, recording_name
from myopad_configurator.theme import colours
from myopad_configurator.widgets.basics import Card, Row, button, choose_file, label
from myopad_configurator.widgets.signals import Plot
from myopad_configurator.words import control_label

LISTED = 6
AT_ONCE = 0.005  # seconds


class WhyPage(Page):
    def __init__(self, link: Link) -> None:
        super().__init__("Why did that fire?", link)
        self._view: m.View | None = None
        self._taken: list[m.Taken] = []
        self._plot, self._story = Plot("The last 30 seconds", 15), label()
        self._save = save = button(
            "Save as a recording…",
            lambda: choose_file(self, "Save the recording", self.save, recording_name()),
        )
        key = label(
            "Seconds ago. Blue: the signal, amber what myopad read in it, green what the game got.",
            "faint",
        )
        self.add(
            Card("", Row(button("Look again", self.refresh, main=True), save), self._plot, key),
            Card("Latest presses", self._story),
        )

    def refresh(self) -> None:
        def look_at_controllers(view: m.View) -> None:
            show = partial(self._show, view)
            self.link.ask(m.LookAtControllers(0, view.cursor), show, lambda _: show([]))

        self.link.ask(m.Look(0), look_at_controllers)

    def save(self, path: Path) -> None:
        try:
            with contextlib.closing(Recorder(path)) as recorder:
                recorder.take(self._taken)
                recorder.write(self._view.chunks if self._view else [])
        except UserError as error:
            self.link.said.emit(str(error))

    def _show(self, view: m.View, taken: list[m.Taken]) -> None:
        self._view, self._taken = view, taken
        self._save.setVisible(bool(view.chunks))
        lanes: list[tuple[str, str, Iterable[float], Iterable[float]]] = []
        for sensor, last in {chunk.sensor: chunk for chunk in view.chunks}.items():
            history = History(last.layout, KEPT_SECONDS)
            mine = (c for c in view.chunks if (c.sensor, c.layout) == (sensor, last.layout))
            history.add(np.concatenate([chunk.block().samples for chunk in mine]))
            times, table = history.outline(1200)
            lanes += [
                (name, colours.accent, times + last.t - view.t, values)
                for name, values in zip(last.layout.names, table.T, strict=True)
            ]
        muscles = sensed(self.link.status) if view.chunks else {}
        for intent in filterfalse(is_a_level, view.intents):
            changes = [(t, values.get(intent, 0)) for t, values in view.changes]
            if intent.partition(".")[0] in muscles or any(value for _, value in changes):
                lanes.append((effort_name([intent]), colours.fair, *_steps(changes, view.t)))
        for control in dict.fromkeys(event.control for event in view.events):
            changes = [(event.t, event.value) for event in view.events if event.control == control]
            lanes.append((control_label(control), colours.good, *_steps(changes, view.t)))
        self._plot.begin([lane[0] for lane in lanes])
        self._plot.plot.setXRange(-KEPT_SECONDS, 0, padding=0.01)
        for n, (_, colour, xs, ys) in enumerate(lanes):
            self._plot.curve(colour).setData(np.array(xs), np.array(ys) - n)
        self._story.setText(
            "\n".join(islice(_story(view, taken), LISTED)) or "Nothing was pressed."
        )


def _steps(changes: list[tuple[float, float]], now: float) -> tuple[list[float], list[float]]:
    times = np.array([now - KEPT_SECONDS, *(t for t, _ in changes), now]).repeat(2)[1:-1] - now
    values = np.clip([0, *(value for _, value in changes)], -1, 1).repeat(2)
    return times.tolist(), (0.42 * values).tolist()


def _way(intent: str, value: float) -> str:
    name, _, axis = intent.rpartition(".")
    return effort_name([f"{name}.{WAYS[axis][value > 0]}" if name and axis in WAYS else intent])


def _passed_on(event: m.Event, taken: list[m.Taken]) -> str | None:
    """Whose controller gave this very press."""
    for each in taken:
        if each.control == event.control and each.value and abs(each.t - event.t) < AT_ONCE:
            return "the helper's" if each.helper else "the player's"
    return None


def _story(view: m.View, taken: list[m.Taken]) -> Iterator[str]:
    for event in reversed(view.events):
        if event.value and CONTROLS[event.control] is Motion.BUTTON:
            near = (values for t, values in view.changes if event.t - 0.8 <= t <= event.t + 0.3)
            causes = dict.fromkeys(
                _way(intent, value)
                for values in near
                for intent, value in values.items()
                if abs(value) > 0.3 and not is_a_level(intent)
            )
            whose, after = _passed_on(event, taken), ", ".join(causes) or "an earlier effort"
            cause = f"from {whose} controller" if whose else f"after {after}"
            yield f"{view.t - event.t:.1f} s ago: {control_label(event.control)}, {cause}."

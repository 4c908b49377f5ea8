"""Each input's verdict, redoing one or all, and going back to an earlier calibration."""

import contextlib
from datetime import datetime
from functools import partial

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QWidget

from myopad.profiles.words import movement_name
from myopad.service.control import messages as m
from myopad_configurator.games.unused import Unused
from myopad_configurator.link import Link
from myopad_configurator.movements import Calibrate, can_calibrate, has_room_for_own, is_own, sensed
from myopad_configurator.own.panel import OwnPanel
from myopad_configurator.pages.page import Page
from myopad_configurator.preferences import Preferences
from myopad_configurator.widgets.basics import (
    Card,
    Choice,
    Column,
    Row,
    Stepper,
    button,
    field,
    label,
)
from myopad_configurator.widgets.verdict import verdict_card

NEEDLESS = (
    "No muscle is in use, and a controller needs no calibration. To add a muscle, choose Set up."
)


class CalibrationPage(Page):
    views = True

    def __init__(self, link: Link, preferences: Preferences, calibrate: Calibrate) -> None:
        super().__init__("Calibration", link)
        self._calibrate, self._preferences = calibrate, preferences
        self._refusals: dict[str, str] = {}
        self._inputs, self._history = Column(), Card()
        self._pace = pace = Stepper(
            "Time between efforts",
            preferences.now.pace,
            (1, 4),
            0.5,
            lambda pace: preferences.set_pace(link.player, pace),
            " ×",
        )
        actions = Row(
            button("Calibrate this profile", lambda: calibrate(m.Calibrate()), main=True),
            button("Refresh (15 s)", lambda: calibrate(m.Calibrate(refresh=True))),
        )
        hint = label("A refresh is enough when the electrodes have only been put back on.", "faint")
        self._start = Card("", actions, hint, field("Time between efforts", pace))
        self._needless = Card("", label(NEEDLESS))
        self._needless.hide()
        self._own, self._unused = OwnPanel(link, calibrate), Unused(link, self.refresh)
        self._own.box.insertWidget(1, self._unused)
        self._offered: object = None
        self._own.changed.connect(self._follow_own)
        self._own.spoke.connect(
            lambda: QTimer.singleShot(0, self, partial(self.scroll_to, self._own.news))
        )
        self.add(self._start, self._needless, self._inputs, self._own, self._history)

    def refresh(self) -> None:
        self._pace.show_value(self._preferences.pace_of(self.link.player))
        self._own.load()
        if self.link.status:
            self.on_status(self.link.status)

    def on_status(self, status: m.Status) -> None:
        self._start.setVisible(can_calibrate(status))
        self._needless.setVisible(not can_calibrate(status))
        room = has_room_for_own(status.sensors.values())
        if self._offered != (now := (room, bool(self._own.playable))):
            self._offered = now
            self.offer(*self._own.ways_on(main=False) if room else ())

    def on_player(self) -> None:
        self._refusals = {}
        super().on_player()

    def calibrated(self, outcome: m.Outcome) -> None:
        self._refusals = outcome.refusals
        self._own.calibrated(outcome)

    def _follow_own(self) -> None:
        def show(status: m.Status) -> None:
            self.link.ask(m.GetFits(), partial(self._list, status))
            self._unused.load(status) if self._own.known else self._unused.hide()

        if self.isVisible():
            self.link.ask(m.GetStatus(), show)

    def _list(self, status: m.Status, fits: m.Fits) -> None:
        in_use = sensed(status) if can_calibrate(status) else {}
        cards: list[QWidget] = []
        for name in dict.fromkeys([*in_use, *fits.current, *self._refusals]):
            fit, used = fits.current.get(name), in_use.get(name)
            quality = used.quality if used else fit.quality if fit else None
            table = used.options if used else fit.options if fit else None
            if name in self._own.known or (table and is_own(table) and table.get("player", 1) == 1):
                continue
            thorough = {key: value for key, value in (table or {}).items() if key != "tries"}
            redo = button(
                "Redo this one",
                partial(self._calibrate, m.Calibrate({name: thorough})),
                name=f"Redo {movement_name(name)}",
            )
            cards.append(
                verdict_card(
                    name, table, quality, self._refusals.get(name), *([Row(redo)] if table else [])
                )
            )
        self._inputs.fill(*cards)
        options = {past.key: _summary(past) for past in fits.history if past.inputs}
        earlier = Choice("Earlier calibration", lambda _: None, options, next(iter(options), None))
        restore = button(
            "Restore it",
            lambda: self.link.ask(
                m.RestoreFits(earlier.values[earlier.currentIndex()]), lambda _: self.refresh()
            ),
        )
        self._history.fill(label("Earlier calibrations", "heading"), earlier, Row(restore))
        self._history.setVisible(bool(options))


def _summary(past: m.Past) -> str:
    made = max(fit.made for fit in past.inputs.values())
    with contextlib.suppress(ValueError):
        made = f"{datetime.fromisoformat(made).astimezone():%d %b %Y, %H:%M}"
    return f"{made}: " + ", ".join(
        f"{movement_name(n)} {f.quality.verdict}" for n, f in past.inputs.items()
    )

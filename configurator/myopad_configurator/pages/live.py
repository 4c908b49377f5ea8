"""Signals, levels and the pad, as they happen."""

from functools import partial
from pathlib import Path

from myopad.errors import UserError
from myopad.profiles.words import movement_name
from myopad.service.control import messages as m
from myopad_configurator.link import Link
from myopad_configurator.movements import can_calibrate
from myopad_configurator.pages.page import Page
from myopad_configurator.recorder import Recorder, recording_name
from myopad_configurator.widgets.basics import Card, Column, Row, button, choose_file, label
from myopad_configurator.widgets.game_view import GameView
from myopad_configurator.widgets.layouts import Beside
from myopad_configurator.widgets.meter import InputMeter
from myopad_configurator.widgets.signals import Contacts, SignalPlot


class LivePage(Page):
    views = samples = True

    def __init__(self, link: Link) -> None:
        super().__init__("Live view", link)
        self.plot, self._contacts, self._game = SignalPlot(5, 8), Contacts(), GameView()
        self._levels = Column()
        self._meters: dict[str, InputMeter] = {}
        self._shape: object = None
        self._recorder: Recorder | None = None
        self._record = button(
            "Record…", self._toggle_recording, name="Start or stop recording", icon="circle-dot"
        )
        self._signals = Card("Signals", self.plot, self._contacts, Row(self._record))
        self._effort = Card("Effort", self._levels)
        right = Column(self._effort, Card("What the game sees", self._game))
        self.body.box.addWidget(Beside(self._signals, right, (5, 4)), 1)
        link.view_came.connect(self._keep)
        link.taken_came.connect(lambda taken: self._recorder and self._recorder.take(taken))

    def refresh(self) -> None:
        self.link.ask(m.Look(0), lambda view: self.plot.restart(view.chunks))
        self._ask_steadying()
        if self.link.status:
            self.on_status(self.link.status)
            self._game.follow_profile(self.link, self.link.status.profile)

    def on_status(self, status: m.Status) -> None:
        self._signals.setVisible(bool(status.sensors or self._recorder))
        self._effort.setVisible(can_calibrate(status))

    def on_view(self, view: m.View) -> None:
        self.plot.take(view.chunks)
        self._contacts.check(self.plot, self.link.status.faults if self.link.status else {})
        self._game.show_held(view.held)
        if (
            shape := [(name, *meter.thresholds) for name, meter in view.meters.items()]
        ) != self._shape:
            self._shape = shape
            self._meters = {
                name: InputMeter(
                    movement_name(name),
                    meter,
                    None if self.link.read_only else partial(self._tune, name),
                    partial(self.link.ask, m.Untune(name), self._ask_steadying),
                )
                for name, meter in view.meters.items()
            }
            self._levels.fill(
                *(self._meters.values() or [label("Nothing is calibrated yet.", "faint")])
            )
            self._ask_steadying()
        for name, meter in view.meters.items():
            active = any(
                value for intent, value in view.intents.items() if intent.split(".")[0] == name
            )
            self._meters[name].show_meter(meter, active)

    def record_to(self, path: Path | None) -> None:
        if self._recorder:
            self._recorder.close()
        self._recorder = Recorder(path) if path else None
        self._record.setText("Stop recording" if path else "Record…")
        self.link.want_views(self._record, bool(path), samples=True, taken=True)

    def _ask_steadying(self, _: object = None) -> None:
        def show(seconds: dict[str, float]) -> None:
            for name in seconds.keys() & self._meters.keys():
                self._meters[name].show_steadying(seconds[name])

        self.link.ask(m.GetSteadying(), show, lambda _: None)

    def _tune(self, name: str, threshold: str, value: float) -> None:
        self.link.ask(m.Tune(name, {threshold: value}))

    def _toggle_recording(self) -> None:
        if self._recorder:
            self.record_to(None)
        else:
            choose_file(self, "Record to", self.record_to, recording_name())

    def _keep(self, view: m.View) -> None:
        try:
            if self._recorder:
                self._recorder.write(view.chunks)
        except UserError as error:
            self.link.said.emit(str(error))
            self.record_to(None)

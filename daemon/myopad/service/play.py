"""The live path: the thread of each sensor or controller runs the engine, under one lock."""

import logging
import threading
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from time import monotonic, sleep

from msgspec.structs import replace

from myopad.bindings.notices import Chime
from myopad.bindings.schedule import NEVER
from myopad.controllers.base import Kind
from myopad.controllers.hub import Hub
from myopad.controllers.taken import PLUGGED, Taken
from myopad.controllers.worked import Worked
from myopad.engine.commands import Command, Load, Lose, Notice, Recalibrate, Release, Result
from myopad.engine.core import TICK, Engine
from myopad.outputs.controls import CONTROLS, PADS, Event, Motion, device_of, releasing_order
from myopad.outputs.output import Output
from myopad.outputs.sounds import Sounds
from myopad.samples import Block, Layout, silence_limit
from myopad.sensors.base import SensorStatus, Source, State
from myopad.sensors.sensor import Sensor
from myopad.service.scope import Scope, Signal, after_a_silence

log = logging.getLogger(__name__)

Tap = Callable[[str, Layout, Block], Block]


class Play:
    def __init__(self, engine: Engine, output: Output, on_notice: Callable[[Notice], None]) -> None:
        self.lock = threading.RLock()
        self.engine, self.output = engine, output
        self.hub, self.worked = Hub(self._on_taken, self._stands_in_for), Worked({})
        output.on_rumble = self.hub.rumble
        self.scope = Scope()
        self.sensors: dict[str, Sensor] = {}
        self.tap: Tap | None = None  # sees each block first, during a calibration
        self.pads_only = False  # keeps the simulator from typing and clicking
        self.shielded = False  # myopad's own window has the focus
        self.clicked_at = -NEVER  # when the muscles last clicked in it
        self.ended = threading.Event()
        self._on_notice = on_notice
        self._sources: dict[str, Source] = {}
        self.heard: dict[str, float] = {}  # when each streaming sensor last was
        self._sounds = Sounds()
        self._silent: dict[str, float] = {}  # when each of the others last was
        self._ticking, self._timed_at = False, monotonic()  # when the engine was last told the time
        self._kept_back: set[str] = set()  # held controls that the desktop was not sent

    def obey(self, *commands: Command) -> None:
        with self.lock:
            result = self.engine.obey(*commands)
            self.plug_in()
            self._emit(result)

    def plug_in(self) -> None:
        """Ask for the profile's devices, once something can drive them."""
        profile, ticks = self.engine.profile, self.hub.wanted.items()
        devices = set() if self.engine.decoding.idle else profile.devices
        devices.update(self.output.always)
        for tick, pad in ticks:
            typing = tick.kind is Kind.KEYBOARD or profile.pad_as_keys
            devices.add("key" if typing else pad)
        self.output.need([name for name in devices if name in PADS or not self.pads_only])

    def connect(self, sources: Mapping[str, Source], rates: Mapping[str, float | None]) -> None:
        """Make these the sensors, leaving alone any that has not changed."""
        for name in [name for name in self.sensors if not self.reads(name, sources.get(name))]:
            with self.lock:
                sensor = self.sensors.pop(name)
                del self._sources[name]
                self.heard.pop(name, None)
                self._silent.pop(name, None)
                self.obey(Lose(name))
            sensor.stop()  # outside the lock, which its thread may be waiting for
        for name, source in sources.items():
            if name not in self.sensors:
                on_block = partial(self._on_block, name, source)
                sensor = Sensor(
                    source, on_block, partial(self._on_status, name, source), rates[name]
                )
                with self.lock:
                    self.sensors[name], self._sources[name] = sensor, source
                sensor.start()

    def reads(self, name: str, source: Source | None) -> bool:
        """Whether that sensor is open already, perhaps from before its identity was known."""
        opened = self._sources.get(name)
        if opened is None:
            return False
        return source in (opened, replace(opened, identity=self.sensors[name].status.identity))

    def use_output(self, output: Output) -> None:
        with self.lock:
            self.obey(Release())
            self.output.close()
            self.output, output.on_rumble = output, self.hub.rumble

    def shield_window(self, shielded: bool) -> None:
        """Keys would press its buttons, and so would the clicks of a player who cannot aim them."""
        with self.lock:
            shielded = shielded and self.output.virtual
            if shielded != self.shielded:
                self.shielded, now = shielded, self.engine.now
                held = set(filter(self._keeps_back, self.engine.ledger.held)) - self._kept_back
                self.output.send([Event(now, control, 0) for control in releasing_order(held)])
                self._kept_back |= held

    def perform(self, cue: str | None, effort: float = 1.0) -> None:
        for sensor in list(self.sensors.values()):
            sensor.perform(cue, effort)

    def layouts(self) -> dict[str, Layout]:
        """What each sensor is giving now."""
        return {name: each.layout for name, each in dict(self.engine.decoding.streams).items()}

    def stalled(self, seconds: float) -> list[str]:
        """Sensors that claim to stream, but whose thread has brought nothing for this long."""
        with self.lock:
            return [
                name
                for name, heard in self.heard.items()
                if (layout := self.sensors[name].status.layout)
                and monotonic() - heard > seconds + silence_limit(layout.rate)
            ]

    def close(self) -> None:
        self.connect({}, {})
        self.hub.use({})
        self.obey(Release())
        self.output.close()
        self._sounds.close()

    def _on_block(self, name: str, source: Source, layout: Layout, block: Block) -> bool:
        with self.lock:
            if self._sources.get(name) is not source:
                return False
            self.heard[name], before = monotonic(), self.engine.now
            try:
                if self.tap:
                    block = self.tap(name, layout, block)
                result = self.engine.feed(name, layout, block)
            except Exception:
                log.exception("Decoding failed, so everything was released")
                engine, decoding = self.engine, self.engine.decoding
                afresh = Recalibrate(decoding.adapted(), decoding.sensors)
                result = engine.obey(Load(engine.profile), afresh)
            if self.engine.now > before:
                self._timed_at = self.heard[name]
            if name in self._silent:  # for whoever is recording
                block = after_a_silence(block, monotonic() - self._silent.pop(name), layout.rate)
            self._emit(result, Signal(name, layout, block))
            return self.engine.can_wait(name)

    def _on_taken(self, events: list[Taken]) -> None:
        with self.lock:
            t = self._now()
            events = [replace(event, t=t) for event in events]
            try:
                result = self.engine.take(*events)
            except Exception:
                log.exception("A controller's event failed, so everything was released")
                result = self.engine.obey(Release())
            self._emit(result, taken=events)
            for event in events:
                self.worked.take(event)
                if event.control == PLUGGED and not event.value:
                    log.info("The controller %s has gone.", event.controller)

    def _stands_in_for(self, kind: Kind) -> bool:
        """Whether what passes through from such a controller reaches the game."""
        if kind is Kind.KEYBOARD or self.engine.profile.pad_as_keys:
            return self.output.virtual and "key" in self.output.plugged and not self.pads_only
        return self.output.virtual and "pad" in self.output.plugged

    def _on_status(self, name: str, source: Source, status: SensorStatus) -> None:
        with self.lock:
            if self._sources.get(name) is not source:
                return
            if status.state is not State.STREAMING and name in self.heard:
                self._silent[name] = self.heard.pop(name)
                if status.state is not State.ENDED:
                    self.obey(Chime.TROUBLE)
                self.obey(Lose(name))
            if all(sensor.status.state is State.ENDED for sensor in self.sensors.values()):
                self.ended.set()
        if status.problem:
            log.warning("%s", status.problem)
        elif status.state is State.STREAMING:
            log.info("Reading %s%s.", source.source, " (simulated)" if status.simulated else "")

    def _keeps_back(self, control: str) -> bool:
        device = device_of(control)
        if device in PADS or not self.shielded:
            return self.pads_only and device not in PADS
        aims = {"mouse.x", "mouse.y"} <= self.engine.profile.controls
        return self.pads_only or device == "key" or not aims

    def _lets_through(self, event: Event) -> bool:
        if event.control == "mouse.left" and self.shielded and not self._keeps_back(event.control):
            self.clicked_at = monotonic()
        was_kept = event.control in self._kept_back
        self._kept_back.discard(event.control)
        if event.value and self._keeps_back(event.control):
            self._kept_back.add(event.control)
            return False
        return bool(event.value) or not was_kept

    def _emit(
        self, result: Result, signal: Signal | None = None, taken: Sequence[Taken] = ()
    ) -> None:
        engine, (events, notices) = self.engine, result
        if events:
            guarded = self.pads_only or self.shielded or self._kept_back
            self.output.send(list(filter(self._lets_through, events)) if guarded else events)
            if engine.profile.plays("press") and any(map(_is_press, events)):
                self._sounds.play("press")
        if signal or events or taken:
            self.scope.add(engine.now, events, engine.intents, signal, taken)
        for notice in notices:
            if isinstance(notice, Chime) and engine.profile.plays(notice):
                self._sounds.play(notice)
            self._on_notice(notice)
        if not self._ticking and self._needs_ticks():
            self._ticking, self._timed_at = True, monotonic()
            threading.Thread(target=self._tick, name="clock", daemon=True).start()

    def catch_up(self) -> None:
        """For a client that shows time pass, where a controller plays and no sensor is missed."""
        whole = self.hub.links and len(self.heard) == len(self.sensors)
        if whole and not self._sensor_keeps_time():
            self._emit(self.engine.tick(self._now()))

    def _sensor_keeps_time(self) -> bool:
        """One with nothing calibrated on it gives no frames."""
        streams = self.engine.decoding.streams
        return any(name in streams and streams[name].gives_frames for name in self.heard)

    def _now(self) -> float:
        """For the engine, whose clock follows ours while no sensor keeps it."""
        if self._sensor_keeps_time():
            return self.engine.now
        before, self._timed_at = self._timed_at, monotonic()
        return self.engine.now + self._timed_at - before

    def _needs_ticks(self) -> bool:
        return not self._sensor_keeps_time() and self.engine.due < NEVER and not self.ended.is_set()

    def _tick(self) -> None:
        """Keeps the engine's time while it waits for something and no sensor does.

        The first tick takes no time, so that a sensor that has yet to start still starts at 0.
        """
        waited = False
        while True:
            with self.lock:
                self._ticking = self._needs_ticks()
                if not self._ticking:
                    return
                self._emit(self.engine.tick(self._now() if waited else self.engine.now))
            sleep(TICK)
            waited = True


def _is_press(event: Event) -> bool:
    return bool(event.value) and CONTROLS[event.control] is Motion.BUTTON

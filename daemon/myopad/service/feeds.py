"""One sensor's samples as a plain iterator: from the device itself, or through the daemon.

Each feed also gathers what other controllers give, on the clock by which its last block is `at`.
"""

import logging
import queue
import threading
import time
from collections import deque
from collections.abc import Iterator, Mapping

from msgspec.structs import replace

from myopad.controllers.hub import Hub
from myopad.controllers.taken import Taken
from myopad.controllers.ticks import Tick
from myopad.errors import UserError
from myopad.samples import Block, Layout
from myopad.sensors.base import NO_SENSOR, SensorStatus, Source, State
from myopad.sensors.sensor import Sensor
from myopad.service.control import messages as m
from myopad.service.control.client import Client
from myopad.service.scope import after_a_silence

log = logging.getLogger(__name__)

LOOK_EVERY = 0.05


class Feed:
    def __init__(self) -> None:
        self.at, self._taken = 0.0, deque[Taken]()

    def taken(self) -> list[Taken]:
        return [self._taken.popleft() for _ in range(len(self._taken))]


class SensorFeed(Feed):
    def __init__(self, source: Source, controllers: Mapping[Tick, str]) -> None:
        super().__init__()
        self._hub = Hub(self._take, may_hide=lambda _: False)
        self._hub.use(controllers)
        self._news: queue.SimpleQueue[tuple[Layout, Block] | SensorStatus] = queue.SimpleQueue()
        self._handled, self._closed = threading.Event(), False
        self._sensor = Sensor(source, self._hand_over, self._news.put)
        self._sensor.start()

    def blocks(self) -> Iterator[tuple[Layout, Block]]:
        heard, interrupted = None, False
        while True:
            news = self._news.get()
            if isinstance(news, SensorStatus):
                if news.state is State.ENDED:
                    return
                interrupted |= news.state is not State.STREAMING
                if news.problem:
                    log.warning("%s", news.problem)
                continue
            layout, block = news
            if interrupted and heard:
                block = after_a_silence(block, time.monotonic() - heard, layout.rate)
            heard, interrupted = time.monotonic(), False
            self.at = heard
            yield layout, block
            self._handled.set()

    def perform(self, cue: str) -> None:
        self._sensor.perform(cue)

    def close(self) -> None:
        self._closed = True
        self._handled.set()
        self._sensor.stop()
        self._hub.use({})

    def _take(self, events: list[Taken]) -> None:
        t = time.monotonic()
        self._taken.extend(replace(event, t=t) for event in events)

    def _hand_over(self, layout: Layout, block: Block) -> None:
        """The simulator waits for its reader, or on a busy computer it would miss its cues."""
        self._handled.clear()
        self._news.put((layout, block))
        if self._sensor.status.simulated and not self._closed:
            self._handled.wait()


class DaemonFeed(Feed):
    """The running daemon's first sensor."""

    def __init__(self, daemon: Client) -> None:
        super().__init__()
        self._daemon = daemon
        self._prompting = False

    def blocks(self) -> Iterator[tuple[Layout, Block]]:
        sensor = next(iter(self._daemon.ask(m.GetStatus()).sensors), None)
        if sensor is None:
            raise UserError(NO_SENSOR)
        cursor = None
        while True:
            if self._prompting:
                self._daemon.ask(m.HoldBack(5))
            view = self._daemon.ask(m.Look(cursor))
            if cursor is not None:
                self._taken.extend(self._daemon.ask(m.LookAtControllers(cursor, view.cursor)))
            cursor = view.cursor
            for chunk in (each for each in view.chunks if each.sensor == sensor):
                self.at = chunk.t
                yield chunk.layout, chunk.block()
            time.sleep(LOOK_EVERY)

    def perform(self, cue: str) -> None:
        self._prompting = True
        self._daemon.ask(m.Perform(cue))

    def close(self) -> None:
        self._daemon.close()

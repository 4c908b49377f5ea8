"""One sensor's samples as a plain iterator: from the device itself, or through the daemon."""

import logging
import queue
import threading
import time
from collections.abc import Iterator
from dataclasses import replace

from myopad.errors import UserError
from myopad.samples import Block, Layout, silence_limit
from myopad.sensors.base import NO_SENSOR, SensorStatus, Source, State
from myopad.sensors.sensor import Sensor
from myopad.service.control import messages as m
from myopad.service.control.client import Client

log = logging.getLogger(__name__)

LOOK_EVERY = 0.05


class SensorFeed:
    def __init__(self, source: Source) -> None:
        self._news: queue.SimpleQueue[tuple[Layout, Block] | SensorStatus] = queue.SimpleQueue()
        self._handled, self._closed = threading.Event(), False
        self._sensor = Sensor(source, self._hand_over, self._news.put)
        self._sensor.start()

    def blocks(self) -> Iterator[tuple[Layout, Block]]:
        """A silence becomes lost samples, so that a replay lets go there as play did."""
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
                gap = max(time.monotonic() - heard, 2 * silence_limit(layout.rate))
                block = replace(block, lost=max(block.lost, round(gap * layout.rate)))
            heard, interrupted = time.monotonic(), False
            yield layout, block
            self._handled.set()

    def perform(self, cue: str) -> None:
        self._sensor.perform(cue)

    def close(self) -> None:
        self._closed = True
        self._handled.set()
        self._sensor.stop()

    def _hand_over(self, layout: Layout, block: Block) -> None:
        """The simulator waits for its reader, or on a busy computer it would miss its cues."""
        self._handled.clear()
        self._news.put((layout, block))
        if self._sensor.status.simulated and not self._closed:
            self._handled.wait()


class DaemonFeed:
    """The running daemon's first sensor."""

    def __init__(self, daemon: Client) -> None:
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
            cursor = view.cursor
            yield from ((c.layout, c.block()) for c in view.chunks if c.sensor == sensor)
            time.sleep(LOOK_EVERY)

    def perform(self, cue: str) -> None:
        self._prompting = True
        self._daemon.ask(m.Perform(cue))

    def close(self) -> None:
        self._daemon.close()

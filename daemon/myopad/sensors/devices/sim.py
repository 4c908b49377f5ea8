"""The simulator as a live sensor: `sim`, or with options such as `sim:envelope,speed=10`."""

import math
import threading
import time
from dataclasses import replace

from myopad.errors import UserError, suggest
from myopad.samples import MAX_CHANNELS, MAX_RATE, MIN_RATE, Block
from myopad.sensors.base import Candidate, Connection, Family, Source
from myopad.sensors.simulator import Muscles, Simulator

BLOCK_S = 0.01
BEHIND_S = 1.0  # after a longer stall, such as a suspend, it does not try to catch up

_BODIES = {
    "muscle": Muscles(),
    "envelope": Muscles(rate=100.0, envelope=True),
}
_RANGES = {
    "speed": (0.1, 1000.0),
    "seed": (0.0, 2.0**32),
    "rate": (MIN_RATE, MAX_RATE),
    "channels": (1.0, MAX_CHANNELS),
}


class Simulated(Connection):
    live = False

    def __init__(self, simulator: Simulator, speed: float = 1.0) -> None:
        self.layout = simulator.layout
        self._simulator = simulator
        self._lock = threading.Lock()  # cues come from another thread
        self._closed = threading.Event()
        self._count = math.ceil(simulator.layout.rate * speed * BLOCK_S)
        self._period = self._count / simulator.layout.rate / speed
        self._due = time.monotonic() + self._period

    def read(self, timeout: float) -> Block | None:
        wait = self._due - time.monotonic()
        if self._closed.wait(max(0.0, min(wait, timeout))) or wait > timeout:
            return None
        self._due += self._period - (wait if wait < -BEHIND_S else 0)
        with self._lock:
            return self._simulator.take(self._count)

    def perform(self, cue: str | None, effort: float = 1.0) -> None:
        with self._lock:
            self._simulator.perform(cue, effort)

    def close(self) -> None:
        self._closed.set()

    cancel = close


def connect(source: Source) -> Simulated:
    name, numbers = "muscle", {"rate": source.rate} if source.rate else {}
    for option in filter(None, source.address.lower().replace(":", ",").split(",")):
        word, _, value = option.strip().partition("=")
        if word in _BODIES:
            name = word
        else:
            numbers[word] = _number(word, value)
    body = _BODIES[name]
    body = replace(
        body,
        rate=numbers.get("rate", body.rate),
        channels=int(numbers.get("channels", body.channels)),
    )
    return Simulated(Simulator(body, int(numbers.get("seed", 0))), numbers.get("speed", 1.0))


def _number(word: str, value: str) -> float:
    if word not in _RANGES:
        raise UserError(f'The simulator has no "{word}"; {suggest(word, [*_BODIES, *_RANGES])}')
    low, high = _RANGES[word]
    if not (value.replace(".", "", 1).isdecimal() and low <= float(value) <= high):
        raise UserError(f"Give the simulator {word}=N, with N from {low:g} to {high:.0f}.")
    return float(value)


FAMILY = Family(
    "sim",
    "Simulated muscles",
    connect,
    candidates=lambda: [Candidate("sim", "Simulated muscles (no sensor needed)")],
    simulated=True,
    check=connect,  # which opens nothing
)

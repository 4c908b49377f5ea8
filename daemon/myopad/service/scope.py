"""The last 30 s of signal, intents and events, for clients to fetch at their own pace."""

from collections import deque
from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile
from typing import NamedTuple

from myopad.controllers.taken import Taken
from myopad.outputs.controls import Event
from myopad.samples import Block, Layout, silence_limit
from myopad.service.control.messages import Chunk

KEPT_SECONDS = 30.0
KEPT_VALUES = 4_000_000
KEPT_MOMENTS = 40_000


class Signal(NamedTuple):
    sensor: str
    layout: Layout
    block: Block


class Moment(NamedTuple):
    number: int
    t: float
    events: list[Event]
    intents: dict[str, float] | None  # only when they changed
    signal: Signal | None
    taken: Sequence[Taken]  # from other controllers


class Scope:
    """Nothing is ever pushed to a client, so one that stops reading costs nothing."""

    def __init__(self) -> None:
        self.cursor = 0
        self._moments: deque[Moment] = deque()
        self._intents: dict[str, float] = {}
        self._values = 0

    def add(
        self,
        t: float,
        events: list[Event],
        intents: dict[str, float],
        signal: Signal | None = None,
        taken: Sequence[Taken] = (),
    ) -> None:
        changed = None
        if intents != self._intents:
            self._intents = changed = dict(intents)
        self.cursor += 1
        self._moments.append(Moment(self.cursor, t, events, changed, signal, taken))
        self._values += signal.block.samples.size if signal else 0
        while len(self._moments) > 1 and self._overfull(t):
            if oldest := self._moments.popleft().signal:
                self._values -= oldest.block.samples.size

    def since(self, cursor: int) -> list[Moment]:
        return list(takewhile(lambda moment: moment.number > cursor, reversed(self._moments)))[::-1]

    def _overfull(self, now: float) -> bool:
        return (
            self._moments[0].t < now - KEPT_SECONDS
            or self._values > KEPT_VALUES
            or len(self._moments) > KEPT_MOMENTS
        )


def after_a_silence(block: Block, seconds: float, rate: float) -> Block:
    """The silence becomes lost samples, and enough that a replay lets go there as play did."""
    missed = round(max(seconds, 2 * silence_limit(rate)) * rate)
    return replace(block, lost=max(block.lost, missed))


def chunks_of(moments: list[Moment]) -> list[Chunk]:
    """Join each sensor's blocks, breaking at a gap, a new cue or a new layout."""
    runs: list[list[tuple[float, Signal]]] = []
    latest: dict[str, list[tuple[float, Signal]]] = {}
    for moment in moments:
        if (signal := moment.signal) is None:
            continue
        run = latest.get(signal.sensor)
        if not run or signal.block.lost or _kind(run[0][1]) != _kind(signal):
            run = latest[signal.sensor] = []
            runs.append(run)
        run.append((moment.t, signal))
    return [_joined(run) for run in runs]


def _kind(signal: Signal) -> tuple[Layout, str | None]:
    return signal.layout, signal.block.cues[0] if signal.block.cues else None


def _joined(run: list[tuple[float, Signal]]) -> Chunk:
    first = run[0][1]
    layout, cue = _kind(first)
    data = b"".join(signal.block.samples.astype("<f8", copy=False).tobytes() for _, signal in run)
    return Chunk(first.sensor, layout, run[-1][0], first.block.lost, cue, data)

"""Reads a connection so that its samples are played on time: evenly, and never stale."""

from collections import deque
from collections.abc import Callable
from dataclasses import replace
from math import ceil
from time import monotonic

from myopad.conditioning.frames import frame_size
from myopad.samples import Block, silence_limit
from myopad.sensors.base import Connection
from myopad.sensors.timing.backlog import Backlog
from myopad.sensors.timing.bunches import Bunches

IDLE_S = 0.5  # a read's length while the rate is unknown
STALE_S = 1.0  # past the silence limit
OVERRUN_S = 0.2  # a read that is this late was not running
WAITED_S = 0.004  # a quicker read found its samples already there
MARGIN = 1.15  # on the pause between bunches
SLICE_S = 0.02
HASTE = 0.9  # a bunch is played out in this share of its length, to be ready for the next
LOSS_WINDOW_S = 10.0
LOSSY = 0.1


class Flow:
    """It outlives a connection that is reopened, whose backlog may still be there."""

    def __init__(self, sleep: Callable[[float], object]) -> None:
        self.dropped_last = False  # the last read gave nothing because what came was stale
        self._sleep = sleep
        self._bunches, self._backlog = Bunches(), Backlog()
        self._slices: deque[Block] = deque()
        self._heard: float | None = None
        self._bunch_began = 0.0
        self._waited = 0.0  # since the last block
        self._idle = 0.0  # waiting or sleeping, since the bunch began
        self._due = 0.0  # when the next slice is
        self._dropped = 0
        self._bunching: str | None = None
        self._losses = _Losses()

    @property
    def advice(self) -> str | None:
        return self._bunching or self._losses.advice

    def reopened(self) -> None:
        self._slices.clear()
        self._losses = _Losses()
        if self._backlog.clearing:
            self._backlog.expect(0.0)

    def read(self, connection: Connection) -> Block | None:
        """None after a silence, and in place of what is stale."""
        layout, self.dropped_last = connection.layout, False
        limit = silence_limit(layout.rate) + MARGIN * self._bunches.pause if layout else IDLE_S
        if not connection.live:
            return connection.read(limit)
        if layout and self._slices:
            block, now = self._next_slice(layout.rate), monotonic()
        elif arrived := self._fetch(connection, limit):
            block, now = arrived
        else:
            return None
        assert connection.layout is not None
        rate = connection.layout.rate
        gap, self._heard = now - (self._heard or now), now
        if gap > limit + STALE_S:
            self._backlog.expect(gap)
        if self._backlog.clearing and self._backlog.holds(now, len(block.samples) / rate):
            self._dropped += sum(each.lost + len(each.samples) for each in (block, *self._slices))
            self._slices.clear()
            self.dropped_last = True
            return None
        if self._dropped:
            block, self._dropped = replace(block, lost=block.lost + self._dropped), 0
        return block

    def _fetch(self, connection: Connection, limit: float) -> tuple[Block, float] | None:
        began = monotonic()
        block = connection.read(limit)
        now = monotonic()
        self._waited += now - began
        self._idle += now - began
        if block is None or connection.layout is None:
            return None
        rate, bunches = connection.layout.rate, self._bunches
        leftover = len(block.samples) < frame_size(rate) and now - began > limit / 2
        if (self._waited > WAITED_S and not leftover) or self._heard is None:
            pause = now - self._bunch_began
            ours = now - began > limit + OVERRUN_S or self._idle < pause / 2  # stopped, or busy
            bunches.begin(now, 0.0 if ours else pause, rate)
            self._bunch_began, self._due, self._idle = now, now, 0.0
        self._waited = 0.0
        self._tally(connection, block, rate)
        if not bunches.usual:
            self._bunching = None
            return block, now
        self._bunching = self._bunching or (
            f"The sensor's samples come in bunches, up to {round(bunches.usual, 2) * 1000:.0f} ms "
            f"late, which delays every control; {connection.hasten()}."
        )
        if self._backlog.clearing or block.times is not None or block.cues is not None:
            return block, now
        self._slice_bunch(connection, block, rate)
        return (self._slices.popleft(), now) if self._slices else None

    def _tally(self, connection: Connection, block: Block, rate: float) -> None:
        self._bunches.add(monotonic(), len(block.samples) / rate)
        self._losses.add(block, connection.missing, rate)

    def _slice_bunch(self, connection: Connection, block: Block, rate: float) -> None:
        layout, size = connection.layout, ceil(rate * SLICE_S)
        while connection.layout is layout:
            self._slices += block.pieces(size)
            whole = monotonic() - self._bunch_began > self._bunches.usual / 4
            if whole or not (more := connection.rest_of_bunch()):
                break
            block = more
            self._tally(connection, block, rate)
        if connection.layout is not layout:
            self._slices.clear()

    def _next_slice(self, rate: float) -> Block:
        """Played all at once, a tap within a bunch would be too short for a game to see."""
        block = self._slices.popleft()
        self._due += HASTE * len(block.samples) / rate
        wait = min(self._due, self._bunch_began + HASTE * self._bunches.usual) - monotonic()
        if wait > 0:
            self._sleep(wait)
            self._idle += wait
        return block


class _Losses:
    def __init__(self) -> None:
        self.advice: str | None = None
        self._samples, self._lost, self._missing = 0, 0, 0

    def add(self, block: Block, missing: int, rate: float) -> None:
        lost = block.lost if block.lost < silence_limit(rate) * rate else 0  # else an outage
        self._samples += lost + len(block.samples)
        self._lost += lost
        if self._samples >= LOSS_WINDOW_S * rate:
            share = (self._lost + missing - self._missing) / self._samples
            advice = self.advice or (
                f"About {share:.0%} of the sensor's samples are being lost; bring it closer to "
                "its receiver, charge it, and switch off any others that are not in use."
            )
            self.advice = advice if share > LOSSY else None
            self._samples, self._lost, self._missing = 0, 0, missing

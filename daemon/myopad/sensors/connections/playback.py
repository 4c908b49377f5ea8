"""A recording as a live sensor, played at its own pace."""

import math
import threading
import time
from collections.abc import Generator
from pathlib import Path

from myopad.recordings.base import Recording
from myopad.recordings.reader import open_recording
from myopad.samples import Block
from myopad.sensors.base import Connection, Source

BLOCK_S = 0.01
BEHIND_S = 1.0  # after a longer stall, such as a suspend, it does not try to catch up


class Playback(Connection):
    live = False

    def __init__(self, recording: Recording) -> None:
        self.layout = recording.layout
        self._pieces = _pieces(recording)
        self._next: tuple[float, Block] | None = None
        self._started: float | None = None
        self._closed = threading.Event()

    def read(self, timeout: float) -> Block | None:
        self._next = self._next or next(self._pieces, None)
        if self._next is None:
            raise EOFError
        if self._started is None:
            self._started = time.monotonic()
        due, block = self._next
        wait = self._started + due - time.monotonic()
        if self._closed.wait(max(0.0, min(wait, timeout))) or wait > timeout:
            return None
        if wait < -BEHIND_S:
            self._started -= wait
        self._next = None
        return block

    def cancel(self) -> None:
        self._closed.set()

    def close(self) -> None:
        self.cancel()
        self._pieces.close()


def connect(source: Source, usual_rate: float | None = None) -> Playback:
    """All of the file's channels: as with any sensor, the caller picks from them."""
    return Playback(open_recording(Path(source.source).expanduser(), source.rate, (), usual_rate))


def _pieces(recording: Recording) -> Generator[tuple[float, Block], None, None]:
    """Short blocks, each with the time at which its last sample is due."""
    rate, index = recording.layout.rate, 0
    size = math.ceil(round(rate * BLOCK_S, 6))
    for block in recording.blocks():
        index += block.lost
        for piece in block.pieces(size):
            index += len(piece.samples)
            yield (index - 1) / rate if piece.times is None else float(piece.times[-1]), piece

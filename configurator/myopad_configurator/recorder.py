"""Saves what the daemon sends as recordings, one file for each sensor.

What other controllers gave goes beside the first sensor's.
"""

import contextlib
import math
from collections import deque
from datetime import datetime
from pathlib import Path

from myopad.api.tray.files import RecordingWriter
from myopad.errors import UserError
from myopad.service.control import messages as m


def recording_name() -> str:
    return f"myopad-{datetime.now():%Y-%m-%d-%H%M%S}.csv"


class Recorder:
    def __init__(self, path: Path) -> None:
        self._path = path
        self._writers: dict[tuple[str, ...], RecordingWriter] = {}
        self._taken = deque[m.Taken]()
        self._latest: m.Chunk | None = None  # of the first sensor

    def take(self, taken: list[m.Taken]) -> None:
        """They are written with the samples of their time."""
        self._taken.extend(taken)

    def write(self, chunks: list[m.Chunk]) -> None:
        for chunk in chunks:
            key, number = _key(chunk), len(self._writers) + 1
            if key not in self._writers:
                path = (
                    self._path.with_stem(f"{self._path.stem}-{number}")
                    if number > 1
                    else self._path
                )
                self._writers[key] = RecordingWriter(path, chunk.layout)
            self._writers[key].write(chunk.block())
            if chunk.sensor == (self._latest or chunk).sensor:
                self._latest = chunk
                self._write_taken(chunk.t)

    def close(self) -> None:
        with contextlib.suppress(UserError):
            self._write_taken(math.inf)
        for writer in self._writers.values():
            with contextlib.suppress(UserError):  # the write that failed has said so
                writer.close()

    def _write_taken(self, until: float) -> None:
        due = []
        while self._taken and self._taken[0].t <= until:
            due.append(self._taken.popleft())
        if self._latest:
            self._writers[_key(self._latest)].take(due, self._latest.t)


def _key(chunk: m.Chunk) -> tuple[str, ...]:
    return chunk.sensor, *chunk.layout.names

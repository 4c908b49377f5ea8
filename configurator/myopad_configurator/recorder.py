"""Saves what the daemon sends as recordings, one file for each sensor."""

import contextlib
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

    def write(self, chunks: list[m.Chunk]) -> None:
        for chunk in chunks:
            key, number = (chunk.sensor, *chunk.layout.names), len(self._writers) + 1
            if key not in self._writers:
                path = (
                    self._path.with_stem(f"{self._path.stem}-{number}")
                    if number > 1
                    else self._path
                )
                self._writers[key] = RecordingWriter(path, chunk.layout)
            self._writers[key].write(chunk.block())

    def close(self) -> None:
        for writer in self._writers.values():
            with contextlib.suppress(UserError):  # the write that failed has said so
                writer.close()

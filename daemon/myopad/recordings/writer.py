"""Writing myopad's own recording format as the samples arrive."""

import contextlib
import os
import time
from collections.abc import Sequence
from pathlib import Path
from typing import BinaryIO, Self

from msgspec.structs import replace

from myopad.controllers.taken import Taken
from myopad.errors import UserError
from myopad.recordings import events, native
from myopad.samples import Block, Layout

SYNC_S = 0.5
_OTHER_FORMATS = {".wav", ".mp3", ".flac", ".edf", ".bdf", ".gz", ".zip", ".xlsx", ".mat", ".h5"}
_OTHER_FORMATS.add(events.SUFFIX)


class RecordingWriter:
    """Creates the file at once, and never over an existing one."""

    def __init__(self, path: Path, layout: Layout) -> None:
        check_destination(path)
        self._path, self._layout = path, layout
        self._timed: bool | None = None  # the first block settles whether rows carry a time
        self._lost = 0
        self._began = 0.0  # the first row's own time, if it has one
        self._t, self._taken_until = -1 / layout.rate, 0.0  # of the last row, and the last event
        self._beside: BinaryIO | None = None  # for other controllers, once one has given anything
        self._synced = time.monotonic()
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            self._file = path.open("xb")
        except OSError as error:
            raise self._failure(error) from error

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def write(self, block: Block) -> None:
        """Hand the block to the system now, so that it outlives a crash of this process."""
        self._lost += block.lost
        if not len(block.samples):
            return
        text = ""
        if self._timed is None:
            self._timed = block.times is not None
            text = native.header(self._layout, self._timed)
            self._began = 0.0 if block.times is None else float(block.times[0])
        self._t += (self._lost + len(block.samples)) / self._layout.rate
        rows = [",".join(map(native.number, row)) for row in block.samples.tolist()]
        if self._timed and block.times is not None:
            self._t = float(block.times[-1]) - self._began
            times = map(native.number, block.times.tolist())
            rows = [f"{t},{row}" for t, row in zip(times, rows, strict=True)]
        cues = [""] * len(rows) if block.cues is None else block.cues
        cells = {cue: native.escape(cue) for cue in set(cues)}
        lost, self._lost = [self._lost] + [0] * (len(rows) - 1), 0
        lines = (f"{row},{n},{cells[cue]}\n" for row, n, cue in zip(rows, lost, cues, strict=True))
        self._put(text + "".join(lines), sync=time.monotonic() - self._synced > SYNC_S)

    def take(self, taken: Sequence[Taken], at: float) -> None:
        """`at` is the time, by these events' clock, of the last sample that was written."""
        lines = []
        for event in taken:
            self._taken_until = max(self._taken_until, self._t + event.t - at)
            lines.append(events.taken_line(replace(event, t=self._taken_until)))
        try:
            if lines and not self._beside:
                self._beside = events.beside(self._path).open("xb", buffering=0)
                lines.insert(0, events.HEADER)
            if self._beside:
                self._beside.write("".join(lines).encode())
        except OSError as error:
            raise self._failure(error) from error

    def close(self) -> None:
        if self._beside:
            self._beside.close()
        if self._file.closed:
            return
        try:
            self._put(native.header(self._layout, False) if self._timed is None else "", sync=True)
        finally:
            with contextlib.suppress(OSError):  # a full disk was reported by the write itself
                self._file.close()

    def _put(self, text: str, sync: bool) -> None:
        try:
            self._file.write(text.encode(errors="replace"))
            self._file.flush()
            if sync:
                os.fsync(self._file.fileno())
                self._synced = time.monotonic()
        except OSError as error:
            raise self._failure(error) from error

    def _failure(self, error: OSError) -> UserError:
        return UserError(
            f"Could not write {self._path} ({error.strerror}); "
            "check that the folder is writable and the disk has room."
        )


def check_destination(path: Path) -> None:
    """Refuse a hopeless name, which a command can do before it waits for the sensor."""
    for there in filter(os.path.lexists, (path, events.beside(path))):
        raise UserError(f"{there} already exists; choose another name, or delete it first.")
    if path.suffix.lower() in _OTHER_FORMATS:
        raise UserError(f"myopad records text, not {path.suffix}; end the name in .csv or .txt.")

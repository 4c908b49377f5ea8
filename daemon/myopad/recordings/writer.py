"""Writing myopad's own recording format as the samples arrive."""

import contextlib
import os
import time
from pathlib import Path
from typing import Self

from myopad.errors import UserError
from myopad.recordings import native
from myopad.samples import Block, Layout

SYNC_S = 0.5
_OTHER_FORMATS = {".wav", ".mp3", ".flac", ".edf", ".bdf", ".gz", ".zip", ".xlsx", ".mat", ".h5"}


class RecordingWriter:
    """Creates the file at once, and never over an existing one."""

    def __init__(self, path: Path, layout: Layout) -> None:
        check_destination(path)
        self._path, self._layout = path, layout
        self._timed: bool | None = None  # the first block settles whether rows carry a time
        self._lost = 0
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
        rows = [",".join(map(native.number, row)) for row in block.samples.tolist()]
        if self._timed and block.times is not None:
            times = map(native.number, block.times.tolist())
            rows = [f"{t},{row}" for t, row in zip(times, rows, strict=True)]
        cues = [""] * len(rows) if block.cues is None else block.cues
        cells = {cue: native.escape(cue) for cue in set(cues)}
        lost, self._lost = [self._lost] + [0] * (len(rows) - 1), 0
        lines = (f"{row},{n},{cells[cue]}\n" for row, n, cue in zip(rows, lost, cues, strict=True))
        self._put(text + "".join(lines), sync=time.monotonic() - self._synced > SYNC_S)

    def close(self) -> None:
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
    if os.path.lexists(path):
        raise UserError(f"{path} already exists; choose another name, or delete it first.")
    if path.suffix.lower() in _OTHER_FORMATS:
        raise UserError(f"myopad records text, not {path.suffix}; end the name in .csv or .txt.")

"""Opening a recording. Its first bytes tell its format, whatever the file is called."""

import re
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from pkgutil import resolve_name

from myopad.errors import UserError
from myopad.recordings.base import Recording, Request
from myopad.recordings.table.stream import open_table
from myopad.samples import Block
from myopad.storage.text import unreadable

_READERS = {  # by name, so that each one's library is loaded only for such a file
    rb"(RIFF|RF64)....WAVE": "myopad.recordings.wav:open_wav",
    rb"(0 {7}|\xffBIOSEMI).{160}\d\d\D\d\d\D": "myopad.recordings.edf:open_edf",
    rb"fLaC|OggS|ID3[\x02-\x04]|\xff[\xe2\xe3\xf2\xf3\xfa\xfb]": (
        "myopad.recordings.compressed:open_compressed"
    ),
}
_NOT_READ = {
    rb"MATLAB \d\.\d MAT": "a MATLAB file; export its samples as text (CSV)",
    rb"\x89HDF": "an HDF5 file; export its samples as text (CSV or OpenSignals .txt)",
    rb"\x93NUMPY": "a NumPy file; export its samples as text (CSV)",
    rb"PK\x03\x04": "a workbook or a zip archive; save the sheet as CSV, or unpack it",
    rb"\xd0\xcf\x11\xe0": "an Office document; save the sheet as CSV",
    rb"\{\\rtf": "rich text; save it as plain text",
    rb"....ftyp|FORM....AIF|RIFX": "a kind of sound file that myopad cannot read; export it as WAV",
}


def open_recording(
    path: Path,
    rate: float | None = None,
    channels: Sequence[str] = (),
    usual_rate: float | None = None,
) -> Recording:
    """`rate` serves a file that states none, and `usual_rate` one that has no times either."""
    try:
        whole = _reader_for(path)(Request(path, rate, channels, usual_rate))
    except OSError as error:
        raise unreadable(path, error) from error
    columns = whole.layout.columns(channels)

    def blocks() -> Iterator[Block]:
        try:
            for block in whole.blocks():
                yield block.pick(columns) if columns else block
        except OSError as error:
            raise unreadable(path, error) from error

    return Recording(whole.layout.pick(columns) if columns else whole.layout, blocks)


def _reader_for(path: Path) -> Callable[[Request], Recording]:
    if path.exists() and not (path.is_file() or path.is_dir()):
        raise UserError(
            f"{path} is a device or a pipe, not a recording; "
            "name a saved file, or a sensor such as text:PORT."
        )
    with path.open("rb") as file:
        head = file.read(256)
    for mark, what in _NOT_READ.items():
        if re.match(mark, head, re.DOTALL):
            raise UserError(f"{path} is {what}.")
    named = (name for mark, name in _READERS.items() if re.match(mark, head, re.DOTALL))
    return next(map(resolve_name, named), open_table)

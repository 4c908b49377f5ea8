"""EDF, EDF+ and BDF: a text header, then records that hold a stretch of each signal in turn.

edfio would hold a whole BDF file in memory, so it is handed the header and a few records at a time.
"""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from typing import BinaryIO

import edfio
import numpy as np

from myopad.errors import UserError
from myopad.recordings.base import BLOCK_VALUES, Recording, Request
from myopad.recordings.names import Role, role_of, sense_of
from myopad.samples import Block, Channel, Floats, Layout

MAX_RECORD_BYTES = 1 << 24
Signal = edfio.EdfSignal | edfio.BdfSignal


class _Header:
    """Mends what edfio would misread: decimal commas, zeros as padding, and wrong lengths."""

    def __init__(self, file: BinaryIO) -> None:
        text = self.text = bytearray(file.read(256))
        count = max(0, int(text[252:256]))
        text += file.read(256 * count).replace(b"\0", b" ")
        text[184:192] = b"%-8d" % len(text)
        for at in (244, *range(256 + 104 * count, 256 + 136 * count, 8)):  # duration and ranges
            text[at : at + 8] = _plain_number(bytes(text[at : at + 8]))
        self.seconds, self._bdf = float(text[244:252]), text[0] == 0xFF
        width = 3 if self._bdf else 2
        sizes = [width * int(text[256 + 216 * count + 8 * n :][:8]) for n in range(count)]
        if self.seconds <= 0 or min(sizes) <= 0:
            raise ValueError
        self.record_bytes = sum(sizes)
        notes = text[256 : 256 + 16 * count].find(b"Annotations") // 16
        self.gapped, self._notes_at = text[195:197] == b"+D" and notes >= 0, sum(sizes[:notes])

    def signals(self, records: bytes = b"") -> dict[int, Signal]:
        """By their numbers. A torn last record is left out."""
        count = len(records) // self.record_bytes
        whole = self.text[:236] + b"%-8d" % count + self.text[244:]
        content = whole + records[: count * self.record_bytes]
        read: Callable[..., edfio.Edf | edfio.Bdf] = edfio.read_bdf if self._bdf else edfio.read_edf
        signals: Sequence[Signal] = read(content, header_encoding="latin-1").signals
        return {n: s for n, s in enumerate(signals, 1) if role_of(s.label.strip()) is Role.SIGNAL}

    def onset(self, record: bytes) -> float | None:
        """In EDF+D each record says when it starts, which edfio does not tell."""
        found = re.match(rb"[-+]\d{1,9}(\.\d+)?", record[self._notes_at :])
        return float(found[0]) if found else None


def open_edf(request: Request) -> Recording:
    path = request.path
    try:
        with path.open("rb") as file:
            header = _Header(file)
        signals = header.signals()
        channels = tuple(_channel(number, signal) for number, signal in signals.items())
    except ValueError as error:
        raise UserError(f"{path} has a damaged EDF header; export it again.") from error
    if (size := header.record_bytes) > MAX_RECORD_BYTES:
        raise UserError(
            f"{path} has records larger than the limit of {MAX_RECORD_BYTES >> 20} MB; "
            "export it with shorter ones."
        )
    counts = [signal.samples_per_data_record for signal in signals.values()]
    count = max([counts[n] for n in Layout(channels, 1).columns(request.channels)] or counts)
    layout = Layout(channels, request.stated(round(count / header.seconds, 9)))

    def blocks() -> Iterator[Block]:
        together = 1 if header.gapped else max(1, BLOCK_VALUES // size)
        expected = None
        with path.open("rb") as file:
            file.seek(len(header.text))
            while len(records := file.read(size * together)) >= size:
                rows, signals = len(records) // size * count, header.signals(records).values()
                block = Block(np.column_stack([_values(signal, rows) for signal in signals]))
                if header.gapped and (onset := header.onset(records)) is not None:
                    block.lost = max(0, round((onset - (expected or onset)) * layout.rate))
                    expected = onset + header.seconds
                yield block

    return Recording(layout, blocks)


def _channel(number: int, signal: Signal) -> Channel:
    if signal.digital_min == signal.digital_max:
        raise ValueError
    name, limits = signal.label.strip() or f"ch{number}", signal.physical_range
    return Channel(name, sense_of(name), (min(limits), max(limits)))


def _values(signal: Signal, rows: int) -> Floats:
    """A slower signal's values are repeated. Unlike edfio's scaling, this keeps a rail exact."""
    digits = signal.digital[np.arange(rows) * len(signal.digital) // rows].astype(np.float64)
    (low, high), (least, most) = signal.physical_range, signal.digital_range
    return low + (digits - least) / (most - least) * (high - low)


def _plain_number(field: bytes) -> bytes:
    number = re.sub(rb"\.0*$", b"", field.replace(b",", b".").strip(b" \0"))
    if not math.isfinite(float(number)):
        raise ValueError
    return number.ljust(8)

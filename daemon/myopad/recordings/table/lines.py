"""A text recording's lines, in batches, without a last one that was cut short."""

import gzip
import io
import re
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from myopad.errors import UserError
from myopad.storage.text import CHUNK_BYTES, encoding_of, text_chunks

Lines = list[str]

MAX_LINE = 65_536  # characters
NEIGHBOURS = 200  # lines that show what a whole one looks like

_TOKEN = re.compile(r"[\w.+-]+")
_NUMBER = re.compile(r"[-+]?\d+(\.\d*)?")
_BINARY = re.compile(r"[\x01-\x08\x0e-\x19\x1c-\x1f]")


def foreign_encoding(path: Path) -> str | None:
    """The encoding, if it had to be guessed and is not the usual Western one."""
    with _open(path) as file:
        encoding = encoding_of(file.read(CHUNK_BYTES))
    return None if encoding.startswith(("utf", "cp1252")) else encoding


def line_batches(path: Path) -> Iterator[Lines]:
    tail, recent = "", Lines()
    with _open(path) as file:
        for count, chunk in enumerate(text_chunks(file)):
            if not count and len(_BINARY.findall(chunk, 0, 4096)) > 200:
                raise UserError(
                    f"{path} is not a kind of recording that myopad reads; "
                    "export it as text (CSV), WAV or EDF."
                )
            lines = (tail + chunk.replace("\0", "")).split("\n")  # a power cut can leave zeros
            if max(map(len, lines)) > MAX_LINE:
                raise UserError(
                    f"{path} has a line longer than the limit of {MAX_LINE} characters; "
                    "save it with one sample on each line."
                )
            tail = lines.pop()
            recent = (recent + lines[-NEIGHBOURS:])[-NEIGHBOURS:]
            yield lines
    if _is_whole(tail, recent):
        yield [tail]


def without_cut_start(lines: Lines) -> Lines:
    """A log can begin in mid-line, where a cut 1023 reads as a plausible 23."""
    rows = [_TOKEN.findall(line) for line in lines[:NEIGHBOURS]]
    if len(rows) < 10 or not rows[0]:
        return lines
    first, others = rows[0][0], [row[0] for row in rows[1:] if row]
    if len(first) < min(map(len, others), default=0) and _is_far(first, others):
        return lines[1:]
    return lines


def _is_whole(line: str, before: Lines) -> bool:
    """Whether a last line that lacks its line end is complete, judged by those before it."""
    tokens = _TOKEN.findall(line)
    rows = [row for row in map(_TOKEN.findall, before) if any(map(_NUMBER.fullmatch, row))]
    rows = rows[len(rows) // 2 :]  # in a short file, the first half may be its header
    if not tokens or not rows:
        return bool(tokens)
    last, others = tokens[-1], [row[-1] for row in rows]
    if len(tokens) < min(map(len, rows)):
        return False
    if last in others or len(last) >= max(map(len, others)):
        return True
    if not _NUMBER.fullmatch(last):
        return False
    return len(last) >= min(map(len, others)) and not _is_far(last, others)


def _is_far(token: str, others: Lines) -> bool:
    values = [float(other) for other in others if _NUMBER.fullmatch(other)]
    if not _NUMBER.fullmatch(token) or len(values) < 0.9 * len(others):
        return False
    spread = max(values) - min(values)
    return not min(values) - spread <= float(token) <= max(values) + spread


def _open(path: Path) -> BinaryIO:
    with path.open("rb") as file:
        packed = file.read(2) == b"\x1f\x8b"
    return io.BufferedReader(_Unpacked(path)) if packed else path.open("rb")


class _Unpacked(io.RawIOBase):
    """A gzip file's content, as far as it goes if the file was cut short."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._file = gzip.GzipFile(path)

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: memoryview) -> int:  # type: ignore[override]
        try:
            return self._file.readinto1(buffer)
        except EOFError:
            return 0
        except (zlib.error, gzip.BadGzipFile) as error:
            raise UserError(f"{self._path} is a damaged gzip file; copy it again.") from error

    def close(self) -> None:
        self._file.close()
        super().close()

"""Reading text however it was saved: any byte-order mark, code page or line end."""

import codecs
import io
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from myopad.errors import UserError
from myopad.storage import code_pages

CHUNK_BYTES = 1 << 18

_MARKS = (  # UTF-32's mark begins with UTF-16's, so it comes first
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)


def read_text(path: Path, limit_bytes: int) -> str:
    """A small file's whole text, with every line ending in a line feed alone."""
    try:
        with path.open("rb") as file:
            content = file.read(limit_bytes + 1)
    except OSError as error:
        raise unreadable(path, error) from error
    if len(content) > limit_bytes:
        raise UserError(
            f"{path} is larger than the limit of {limit_bytes / 1024:.0f} KB; "
            "check that it is the right file."
        )
    text = "".join(text_chunks(io.BytesIO(content))).rstrip("\0")
    if "\0" in text:
        raise UserError(f"{path} is not a text file; save it as plain text (UTF-8).")
    return text


def text_chunks(file: BinaryIO) -> Iterator[str]:
    """The same text a piece at a time. A piece may end in mid-line."""
    content = file.read(CHUNK_BYTES)
    decoder = codecs.getincrementaldecoder(encoding_of(content))("myopad.western")
    held = ""
    while content:
        text = held + decoder.decode(content)
        whole = max(len(text.rstrip("\r")), len(text) - 2)  # a line feed may follow in the next
        held = text[whole:]
        yield _tidy(text[:whole])
        content = file.read(CHUNK_BYTES)
    yield _tidy(held + decoder.decode(b"", final=True))


def unreadable(path: Path, error: OSError) -> UserError:
    """The sentence for a file that the system would not open."""
    if path.is_dir():
        return UserError(f"{path} is a folder; name a file inside it.")
    if isinstance(error, FileNotFoundError):
        return UserError(f"There is no file {path}; check its name and folder.")
    return UserError(
        f"Could not read {path} ({error.strerror or error}); "
        "check that you may read it and that no other program has it locked."
    )


def _tidy(text: str) -> str:
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text.replace("\ufeff", "").replace("\x1a", "")  # joined files repeat both marks


def encoding_of(head: bytes) -> str:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    even, odd = head[0:400:2], head[1:400:2]
    if odd.count(0) > len(odd) / 2 and even.count(0) <= len(even) / 10:
        return "utf-16-le"
    if even.count(0) > len(even) / 2 and odd.count(0) <= len(odd) / 10:
        return "utf-16-be"
    try:
        codecs.getincrementaldecoder("utf-8")().decode(head)
    except UnicodeDecodeError:
        return code_pages.guess(head) or "utf-8"
    return "utf-8"


def _as_western(error: UnicodeError) -> tuple[str, int]:
    """Bytes that are not valid in the encoding are most often Windows-1252."""
    if not isinstance(error, UnicodeDecodeError):
        raise error
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("myopad.western", _as_western)

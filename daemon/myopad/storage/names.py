"""A player's or a profile's name, in any script, as a file name that every system takes."""

import hashlib
import os
import re
import unicodedata
from urllib.parse import unquote

MAX_BYTES = 200  # of the usual 255; the rest is for endings such as ".toml.deleted"
MAX_LETTERS = 120  # Windows allows 260 in the whole path

_RESERVED = re.compile(
    r"""[\x00-\x1f"*/:<>?\\|] | %(?=[0-9a-f]{2}) | ^\. | [. ]\Z
    | ^(?=(?:con|prn|aux|nul|com\d|lpt\d)[ ]*(?:\.|\Z)).  # Windows' devices""",
    re.IGNORECASE | re.VERBOSE,
)


def composed(name: str) -> str:
    """One spelling for an accent, whether it was typed with its letter or after it."""
    return unicodedata.normalize("NFC", name)


def file_name(name: str) -> str:
    """The name itself wherever a file can bear it. `unquote` undoes all but a cut."""
    whole = "".join(map(_storable, _RESERVED.sub(lambda c: _escaped(c[0]), composed(name))))
    if len(content := whole.encode()) <= MAX_BYTES and len(whole) <= MAX_LETTERS:
        return whole
    mark = hashlib.sha256(content).hexdigest()[:8]
    start = content[: MAX_BYTES - 9].decode(errors="ignore")[: MAX_LETTERS - 9]
    return f"{start}~{mark}"


def name_from(stem: str) -> str:
    """The name whose file this is. A file that someone else named is called what it says."""
    return name if file_name(name := unquote(stem)) == stem else stem


def _storable(letter: str) -> str:
    try:
        letter.encode()
        os.fsencode(letter)
    except UnicodeEncodeError:
        return _escaped(letter)
    return letter


def _escaped(letter: str) -> str:
    return "".join(f"%{byte:02X}" for byte in letter.encode(errors="replace"))

"""An installed game, and what its readers share."""

import re
from pathlib import Path

from msgspec import Struct

from myopad.errors import UserError
from myopad.storage.text import read_text

MAX_BYTES = 2_000_000


class Game(Struct, frozen=True):
    title: str
    ids: tuple[str, ...]  # for a profile's `games`
    source: str  # "Steam", "Epic", "Flatpak" or "Desktop"
    icon: str = ""  # a picture's path, or a name in the desktop's icon theme
    layout: str | None = None  # the game's own, if there is one
    genre: str | None = None  # a layout that its launcher's category suggests
    profile: str | None = None  # one that follows it already


def game_key(name: str) -> str:
    """The same for "C:\\Games\\Hades.exe" and "hades", and for "1145360" and "steam:1145360"."""
    word = re.split(r"[\\/]", name.strip())[-1].casefold().removesuffix(".exe")
    return f"steam:{word}" if word.isdecimal() else word


def text_of(path: Path) -> str:
    """Another program's damaged file costs only the games that it lists."""
    try:
        return read_text(path, MAX_BYTES) if path.is_file() else ""
    except (UserError, OSError, ValueError):
        return ""


def files_in(folder: Path, pattern: str) -> list[Path]:
    try:
        return sorted(folder.glob(pattern))
    except (OSError, ValueError):  # a drive that is unplugged, or a path that is no path
        return []

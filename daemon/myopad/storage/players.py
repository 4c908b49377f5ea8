"""Each player has a folder, which holds all that is theirs."""

from pathlib import Path
from urllib.parse import unquote

from myopad.storage.names import composed, file_name
from myopad.system import paths


def player_folder(player: str) -> Path:
    """The player's own folder, however much of its name is escaped, or else a new one."""
    folders = folders_in(paths.home() / "players")
    alike = (folder for name, folder in folders.items() if composed(name) == composed(player))
    return folders.get(player) or next(alike, paths.home() / "players" / file_name(player))


def players() -> list[str]:
    return sorted(folders_in(paths.home() / "players"))


def folders_in(parent: Path) -> dict[str, Path]:
    return {unquote(each.name): each for each in sorted(parent.glob("*/"))}

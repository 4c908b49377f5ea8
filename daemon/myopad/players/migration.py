"""Gives each player what the first two releases kept for the whole computer.

Every step can be cut off and run again, and until it has run the old files are read as they are.
"""

import contextlib
from pathlib import Path

from myopad.errors import UserError
from myopad.players.menu_options import menu_file, menu_of
from myopad.profiles.files import Marks, marks_file, profiles_in
from myopad.storage import backups, unsaved
from myopad.storage.files import UNFINISHED, clear_unfinished, move
from myopad.storage.players import players
from myopad.storage.settings import current_player, hand_to_players, machine_file, settings_path
from myopad.storage.store import Stored, locked
from myopad.system import paths


def migrate() -> None:
    """A step that fails, as on a full disk, is left for the next time."""
    clear_unfinished(paths.home().rglob(f"{UNFINISHED}*"))
    for step in (_mark_earlier_profiles, _move_last_good_copies, _hand_over_settings, _copy_menu):
        with locked(), unsaved.now_or_never(), contextlib.suppress(UserError, OSError):
            step()


def earlier_profiles() -> Stored[Marks]:
    """The shared profiles that were saved before players had their own. New players lack them."""
    return marks_file(paths.shared_profiles(), "before-players.json")


def _mark_earlier_profiles() -> None:
    found = profiles_in(paths.shared_profiles()).values()
    if found and _copies_by_path(settings_path()) and not earlier_profiles().exists():
        earlier_profiles().save(Marks().with_files(found))


def _move_last_good_copies() -> None:
    """The releases named each after its file's absolute path, which may have changed since."""
    home = paths.home()
    saved = profiles_in(paths.shared_profiles()).values()
    for path in [*home.glob("players/*/*.json"), *saved, home / "menu.json", settings_path()]:
        copy = backups.last_good_by_path(path)
        if not copy.exists() and path.parent == home:  # no other file has this one's name
            copy = next(iter(_copies_by_path(path)), copy)
        if copy.exists():
            copy.unlink() if backups.last_good(path).exists() else move(
                copy, backups.last_good(path)
            )


def _copies_by_path(path: Path) -> list[Path]:
    """The newest first."""
    found = (paths.home() / backups.LAST_GOOD).glob(f"{'[0-9a-f]' * 12}-{path.name}")
    return sorted(found, key=lambda copy: -copy.stat().st_mtime)


def _hand_over_settings() -> None:
    if not machine_file().load().problem:  # or the damage would be put out of sight
        hand_to_players()


def _copy_menu() -> None:
    for player in {current_player(), *players()} if (paths.home() / "menu.json").exists() else ():
        options, problem, _ = menu_of(player)
        if not (problem or menu_file(player).exists()):
            menu_file(player).save(options)

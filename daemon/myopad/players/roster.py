"""Who the players are, and which of them is playing."""

from typing import Any

from msgspec.structs import replace

from myopad.errors import UserError, suggest
from myopad.players.menu_options import Remembered, menu_file
from myopad.players.migration import earlier_profiles, migrate
from myopad.profiles.files import key_of, marks_file
from myopad.profiles.library import Library
from myopad.profiles.mistakes import quoted
from myopad.storage import backups, store, unsaved
from myopad.storage.files import move
from myopad.storage.names import composed, file_name
from myopad.storage.players import folders_in, player_folder, players
from myopad.storage.settings import (
    FORMERLY,
    MAX_PLAYER_NAME,
    Settings,
    preferences_file,
    save_settings,
    stored_settings,
)
from myopad.system import paths

REMOVED = "removed-players"


def names() -> list[str]:
    now = stored_settings().value
    chosen = filter(None, (now.player, now.second_player))
    return sorted({*players(), *(name for name in chosen if not player_folder(name).exists())})


def removed() -> list[str]:
    return sorted(folders_in(paths.home() / REMOVED))


def namesake(name: str, among: list[str]) -> str | None:
    """Capitals make no difference, as they make none to a folder on Windows."""
    alike = (each for each in among if key_of(each) == key_of(name.strip()))
    return name if name in among else next(alike, None)


def find(name: str) -> str:
    if found := namesake(name, names()):
        return found
    raise UserError(f"There is no player {quoted(name)}; {suggest(name, names())}")


def checked(name: str, besides: str = "") -> str:
    """As a new name is stored."""
    name = composed(name.strip())
    if not 0 < len(name) <= MAX_PLAYER_NAME or any(letter < " " for letter in name):
        raise UserError(f"A player's name needs 1 to {MAX_PLAYER_NAME} characters, on one line.")
    if taken := namesake(name, [each for each in names() if each != besides]):
        raise UserError(f"There is a player called {quoted(taken)} already; choose another name.")
    return name


def add(name: str) -> str:
    """They begin with the sensor that is in use, and with nothing else of anybody's."""
    now = stored_settings().value
    if names() == [Settings().player] and is_blank(now.player):
        return rename(now.player, name)
    name = checked(name)
    with store.locked(), unsaved.now_or_never():
        migrate()
        begin(name)
        save_settings(Settings(player=name, sensors=now.sensors), ["sensors"])
    return name


def begin(name: str) -> None:
    """Keeps from a new player what the earlier ones left for the whole computer."""
    if (earlier := earlier_profiles().load().value).files:
        marks_file(Library(name).folder).save(earlier)
    menu_file(name).save(Remembered())


def choose(name: str) -> None:
    """They play alone."""
    theirs = replace(stored_settings(name).value, second_player=None)
    save_settings(theirs, ["player", "second_player"])


def rename(name: str, to: str) -> str:
    """Their folder remembers the old name until the settings have the new one."""
    name = find(name)
    to = checked(to, besides=name)
    with store.locked(), unsaved.now_or_never():
        store.retry()
        migrate()
        now = stored_settings().value
        if to == name:
            return to
        preferences_file(name).change(lambda own: own | {FORMERLY: name})
        move(folder := player_folder(name), folder.with_name(file_name(to)))
        seats: dict[str, Any] = {
            seat: to
            for seat in ("player", "second_player")
            if namesake(getattr(now, seat) or "", [name])
        }
        save_settings(replace(now, **seats), list(seats))
        preferences_file(to).change(lambda own: {k: v for k, v in own.items() if k != FORMERLY})
    return to


def remove(name: str) -> str:
    """Their folder is only set aside."""
    name, now = find(name), stored_settings().value
    if player_folder(name) in map(player_folder, filter(None, (now.player, now.second_player))):
        raise UserError(f"{name} is playing now; change to another player first.")
    with store.locked(), unsaved.now_or_never():
        store.retry()
        migrate()
        place = paths.home() / REMOVED / player_folder(name).name
        if place.exists():  # someone of the same name was removed before
            move(place, place.with_name(f"{file_name(name[:15])} {backups.stamp()}"))
        move(player_folder(name), place)
    return name


def bring_back(name: str) -> str:
    if not (found := namesake(name, removed())):
        raise UserError(f"No player {quoted(name)} was removed; {suggest(name, removed())}")
    if taken := namesake(found, names()):
        raise UserError(f"There is another player called {quoted(taken)} now; rename them first.")
    folder = folders_in(paths.home() / REMOVED)[found]
    move(folder, paths.home() / "players" / folder.name)
    return found


def is_blank(name: str) -> bool:
    """Nobody has been set up under this name."""
    folder = player_folder(name)
    return not any(path for held in ("calibration.json", "profiles") for path in folder.glob(held))

"""A whole player as one file: gzipped JSON that holds texts by name, and no path of any kind."""

import contextlib
import gzip
import io
import zlib
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import msgspec
from msgspec import Meta, Struct, field

from myopad.calibration.assignments import ASSIGNMENTS
from myopad.calibration.stored import CALIBRATION, Calibration
from myopad.controllers.ticks import TICKED
from myopad.errors import UserError
from myopad.players import roster
from myopad.players.menu_options import MENU, menu_of
from myopad.profiles.files import PROFILE, profile_file
from myopad.profiles.library import Library
from myopad.profiles.mistakes import quoted
from myopad.profiles.wiring import PROFILE_NAME
from myopad.storage import backups, store, unsaved
from myopad.storage.files import NotSaved
from myopad.storage.formats import Format, check_format, json_format
from myopad.storage.players import player_folder
from myopad.storage.settings import PREFERENCES, PlayerName, stored_settings
from myopad.storage.store import Stored
from myopad.storage.text import unreadable

FORMAT = 1
SUFFIX = ".myopad"
MAX_BYTES, MAX_UNPACKED, MAX_PROFILES = 20_000_000, 60_000_000, 2000
DAMAGED = "That file is damaged, or is not a player's backup; make the backup again."

_OF_THE_WINDOW: Format[dict[str, Any]] = json_format(dict, 1, 50_000_000, compact=True)
# All that a player's folder holds besides their profiles.
FILES: dict[str, Format[Any]] = {
    "calibration.json": CALIBRATION,
    "simulated.json": CALIBRATION,
    "assignments.json": ASSIGNMENTS,
    "simulated-assignments.json": ASSIGNMENTS,
    "controllers.json": TICKED,
    "menu.json": MENU,
    "practice.json": _OF_THE_WINDOW,
    "window.json": _OF_THE_WINDOW,
    "preferences.toml": PREFERENCES,
}

Stamp = Annotated[str, Meta(pattern=r"^[0-9]{8}T[0-9.]{1,13}Z(~[0-9]{6})?\Z")]


class Packed(Struct, frozen=True):
    text: str
    history: Annotated[
        dict[Stamp, str], Meta(max_length=backups.LATEST_KEPT + backups.DAYS_KEPT)
    ] = field(default_factory=dict)


class Backup(Struct, frozen=True):
    format: int
    player: PlayerName
    files: dict[str, Packed]
    profiles: Annotated[dict[str, Packed], Meta(max_length=MAX_PROFILES)]


def pack(player: str) -> tuple[bytes, list[str]]:
    """With a sentence for each file that could not be read."""
    library, problems = Library(player), list[str]()
    files, profiles = {}, {}
    for name, kind in FILES.items():
        file = Stored(player_folder(player) / name, kind)
        value, problem, lost = menu_of(player) if kind is MENU else file.peek()
        if kind is PREFERENCES:
            theirs = stored_settings(player).value
            value = {"profile": theirs.profile, "sensors": msgspec.to_builtins(theirs.sensors)}
        problems += filter(None, [problem])
        if not lost and (file.exists() or kind in (MENU, PREFERENCES)):
            files[name] = Packed(kind.text(value, ""), _history(file))
    for name in filter(library.is_saved, library.names()):
        text, problem, _ = (saved := profile_file(library.path(name))).peek()
        problems += filter(None, [problem])
        if text:
            profiles[name] = Packed(text if problem else library.text(name), _history(saved))
    whole = msgspec.json.encode(Backup(FORMAT, player, files, profiles))
    content = gzip.compress(whole)
    if len(content) > MAX_BYTES or len(whole) > MAX_UNPACKED or len(profiles) > MAX_PROFILES:
        raise UserError(f"{player} has too much for one backup; delete some of their profiles.")
    return content, problems


def read_backup(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return within_limit(file.read(MAX_BYTES + 1))
    except OSError as error:
        raise unreadable(path, error) from None


def within_limit(content: bytes, most: int = MAX_BYTES) -> bytes:
    if len(content) > most:
        raise UserError("That file is too large for a player's backup; check that it is one.")
    return content


def unpack(content: bytes) -> Backup:
    try:
        with gzip.open(io.BytesIO(content)) as packed:
            whole = within_limit(packed.read(MAX_UNPACKED + 1), MAX_UNPACKED)
        check_format(msgspec.json.decode(whole, type=_Version).format, FORMAT, "That backup")
        backup = msgspec.json.decode(whole, type=Backup)
    except (OSError, EOFError, zlib.error, ValueError, msgspec.DecodeError, RecursionError):
        raise UserError(DAMAGED) from None
    if not all(map(PROFILE_NAME.fullmatch, backup.profiles)):
        raise UserError(DAMAGED)
    for name in backup.files.keys() - FILES.keys():
        raise UserError(f"That backup holds {quoted(name)}, which is new to myopad; upgrade it.")
    return backup


def restore(backup: Backup, name: str, replace: bool) -> str:
    """All is checked before anything is written. What it replaces can be brought back."""
    player = roster.namesake(name or backup.player, roster.names())
    if player and not replace and not roster.is_blank(player):
        raise UserError(
            f"There is a player called {quoted(player)} already; "
            "add --replace to update them, or --as NAME to keep both."
        )
    files = {n: _opened(each, FILES[n], f"The backup's {n}") for n, each in backup.files.items()}
    profiles = {
        n: _opened(each, PROFILE, f"The backup's {n}") for n, each in backup.profiles.items()
    }
    is_new, player = not player, player or roster.checked(name or backup.player)
    with store.locked(), unsaved.now_or_never(), _in_part(player):
        if is_new:
            roster.begin(player)
        library = Library(player)
        for each, (text, history) in profiles.items():
            _keep(history, profile_file(library.place(each)))
            library.save(each, text)
        for each, (value, history) in files.items():
            _keep(history, file := Stored(player_folder(player) / each, FILES[each]))
            file.change(partial(_joined, value), undoable=True)
    return player


@contextlib.contextmanager
def _in_part(player: str) -> Iterator[None]:
    try:
        yield
    except NotSaved as error:
        raise UserError(
            f"Not all of {player} could be saved ({error.reason}); "
            "make room on the disk, and update them from the same backup."
        ) from error


class _Version(Struct):
    format: int


def _history(file: Stored[Any]) -> dict[str, str]:
    return {key: file.format.text(value, "") for key, value in file.history()}


def _opened(packed: Packed, kind: Format[Any], what: str) -> tuple[Any, dict[str, Any]]:
    def parse(text: str) -> Any:
        within_limit(text.encode(), kind.max_bytes)
        return kind.parse(text, what)

    return parse(packed.text), {key: parse(text) for key, text in packed.history.items()}


def _keep(history: dict[str, Any], file: Stored[Any]) -> None:
    for key, value in history.items():
        file.add_to_history(value, key)


def _joined(given: Any, own: Any) -> Any:
    """This computer keeps its own sensors, and any movement or result that the backup lacks."""
    if isinstance(own, Calibration):
        return own.merged(given.fits)
    if isinstance(own, dict) and own.get("sensors"):
        return given | {"sensors": own["sensors"]}
    if isinstance(own, dict) and isinstance(results := given.get("results"), list):
        theirs = set(map(msgspec.json.encode, results))
        more = [each for each in own.get("results", ()) if msgspec.json.encode(each) not in theirs]
        return given | {"results": results + more}
    return given

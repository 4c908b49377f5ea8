"""What a change on trial replaced, and putting that back."""

import contextlib
import logging
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import msgspec
from msgspec import Struct, field
from msgspec.structs import asdict

from myopad.calibration import stored
from myopad.calibration.assignments import Assignments, Kept
from myopad.calibration.store import CalibrationFile
from myopad.errors import UserError
from myopad.profiles.library import Library
from myopad.storage.files import is_ours
from myopad.storage.formats import json_format
from myopad.storage.players import players
from myopad.storage.settings import (
    OF_A_PLAYER,
    current_player,
    save_settings,
    settings_from,
    stored_settings,
)
from myopad.storage.store import Stored
from myopad.system import paths

log = logging.getLogger(__name__)

FORMAT = 1


class Before(Struct, frozen=True):
    format: int = FORMAT
    what: str = ""  # such as "the change of sensor"
    settings: dict[str, Any] = field(default_factory=dict)
    fits: dict[str, dict[str, stored.InputFit]] = field(default_factory=dict)  # by file
    profiles: dict[str, str | None] = field(default_factory=dict)  # saved texts, by name
    assignments: dict[str, Kept] = field(default_factory=dict)  # by profile
    player: str = ""  # whose these are; in the second release they were everybody's
    simulated: bool = False


def before_file() -> Stored[Before]:
    kind = json_format(Before, FORMAT, 2 * stored.MAX_BYTES, private=True, compact=True)
    return Stored(paths.home() / "on-trial.json", kind)


def key_of_file(path: Path) -> str:
    home = paths.home().absolute()
    return str(path.absolute().relative_to(home) if is_ours(path) else path.absolute())


def undo_leftover() -> None:
    """A trial that the last daemon did not see to its end."""
    if (file := before_file()).exists():
        before, problem, _ = file.load()
        if problem:
            log.warning("%s", problem)
        if before.what:
            put_back(before)
        with logged():
            file.remove()


def put_back(before: Before) -> None:
    """Each part is tried, as one that fails must not keep the old sensor from coming back."""
    log.warning("Undoing %s, which was not confirmed.", before.what)
    player = before.player or current_player()
    library = Library(player, None if before.player else paths.shared_profiles())
    for name, text in before.profiles.items():
        with logged():
            library.take_back(name) if text is None else library.save(name, text)
    for key, fits in before.fits.items():
        path = paths.home() / key
        if not path.exists() and Path(key).parts[-3:-2] == ("players",):  # the folder has moved
            path = paths.home().joinpath(*Path(key).parts[-3:])
        with logged():
            CalibrationFile(path).put_back(fits)
    for name, kept in before.assignments.items():
        with logged():
            Assignments(player, before.simulated).keep(library.key(name), kept)
    own = {key: value for key, value in before.settings.items() if key in OF_A_PLAYER}
    for name in [player] if before.player else {player, *players()}:
        _put_settings(name, own)
    shared = {key: value for key, value in before.settings.items() if key not in own}
    _put_settings(shared.get("player"), shared)


def _put_settings(player: str | None, changes: dict[str, Any]) -> None:
    if changes:
        with logged():
            table = msgspec.to_builtins(asdict(stored_settings(player).value)) | changes
            save_settings(settings_from(table, str(before_file().path)), changes)


@contextlib.contextmanager
def logged() -> Iterator[None]:
    try:
        yield
    except UserError as error:
        log.warning("%s", error)

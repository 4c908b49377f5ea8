"""The settings in force: this computer's, with the current player's sensors and last profile."""

import contextlib
import logging
import re
import tomllib
from collections.abc import Collection
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import msgspec
import tomlkit
from msgspec import Meta, Struct, field

from myopad.errors import UserError, suggest
from myopad.sensors.base import Source
from myopad.storage import unsaved
from myopad.storage.formats import Format, check_format, line_of_a_deep_key
from myopad.storage.players import player_folder, players
from myopad.storage.store import Loaded, Stored, locked
from myopad.system import paths

log = logging.getLogger(__name__)

FORMAT = 1
MAIN_SENSOR = "main"
MAX_BYTES = 100_000
LAST_LINE = "# end"
OF_A_PLAYER = ("profile", "sensors")
FORMERLY = "formerly"  # a player's old name, while they are being renamed

Table = dict[str, Any]

MAX_PLAYER_NAME = 40
PlayerName = Annotated[str, Meta(min_length=1, max_length=MAX_PLAYER_NAME)]


class Monitor(Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True):
    """A read-only view for another computer."""

    enabled: bool = False
    address: Annotated[str, Meta(min_length=1)] = "127.0.0.1"
    port: Annotated[int, Meta(ge=1, le=65535)] = 47800
    token: str = ""


class Settings(Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True):
    player: PlayerName = "Player"
    second_player: PlayerName | None = None
    profile: str = "one-switch"
    output: str = "auto"
    on_keys: bool = False  # send a profile's pad controls as keys
    follow_games: bool = True
    sensors: Annotated[dict[str, Source], Meta(max_length=8)] = field(default_factory=dict)
    monitor: Monitor = Monitor()


_TABLES: dict[str | None, tuple[str, type[Struct]]] = {
    None: ("at the top", Settings),
    "sensors": ("under a sensor", Source),
    "monitor": ("under [monitor]", Monitor),
}


def settings_path() -> Path:
    return paths.home() / "settings.toml"


def machine_file() -> Stored[Table]:
    return Stored(settings_path(), _format(Settings.__struct_fields__))


def preferences_file(player: str) -> Stored[Table]:
    return Stored(player_folder(player) / "preferences.toml", PREFERENCES)


def current_player() -> str:
    return _player_of(machine_file().load().value)


def stored_settings(player: str | None = None) -> Loaded[Settings]:
    """As they are for the current player, or would be for another."""
    machine = machine_file().load()
    current = _player_of(machine.value)
    file = preferences_file(player or current)
    own = file.load() if player in (None, current) else file.peek()
    theirs = {key: own.value[key] for key in OF_A_PLAYER if key in own.value}
    table = theirs | machine.value if player in (None, current) else machine.value | theirs
    if second := table.get("second_player"):
        table["second_player"] = _called_now(second)
    problem = " ".join(filter(None, (machine.problem, own.problem))) or None
    settings = settings_from(table | {"player": player or current}, str(settings_path()))
    return Loaded(settings, problem, machine.lost or own.lost)


def load_settings() -> Settings:
    """For a command, which says so if a copy stands in, and stops if none can."""
    settings, problem, lost = stored_settings()
    if lost:
        raise lost
    if problem:
        log.warning("%s", problem)
    return settings


def read_settings() -> Settings:
    """With no stand-in for a file that cannot be read."""
    preferences_file(_player_of(machine_file().read())).read()
    return stored_settings().value


def save_settings(settings: Settings, only: Collection[str] = Settings.__struct_fields__) -> None:
    """Each of the fields named goes to the computer's file or to its player's."""
    values = {"profile": settings.profile, "sensors": {}}
    values |= msgspec.json.decode(msgspec.json.encode(settings))

    def put(keys: Collection[str], table: Table) -> Table:
        others = {key: value for key, value in table.items() if key not in keys}
        return others | {key: values[key] for key in keys if key in values}

    with locked():
        own, shared = [key for key in only if key in OF_A_PLAYER], list(only)
        if hand_to_players():
            shared = [key for key in only if key not in own]
        elif "player" in only:
            shared += OF_A_PLAYER
        if own:
            preferences_file(settings.player).change(partial(put, own))
        if shared:
            machine_file().change(partial(put, shared))


def hand_to_players() -> bool:
    """Move a profile or sensors out of the computer's file, where the releases kept them.

    They are the current player's, and go to any other who has none. The computer's file is changed
    last, so this can be cut off and run again. Returns whether it is done.
    """
    with locked(), unsaved.now_or_never(), contextlib.suppress(UserError):
        table = machine_file().load().value
        if given := {key: table[key] for key in OF_A_PLAYER if key in table}:
            current = _player_of(table)
            for name in filter(None, {*players(), table.get("second_player")}):
                preferences_file(name).change(lambda own: given | own)
            preferences_file(current).change(lambda own: own | given, undoable=True)
            rest = {key: value for key, value in table.items() if key not in given}
            machine_file().save(rest, undoable=True)
        return True
    return False


def _player_of(machine: Table) -> str:
    return _called_now(machine.get("player", Settings().player))


def _called_now(name: str) -> str:
    if player_folder(name).exists():
        return name
    renamed = (p for p in players() if preferences_file(p).peek().value.get(FORMERLY) == name)
    return next(renamed, name)


def settings_from(table: dict[str, Any], where: str) -> Settings:
    try:
        return msgspec.convert(table, Settings)
    except msgspec.ValidationError as error:
        if unknown := re.search(r"unknown field `(.*?)`(?: - at `\$\.(\w+))?", str(error)):
            raise UserError(f"{where} has {_unknown(unknown[1], unknown[2])}") from None
        raise UserError(f"{where} has a wrong value ({error}); correct or remove it.") from None


def _unknown(key: str, table: str | None) -> str:
    place, kind = _TABLES[table]
    if homes := [home for home, other in _TABLES.values() if key in other.__struct_fields__]:
        known = ", ".join(kind.__struct_fields__)
        return f'no setting "{key}" {place}; use one of {known}, or move it to be {homes[0]}.'
    return f'no setting "{key}" {place}; {suggest(key, kind.__struct_fields__)}'


def _parse(keys: Collection[str], text: str, where: str) -> Table:
    if line := line_of_a_deep_key(text):
        raise UserError(f"{where} has a key with too many dots in line {line}; mend that line.")
    try:
        table = tomllib.loads(text)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise UserError(f"{where} is not valid TOML ({error}); mend that line.") from None
    check_format(table.pop("format", FORMAT), FORMAT, where)
    settings_from({k: v for k, v in table.items() if k != FORMERLY or k not in keys}, where)
    for key in table.keys() - set(keys):
        raise UserError(f'{where} has "{key}", which is the computer\'s; move it to settings.toml.')
    return table


def _text(table: Table, before: str) -> str:
    document = tomlkit.parse(re.sub(rf"(?m)^{LAST_LINE}$\n?", "", before).rstrip() + "\n")
    _update(document, {"format": FORMAT, **table})
    return f"{tomlkit.dumps(document).strip()}\n\n{LAST_LINE}\n"


def _format(keys: Collection[str]) -> Format[Table]:
    """Private, since the computer's file holds the monitor's token."""
    return Format(partial(_parse, keys), _text, dict, MAX_BYTES, True, LAST_LINE)


def _update(table: Any, values: dict[str, Any]) -> None:
    """Change only what differs, so that comments stay."""
    for key in [key for key in table if key not in values]:
        del table[key]
    for key, value in values.items():
        if isinstance(value, dict) and key in table:
            _update(table[key], value)
        elif table.get(key) != value:
            table[key] = value


PREFERENCES = _format((*OF_A_PLAYER, FORMERLY))

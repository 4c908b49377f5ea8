"""This machine's settings: its sensors, the current player and the current profile."""

import re
from pathlib import Path
from typing import Annotated, Any

import msgspec
import tomlkit
from msgspec import Meta, Struct, field
from tomlkit.exceptions import TOMLKitError

from myopad.errors import UserError, suggest
from myopad.sensors.base import Source
from myopad.storage import backups
from myopad.storage.files import save
from myopad.storage.formats import check_format
from myopad.storage.text import read_text
from myopad.system import paths

FORMAT = 1
MAIN_SENSOR = "main"
MAX_BYTES = 100_000

PlayerName = Annotated[str, Meta(min_length=1, max_length=40)]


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


def read_settings(path: Path) -> Settings:
    if not path.exists():
        return Settings()
    try:
        table = tomlkit.parse(read_text(path, MAX_BYTES)).unwrap()
    except TOMLKitError as error:
        raise UserError(f"{path} is not valid TOML ({error}); mend that line.") from None
    check_format(table.pop("format", FORMAT), FORMAT, path)
    return settings_from(table, str(path))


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


def load_settings() -> Settings:
    return backups.read_or_last_good(settings_path(), read_settings)[0]


def save_settings(settings: Settings) -> None:
    path = settings_path()
    document = tomlkit.document()
    if path.exists():
        try:
            read_settings(path)
            document = tomlkit.parse(read_text(path, MAX_BYTES))
        except UserError:
            backups.keep_broken(path)
    _update(document, {"format": FORMAT, **msgspec.json.decode(msgspec.json.encode(settings))})
    save(path, tomlkit.dumps(document).encode(), private=True)  # it holds the monitor's token
    backups.remember(path)


def _update(table: Any, values: dict[str, Any]) -> None:
    """Change only what differs, so that comments stay."""
    for key in [key for key in table if key not in values]:
        del table[key]
    for key, value in values.items():
        if isinstance(value, dict) and key in table:
            _update(table[key], value)
        elif table.get(key) != value:
            table[key] = value

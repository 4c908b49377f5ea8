"""How the menu and the overlay behave for a player, and what the menu remembers of them."""

from typing import Annotated, Any, Literal

import msgspec
from msgspec import Meta, Struct, field
from msgspec.structs import asdict, replace

from myopad.bindings.scanner import Speeds
from myopad.calibration.stored import Pace
from myopad.errors import UserError, suggest
from myopad.storage.formats import json_format
from myopad.storage.players import player_folder
from myopad.storage.store import Loaded, Stored
from myopad.system import paths

FORMAT = 1
MAX_BYTES = 100_000
RECENT_KEPT = 12


class MenuOptions(Speeds, frozen=True):
    corner: Literal["top_left", "top_right", "bottom_left", "bottom_right"] = "top_right"
    size: Annotated[int, Meta(ge=50, le=300)] = 100  # per cent
    opacity: Annotated[int, Meta(ge=30, le=100)] = 90  # per cent
    show_efforts: bool = True  # during play; the menu always shows them
    speak: Literal["auto", "always", "never"] = "auto"  # auto: when no overlay can show it

    def changed(self, changes: dict[str, Any]) -> "MenuOptions":
        for name in changes.keys() - asdict(self).keys():
            raise UserError(f'The menu has no option "{name}"; {suggest(name, asdict(self))}')
        try:
            return msgspec.convert(asdict(self) | changes, MenuOptions)
        except msgspec.ValidationError as error:
            raise UserError(f"An option of the menu is wrong ({error}); correct it.") from None


class Remembered(Struct, frozen=True):
    format: int = FORMAT
    options: MenuOptions = MenuOptions()
    recent: list[str] = field(default_factory=list)  # profiles, the latest first


class _OfTheComputer(Remembered, frozen=True):
    """As the second release kept them, for everybody."""

    speeds: dict[str, Speeds] = field(default_factory=dict)  # by player
    paces: dict[str, Pace] = field(default_factory=dict)  # for those with no speeds of their own


MENU = json_format(Remembered, FORMAT, MAX_BYTES)


def menu_file(player: str) -> Stored[Remembered]:
    return Stored(player_folder(player) / "menu.json", MENU)


def menu_of(player: str) -> Loaded[Remembered]:
    if menu_file(player).exists():
        return menu_file(player).load()
    kind = json_format(_OfTheComputer, FORMAT, MAX_BYTES)
    shared, problem, lost = Stored(paths.home() / "menu.json", kind).load()
    usual = Speeds(shared.options.scan_seconds, pace=shared.paces.get(player))
    options = replace(shared.options, **asdict(shared.speeds.get(player, usual)))
    return Loaded(Remembered(FORMAT, options, shared.recent), problem, lost)


class Memory:
    """The current player's, kept at hand since the overlay asks many times a second."""

    def __init__(self, player: str, second: str | None = None) -> None:
        self.load(player, second)

    def load(self, player: str, second: str | None) -> None:
        self.player, self.second = player, second
        self.value, self.problem, _ = menu_of(player)
        self._of_the_second = [menu_of(second).value.options] if second else []

    @property
    def options(self) -> MenuOptions:
        return self.value.options

    @property
    def speeds(self) -> tuple[Speeds, ...]:
        each = (self.options, *self._of_the_second)
        return tuple(msgspec.convert(asdict(options), Speeds) for options in each)

    def change(self, changes: dict[str, Any]) -> None:
        if changes:
            self._save(replace(self.value, options=self.options.changed(changes)))

    def follow(self, profile: str) -> None:
        recent = self.value.recent
        latest = list(dict.fromkeys([profile, *recent]))[:RECENT_KEPT]
        self.value = replace(self.value, recent=latest)
        # One profile alone is not worth a file, nor any list the replacing of a damaged one.
        if recent and recent[0] != profile and not self.problem:
            self._save(self.value)

    def _save(self, value: Remembered) -> None:
        menu_file(self.player).save(value)
        self.value, self.problem = value, None

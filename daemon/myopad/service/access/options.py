"""How the menu and the overlay behave on this machine, and what the menu remembers."""

from pathlib import Path
from typing import Annotated, Any, Literal

import msgspec
from msgspec import Meta, Struct, field
from msgspec.structs import replace

from myopad.errors import UserError, suggest
from myopad.menu.machine import SLOWEST_PACE, QuickMenu
from myopad.storage import backups
from myopad.storage.files import save
from myopad.storage.formats import read_json
from myopad.system import paths

FORMAT = 1
MAX_BYTES = 100_000
RECENT_KEPT = 12

Corner = Literal["top_left", "top_right", "bottom_left", "bottom_right"]


class MenuOptions(Struct, frozen=True):
    corner: Corner = "top_right"
    size: Annotated[int, Meta(ge=50, le=300)] = 100  # per cent
    opacity: Annotated[int, Meta(ge=30, le=100)] = 90  # per cent
    show_efforts: bool = True  # during play; the menu always shows them
    speak: Literal["auto", "always", "never"] = "auto"  # auto: when no overlay can show it
    scan_seconds: Annotated[float, Meta(ge=0.4, le=5)] = 1.0  # for a player of the usual pace

    def changed(self, changes: dict[str, Any]) -> "MenuOptions":
        for name in changes.keys() - set(self.__struct_fields__):
            remedy = suggest(name, self.__struct_fields__)
            raise UserError(f'The menu has no option "{name}"; {remedy}')
        try:
            return msgspec.convert(msgspec.structs.asdict(self) | changes, MenuOptions)
        except msgspec.ValidationError as error:
            raise UserError(f"An option of the menu is wrong ({error}); correct it.") from None


class Remembered(Struct, frozen=True):
    format: int = FORMAT
    options: MenuOptions = MenuOptions()
    recent: list[str] = field(default_factory=list)  # profiles, the latest first
    paces: dict[str, Annotated[float, Meta(ge=1, le=SLOWEST_PACE)]] = field(default_factory=dict)


class Memory:
    """Play goes on with the defaults if the file cannot be read, and in memory if not saved."""

    def __init__(self) -> None:
        self.problem: str | None = None
        self._path, self._kept = paths.home() / "menu.json", Remembered()
        self._player: str | None = None
        try:
            if self._path.exists():
                self._kept, self.problem = backups.read_or_last_good(self._path, _read)
        except UserError as error:
            self.problem = f"{error} The menu's defaults are used until then."
        self._unreadable = self.problem is not None

    @property
    def options(self) -> MenuOptions:
        return self._kept.options

    @property
    def recent(self) -> list[str]:
        return self._kept.recent

    def change_options(self, changes: dict[str, Any]) -> None:
        if changes:
            self._save(options=self.options.changed(changes))

    def follow(self, player: str, profile: str, menu: QuickMenu) -> None:
        """Gives the menu its player's pace, and keeps what it has learned and what was played."""
        paces, recent = self._kept.paces, self.recent
        if player != self._player:
            self._player, menu.pace = player, paces.get(player, 1.0)
        menu.stay = self.options.scan_seconds
        if (pace := round(menu.pace, 1)) != paces.get(player, 1.0):
            self._save(paces=paces | {player: pace})
        if not recent:  # which is not worth a file yet
            self._kept = replace(self._kept, recent=[profile])
        elif recent[0] != profile:
            self._save(recent=list(dict.fromkeys([profile, *recent]))[:RECENT_KEPT])

    def _save(self, **changes: object) -> None:
        self._kept = replace(self._kept, **changes)
        try:
            if self._unreadable:
                backups.keep_broken(self._path)
            save(self._path, msgspec.json.format(msgspec.json.encode(self._kept)) + b"\n")
            backups.remember(self._path)
            self.problem, self._unreadable = None, False
        except UserError as error:
            self.problem = str(error)


def _read(path: Path) -> Remembered:
    return read_json(path, Remembered, FORMAT, MAX_BYTES)

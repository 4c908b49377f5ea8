"""How the menu and the overlay behave on this machine, and what the menu remembers."""

from typing import Annotated, Any, Literal

import msgspec
from msgspec import Meta, Struct, field
from msgspec.structs import asdict, replace

from myopad.bindings.scanner import Speeds
from myopad.calibration.stored import Pace
from myopad.errors import UserError, suggest
from myopad.storage.stored import Stored
from myopad.system import paths

FORMAT = 1
MAX_BYTES = 100_000
RECENT_KEPT = 12


class MenuOptions(Speeds, frozen=True):
    """The speeds among them serve a player who has none of their own."""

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
    speeds: dict[str, Speeds] = field(default_factory=dict)  # by player
    paces: dict[str, Pace] = field(default_factory=dict)  # for those with no speeds of their own


class Memory(Stored[Remembered]):
    def __init__(self) -> None:
        super().__init__(paths.home() / "menu.json", Remembered, FORMAT, MAX_BYTES)
        self._player = ""

    @property
    def speeds(self) -> Speeds:
        shared = Speeds(self.value.options.scan_seconds, pace=self.value.paces.get(self._player))
        return self.value.speeds.get(self._player, shared)

    @property
    def options(self) -> MenuOptions:
        return replace(self.value.options, **asdict(self.speeds))

    def change(self, changes: dict[str, Any]) -> None:
        """The speeds among them are the current player's own."""
        if changes:
            options, kept = self.options.changed(changes), self.value
            own = {self._player: msgspec.convert(asdict(options), Speeds)}
            options = replace(options, **asdict(Speeds(kept.options.scan_seconds)))
            self.save(replace(kept, options=options, speeds=kept.speeds | own))

    def follow(self, player: str, profile: str) -> None:
        self._player, recent = player, self.value.recent
        latest = list(dict.fromkeys([profile, *recent]))[:RECENT_KEPT]
        self.value = replace(self.value, recent=latest)
        if recent and recent[0] != profile:  # one profile alone is not worth a file
            self.save(self.value)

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

Corner = Literal["top_left", "top_right", "bottom_left", "bottom_right"]


class MenuOptions(Struct, frozen=True):
    corner: Corner = "top_right"
    size: Annotated[int, Meta(ge=50, le=300)] = 100  # per cent
    opacity: Annotated[int, Meta(ge=30, le=100)] = 90  # per cent
    show_efforts: bool = True  # during play; the menu always shows them
    speak: Literal["auto", "always", "never"] = "auto"  # auto: when no overlay can show it
    scan_seconds: Annotated[float, Meta(ge=0.4, le=5)] = (
        1.0  # for a player with no speeds of their own
    )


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
        return replace(self.value.options, scan_seconds=self.speeds.scan_seconds)

    def change(self, changes: dict[str, Any]) -> None:
        """The speeds among them are the current player's own."""
        known = asdict(self.value.options) | asdict(self.speeds)
        for name in changes.keys() - known.keys():
            raise UserError(f'The menu has no option "{name}"; {suggest(name, known)}')
        try:
            options, speeds = (msgspec.convert(known | changes, of) for of in (MenuOptions, Speeds))
        except msgspec.ValidationError as error:
            raise UserError(f"An option of the menu is wrong ({error}); correct it.") from None
        if changes:
            options = replace(options, scan_seconds=self.value.options.scan_seconds)
            everyones = self.value.speeds | {self._player: speeds}
            self.save(replace(self.value, options=options, speeds=everyones))

    def follow(self, player: str, profile: str) -> None:
        self._player, recent = player, self.value.recent
        if not recent:  # which is not worth a file yet
            self.value = replace(self.value, recent=[profile])
        elif recent[0] != profile:
            recent = list(dict.fromkeys([profile, *recent]))[:RECENT_KEPT]
            self.save(replace(self.value, recent=recent))

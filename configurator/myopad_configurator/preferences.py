"""How the window looks and behaves. What affects play is in the daemon's settings instead."""

from typing import Annotated, Any, Literal

from msgspec import Meta, Struct
from msgspec.structs import replace
from PySide6.QtCore import QObject, Signal

from myopad.api.tray.files import Stored, home, json_format, player_folder, retrying
from myopad.errors import UserError

FORMAT = 1
MAX_BYTES = 100_000

Pace = Annotated[float, Meta(ge=1, le=4)]


class Chosen(Struct, frozen=True):
    format: int = FORMAT
    theme: Literal["system", "light", "dark"] = "system"
    text_size: Annotated[int, Meta(ge=100, le=200)] = 100  # per cent
    pace: Pace = 1.0  # of the cues, for a player who has none of their own
    cue_sounds: bool = True
    scanning: bool = False
    scan_seconds: Annotated[float, Meta(ge=0.3, le=5)] = 1.2  # used until the daemon answers
    speed_handed_over: bool = False  # to the daemon, which keeps one for each player


class OfAPlayer(Struct, frozen=True):
    format: int = FORMAT
    pace: Pace | None = None


class Preferences(QObject):
    changed = Signal()
    failed = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self._file = Stored(home() / "window.json", json_format(Chosen, FORMAT, MAX_BYTES))
        self.now, self.problem, _ = self._file.load()

    def change(self, **changes: Any) -> None:
        self.now = replace(self.now, **changes)
        self._save(self._file, self.now)
        self.changed.emit()

    def pace_of(self, player: str) -> float:
        return _own_file(player).load().value.pace or self.now.pace

    def set_pace(self, player: str, pace: float) -> None:
        self._save(_own_file(player), OfAPlayer(pace=pace))

    def _save(self, file: Stored[Any], value: Struct) -> None:
        try:
            with retrying():
                file.save(value)
        except UserError as error:
            self.failed.emit(str(error))


def _own_file(player: str) -> Stored[OfAPlayer]:
    return Stored(player_folder(player) / "window.json", json_format(OfAPlayer, FORMAT, MAX_BYTES))

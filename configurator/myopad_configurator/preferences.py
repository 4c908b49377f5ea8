"""How the window looks and behaves. What affects play is in the daemon's settings instead."""

from typing import Annotated, Any, Literal

import msgspec
from msgspec import Meta, Struct
from PySide6.QtCore import QObject, Signal

from myopad.api.tray.files import Stored, home

FORMAT = 1
MAX_BYTES = 100_000


class Chosen(Struct, frozen=True):
    format: int = FORMAT
    theme: Literal["system", "light", "dark"] = "system"
    text_size: Annotated[int, Meta(ge=100, le=200)] = 100  # per cent
    pace: Annotated[float, Meta(ge=1, le=4)] = 1.0
    cue_sounds: bool = True
    scanning: bool = False
    scan_seconds: Annotated[float, Meta(ge=0.3, le=5)] = 1.2  # used until the daemon answers
    speed_handed_over: bool = False  # to the daemon, which keeps one for each player


class Preferences(QObject):
    changed = Signal()
    failed = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self._stored = Stored(home() / "window.json", Chosen, FORMAT, MAX_BYTES)

    @property
    def now(self) -> Chosen:
        return self._stored.value

    def change(self, **changes: Any) -> None:
        self._stored.save(msgspec.structs.replace(self.now, **changes))
        if self._stored.problem:
            self.failed.emit(self._stored.problem)
        self.changed.emit()

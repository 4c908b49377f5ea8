"""How the window looks and behaves. What affects play is in the daemon's settings instead."""

from typing import Annotated, Any, Literal

import msgspec
from msgspec import Meta, Struct
from PySide6.QtCore import QObject, Signal

from myopad.api.tray.files import home, keep_broken, read_json, save
from myopad.errors import UserError

FORMAT = 1
MAX_BYTES = 100_000


class Chosen(Struct, frozen=True):
    format: int = FORMAT
    theme: Literal["system", "light", "dark"] = "system"
    text_size: Annotated[int, Meta(ge=100, le=200)] = 100  # per cent
    pace: Annotated[float, Meta(ge=1, le=4)] = 1.0
    cue_sounds: bool = True
    scanning: bool = False
    scan_seconds: Annotated[float, Meta(ge=0.3, le=5)] = 1.2


class Preferences(QObject):
    changed = Signal()
    failed = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self._path, self._broken = home() / "window.json", False
        self.now = Chosen()
        try:
            if self._path.exists():
                self.now = read_json(self._path, Chosen, FORMAT, MAX_BYTES)
        except UserError:
            self._broken = True

    def change(self, **changes: Any) -> None:
        self.now = msgspec.structs.replace(self.now, **changes)
        try:
            if self._broken:
                keep_broken(self._path)
                self._broken = False
            save(self._path, msgspec.json.encode(self.now))
        except UserError as error:
            self.failed.emit(str(error))
        self.changed.emit()

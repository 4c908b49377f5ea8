"""Where calibrations live, and changing one without ever losing what it was."""

import contextlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import unquote

from filelock import FileLock

from myopad.calibration.stored import Calibration, InputFit, encode, read_calibration
from myopad.errors import UserError
from myopad.storage import backups
from myopad.storage.files import save
from myopad.storage.names import composed, file_name
from myopad.storage.settings import Settings
from myopad.system import paths

HISTORY_KEPT = 50


def player_folder(player: str) -> Path:
    """The player's own folder, however much of its name is escaped, or else a new one."""
    folders = _folders()
    alike = (folder for name, folder in folders.items() if composed(name) == composed(player))
    return folders.get(player) or next(alike, paths.home() / "players" / file_name(player))


def players() -> list[str]:
    return sorted(_folders())


def _folders() -> dict[str, Path]:
    return {unquote(each.name): each for each in sorted((paths.home() / "players").glob("*/"))}


@dataclass(frozen=True)
class CalibrationFile:
    path: Path

    @classmethod
    def of(cls, player: str, simulated: bool = False) -> "CalibrationFile":
        """Trying the simulator never touches what was fitted to a real body."""
        return cls(player_folder(player) / ("simulated.json" if simulated else "calibration.json"))

    def load(self) -> tuple[Calibration, str | None]:
        """The calibration, or the best stand-in for it with a sentence that says why."""
        if not self.path.exists():
            return Calibration(), None
        try:
            return backups.read_or_last_good(self.path, read_calibration)
        except UserError as error:
            for _, earlier in self.history():
                return earlier, f"{error} The one before it is used until then."
            return Calibration(), str(error)

    def add(self, inputs: dict[str, InputFit]) -> None:
        if inputs:
            self._change(lambda calibration: calibration.merged(inputs), archive=True)

    def adapt(self, inputs: dict[str, InputFit]) -> None:
        """Store what play has learned, except for inputs that were calibrated again meanwhile."""

        def update(stored: Calibration) -> Calibration:
            made = {name: fit.made for name, fit in stored.inputs.items()}
            return stored.merged({n: fit for n, fit in inputs.items() if made.get(n) == fit.made})

        self._change(update, archive=False)

    def history(self) -> Iterator[tuple[str, Calibration]]:
        """Earlier calibrations that can still be read, newest first."""
        for path in self._archived():
            with contextlib.suppress(UserError):
                yield path.stem, read_calibration(path)

    def restore(self, key: str) -> None:
        earlier = next((found for name, found in self.history() if name == key), None)
        if earlier is None:
            raise UserError("That calibration is no longer kept; choose another.")
        self.add(earlier.inputs)

    @property
    def _history_folder(self) -> Path:
        return self.path.with_name(f"{self.path.name}.history")

    def _archived(self) -> list[Path]:
        return sorted(self._history_folder.glob("*.json"), reverse=True)

    def _change(self, update: Callable[[Calibration], Calibration], archive: bool) -> None:
        with self._locked():
            before, problem = self.load()
            after = update(before)
            if after == before and not problem:
                return
            if problem:
                backups.keep_broken(self.path)
            if archive and before.inputs:
                save(self._history_folder / f"{backups.stamp()}.json", encode(before))
            save(self.path, encode(after))
            if self.path.is_relative_to(paths.home()):
                backups.remember(self.path)
            for old in self._archived()[HISTORY_KEPT:]:
                old.unlink(missing_ok=True)

    def _locked(self) -> contextlib.AbstractContextManager[object]:
        """The daemon and `myopad calibrate` may both be saving."""
        with contextlib.suppress(OSError):  # a home that cannot be written must not stop --out
            return FileLock(paths.home() / "calibrations.lock", timeout=10).acquire()
        return contextlib.nullcontext()


def files_for(settings: Settings, simulated: bool, chosen: Path | None) -> list[CalibrationFile]:
    """A file for each player, or the one that the user chose for both."""
    if chosen:
        return [CalibrationFile(chosen)]
    names = filter(None, (settings.player, settings.second_player))
    return [CalibrationFile.of(name, simulated) for name in dict.fromkeys(names)]

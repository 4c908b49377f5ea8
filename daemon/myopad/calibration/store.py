"""Where calibrations live, and changing one without ever losing what it was."""

from collections.abc import Mapping
from pathlib import Path

from msgspec.structs import replace

from myopad.calibration.stored import CALIBRATION, Calibration, InputFit
from myopad.decoders.base import HIGHEST_THRESHOLD, LOWEST_THRESHOLD, clamp
from myopad.errors import UserError
from myopad.storage.players import player_folder
from myopad.storage.store import Stored

THRESHOLDS = ("press", "release", "strong")  # all that the first two releases could move


class CalibrationFile(Stored[Calibration]):
    def __init__(self, path: Path) -> None:
        super().__init__(path, CALIBRATION)

    @classmethod
    def of(cls, player: str, simulated: bool = False) -> "CalibrationFile":
        """Trying the simulator never touches what was fitted to a real body."""
        return cls(player_folder(player) / ("simulated.json" if simulated else "calibration.json"))

    def add(self, inputs: Mapping[str, InputFit]) -> None:
        """New measurements. The thresholds that the player chose stay as they were."""

        def update(stored: Calibration) -> Calibration:
            fits = dict(inputs)
            for name, fit in inputs.items():
                if (before := stored.fits.get(name)) and before.is_a(fit.scheme):
                    fits[name] = replace(fit, chosen=self.apart(name, before).chosen or fit.chosen)
            return stored.merged(fits)

        if inputs:
            self.change(update, undoable=True)

    def put(self, inputs: Mapping[str, InputFit]) -> None:
        """These fits just as they are."""
        if inputs:
            self.change(lambda stored: stored.merged(dict(inputs)), undoable=True)

    def put_back(self, earlier: Mapping[str, InputFit]) -> None:
        """An own movement that came since goes, as the earlier ones were not told from it."""

        def update(stored: Calibration) -> Calibration:
            later = stored.own.keys() - earlier.keys()
            kept = {name: fit for name, fit in stored.fits.items() if name not in later}
            return Calibration.of({**kept, **earlier})

        if earlier or self.exists():
            self.change(update, undoable=True)

    def rename(self, name: str, to: str) -> None:
        self.change(lambda stored: stored.renamed(name, to), undoable=True)

    def drop(self, name: str) -> None:
        self.change(lambda stored: stored.without(name), undoable=True)

    def adapt(self, before: Calibration, after: Calibration) -> None:
        """Store what play has learned, except for inputs that were calibrated again meanwhile."""

        def update(stored: Calibration) -> Calibration:
            learned = {}
            for name in stored.fits.keys() & before.fits.keys():
                fit, old, new = (each.fits[name] for each in (stored, before, after))
                if fit.made == new.made:
                    changed = {k: value for k, value in new.fit.items() if value != old.fit.get(k)}
                    learned[name] = replace(fit, fit=fit.fit | changed)
            return stored.merged(learned)

        if after != before and self.exists():
            self.change(update)

    def restore(self, key: str) -> None:
        earlier = next((found for name, found in self.history() if name == key), None)
        if earlier is None:
            raise UserError("That calibration is no longer kept; choose another.")
        self.put_back(earlier.fits)

    def apart(self, name: str, fit: InputFit) -> InputFit:
        """The releases wrote a chosen threshold over the measured one, which the history has."""
        if not fit.fit.keys() >= set(THRESHOLDS):
            return fit
        versions = (past.inputs.get(name) for _, past in self.history())
        first = [fit, *(each for each in versions if each and each.made == fit.made)][-1]
        measured = {key: first.fit[key] for key in (*THRESHOLDS, "sharp") if key in first.fit}
        parted = replace(fit, fit=fit.fit | measured, chosen={})
        for key in THRESHOLDS:
            wanted = getattr(fit.in_use(), key)
            if abs(getattr(parted.in_use(), key) - wanted) > 1e-9:
                parted = parted.tuned({key: clamp(wanted, LOWEST_THRESHOLD, HIGHEST_THRESHOLD)})
        return replace(parted, chosen=parted.chosen | fit.chosen)

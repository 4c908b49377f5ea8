"""A change that could take the controls away is on trial: unless it is confirmed, it is undone.

What it replaced is stored before the change is made, so a restart undoes it too.
"""

import contextlib
import logging
from collections.abc import Iterator
from copy import deepcopy
from pathlib import Path
from time import monotonic
from typing import Any

import msgspec
from msgspec import Struct, field
from msgspec.structs import asdict, replace

from myopad.bindings.patterns.gestures import openers
from myopad.calibration import stored
from myopad.calibration.assignments import Kept
from myopad.calibration.store import CalibrationFile
from myopad.engine.owners import Owner
from myopad.errors import UserError
from myopad.profiles.library import delete_profile, is_saved, read_profile_text, save_profile
from myopad.service.control.messages import TrialView
from myopad.service.daemon import Daemon
from myopad.storage import backups
from myopad.storage.files import save
from myopad.storage.formats import read_json
from myopad.storage.settings import settings_from
from myopad.system import paths

log = logging.getLogger(__name__)

FORMAT = 1
SECONDS = 30.0  # for a player of the usual pace
RISKY_SETTINGS = ("sensors", "player", "second_player", "output", "profile")


class Before(Struct, frozen=True):
    format: int = FORMAT
    what: str = ""  # such as "the change of sensor"
    settings: dict[str, Any] = field(default_factory=dict)
    fits: dict[str, dict[str, stored.InputFit]] = field(default_factory=dict)  # by file
    profiles: dict[str, str | None] = field(default_factory=dict)  # saved texts, by name
    assignments: dict[str, Kept] = field(default_factory=dict)  # by profile


def trial_path() -> Path:
    return paths.home() / "on-trial.json"


class Trial:
    """Callers take the daemon's lock."""

    def __init__(self, daemon: Daemon) -> None:
        self.before: Before | None = None
        self._daemon, self._overrides = daemon, daemon.overrides
        self._deadline, self._was_real = 0.0, True

    @property
    def view(self) -> TrialView | None:
        if not (before := self.before):
            return None
        how = "choose Keep" if self.by_scanning else "make the gesture that opens the menu"
        advice = f"To keep {before.what}, {how}."
        if self._was_real and self._daemon.setup.simulated:
            advice = "The simulator has taken the place of the player's sensor."
        return TrialView(before.what, advice, max(0.0, self._deadline - monotonic()))

    @property
    def by_scanning(self) -> bool:
        """Then even a calibration may be a slip, and its cues may have gone unheeded."""
        return Owner.WINDOW in self._daemon.play.engine.owners

    def settings_now(self) -> dict[str, Any]:
        """With the defaults too, which the stored form leaves out."""
        return dict(msgspec.json.decode(msgspec.json.encode(asdict(self._daemon.setup.settings))))

    def reach(self) -> set[str]:
        """The movements by which the player can open the menu."""
        play, decoding = self._daemon.play, self._daemon.play.engine.decoding
        with play.lock:
            heard = [e for name in play.heard for e in decoding.on(decoding.streams.get(name))]
            return {each.name for each in heard if not each.problem} & {
                *openers(play.engine.profile)
            }

    @contextlib.contextmanager
    def of(
        self,
        what: str,
        *settings: str,
        fits: bool = False,
        saved: str = "",
        if_cut_off: bool = False,
    ) -> Iterator[None]:
        """Around a change to these settings, to the calibrations, or to one `saved` profile.

        The oldest state is the one to go back to, as it is the last one known to work.
        """
        daemon, earlier, reach = self._daemon, self.before, self.reach()
        if not earlier:
            self._overrides, self._was_real = daemon.overrides, not daemon.setup.simulated
        before = replace(deepcopy(earlier) or Before(), what=what)
        now = self.settings_now() | {"profile": daemon.profile_name}
        for name in settings:
            before.settings.setdefault(name, now[name])
        if fits:
            daemon.save_learned()
            for file, own in zip(daemon.setup.files, daemon.setup.calibrations.each, strict=True):
                before.fits.setdefault(str(file.path), own.inputs)
        if saved and saved not in before.profiles:
            before.profiles[saved] = read_profile_text(saved) if is_saved(saved) else None
            before.assignments[saved] = daemon.setup.assignments.of(saved)
        self._store(before)
        try:
            yield
        except UserError:
            self._store(earlier)
            raise
        self.extend()
        if if_cut_off and (not reach or reach & self.reach()):
            self._store(earlier)

    def extend(self) -> None:
        self._deadline = monotonic() + SECONDS * self._daemon.play.engine.pace

    def keep(self, by_muscle: bool = False) -> None:
        """The simulator cannot speak for a real player."""
        if not (by_muscle and self._was_real and self._daemon.setup.simulated):
            self._store(None)

    def undo_leftover(self) -> None:
        """One that cannot be read is set aside."""
        if trial_path().exists():
            with _logged():
                self.before = read_json(trial_path(), Before, FORMAT, 2 * stored.MAX_BYTES)
            with _logged():
                self.undo() if self.before else backups.keep_broken(trial_path())
            self._store(None)

    def undo(self) -> None:
        """Each part is tried, as a full disk must not keep the old sensor from coming back."""
        if not (before := self.before):
            return
        daemon = self._daemon
        log.warning("Undoing %s, which was not confirmed.", before.what)
        for name, text in before.profiles.items():
            with _logged():
                if text is not None:
                    save_profile(name, text)
                elif is_saved(name):
                    delete_profile(name)
        if before.settings:
            with _logged():
                table = self.settings_now() | before.settings
                daemon.use_settings(settings_from(table, str(trial_path())), self._overrides)
                daemon.save_settings()
        for path, fits in before.fits.items():
            with _logged():
                if (file := CalibrationFile(Path(path))) in daemon.setup.files:
                    daemon.store({name: fit.scheme for name, fit in fits.items()}, fits)
                else:
                    file.add(fits)
        for name, kept in before.assignments.items():
            with _logged():
                daemon.setup.assignments.keep(name, kept)
        with _logged():
            if "profile" in before.settings:
                daemon.choose_profile(before.settings["profile"])
            elif before.profiles:
                daemon.use_profile(daemon.profile_name)
        self.keep()

    def _store(self, before: Before | None) -> None:
        self.before = before
        self.extend()
        with _logged(), contextlib.suppress(OSError):
            if before:
                save(trial_path(), msgspec.json.encode(before), private=True)
            else:
                trial_path().unlink(missing_ok=True)


@contextlib.contextmanager
def _logged() -> Iterator[None]:
    try:
        yield
    except UserError as error:
        log.warning("%s", error)

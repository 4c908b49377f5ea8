"""A change that could take the controls away is on trial: unless it is confirmed, it is undone.

What it replaced is stored before the change is made, so a restart undoes it too.
"""

import contextlib
import logging
from collections.abc import Collection, Iterator
from pathlib import Path
from time import monotonic
from typing import Any

import msgspec
from msgspec import Struct, field

from myopad.bindings.patterns.gestures import openers
from myopad.calibration import stored
from myopad.calibration.assignments import Kept
from myopad.calibration.store import CalibrationFile
from myopad.engine.owners import Owner
from myopad.errors import UserError
from myopad.profiles.library import delete_profile, is_saved, read_profile_text, save_profile
from myopad.sensors.base import State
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
        self._deadline = 0.0
        self._simulated = False

    @property
    def view(self) -> TrialView | None:
        if not (before := self.before):
            return None
        how = "choose Keep" if self.by_scanning else "make the gesture that opens the menu"
        advice = f"To keep {before.what}, {how}."
        if self._simulator_took_over:
            advice = "The simulator has taken the place of the player's sensor."
        return TrialView(before.what, advice, max(0.0, self._deadline - monotonic()))

    @property
    def _simulator_took_over(self) -> bool:
        return self._daemon.setup.simulated and not self._simulated

    @property
    def at_stake(self) -> bool:
        """Whether a real muscle works the controls now, or did before an earlier change."""
        return bool(self.before or (self.reach() and not self._daemon.setup.simulated))

    @property
    def by_scanning(self) -> bool:
        """Then even a calibration may be a slip, and its cues may have gone unheeded."""
        return Owner.WINDOW in self._daemon.play.engine.owners

    def settings_now(self) -> dict[str, Any]:
        """With the defaults too, which the stored form leaves out."""
        settings = msgspec.structs.asdict(self._daemon.setup.settings)
        table: dict[str, Any] = msgspec.json.decode(msgspec.json.encode(settings))
        return table

    def reach(self) -> set[str]:
        """The movements by which the player can open the menu."""
        play = self._daemon.play
        with play.lock:
            return {
                each.name
                for sensor, stream in play.engine.decoding.streams.items()
                if sensor in play.sensors and play.sensors[sensor].status.state is State.STREAMING
                for each in play.engine.decoding.on(stream)
                if not each.problem and each.name in openers(play.engine.profile)
            }

    @contextlib.contextmanager
    def of(
        self,
        what: str,
        settings: Collection[str] = (),
        fits: bool = False,
        profile: str | None = None,
        only_if_cut_off: bool = False,
    ) -> Iterator[None]:
        """Around a change to these settings, to the calibrations, or to one profile."""
        earlier, reach = self.before, self.reach()
        if not earlier:
            self._overrides, self._simulated = self._daemon.overrides, self._daemon.setup.simulated
        self._store(self._with_more(earlier or Before(), what, settings, fits, profile))
        try:
            yield
        except UserError:
            self._store(earlier)
            raise
        if only_if_cut_off and (not reach or reach & self.reach()):
            self._store(earlier)
        else:
            self.extend()

    def extend(self) -> None:
        self._deadline = monotonic() + SECONDS * self._daemon.play.engine.pace

    def keep(self) -> None:
        self._store(None)

    def keep_by_muscle(self) -> None:
        """The simulator cannot speak for a real player."""
        if not self._simulator_took_over:
            self.keep()

    def undo_leftover(self) -> None:
        try:
            if trial_path().exists():
                self.before = read_json(trial_path(), Before, FORMAT, 2 * stored.MAX_BYTES)
                self.undo()
        except UserError as error:
            log.warning("%s", error)
            with contextlib.suppress(UserError):
                backups.keep_broken(trial_path())
            self.keep()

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

    def _with_more(
        self, earlier: Before, what: str, settings: Collection[str], fits: bool, profile: str | None
    ) -> Before:
        """The oldest state wins: it is the last one known to work."""
        daemon = self._daemon
        now = self.settings_now() | {"profile": daemon.profile_name}
        if fits:
            daemon.save_learned()
        files = zip(daemon.setup.files, daemon.setup.calibrations.each, strict=True)
        texts = (
            {profile: read_profile_text(profile) if is_saved(profile) else None} if profile else {}
        )
        return Before(
            what=what,
            settings={name: now[name] for name in settings} | earlier.settings,
            fits={str(file.path): own.inputs for file, own in files if fits} | earlier.fits,
            profiles=texts | earlier.profiles,
            assignments={n: daemon.setup.assignments.of(n) for n in texts} | earlier.assignments,
        )

    def _store(self, before: Before | None) -> None:
        if before is self.before:
            return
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

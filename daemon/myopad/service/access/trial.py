"""A change that could take the controls away is on trial: unless it is confirmed, it is undone.

What it replaced is stored before the change is made, so a restart undoes it too.
"""

import contextlib
from collections.abc import Iterator
from copy import deepcopy
from time import monotonic
from typing import Any

import msgspec
from msgspec.structs import asdict, replace

from myopad.bindings.patterns.gestures import openers
from myopad.engine.owners import Owner
from myopad.errors import UserError
from myopad.players.before import Before, before_file, key_of_file, logged, put_back
from myopad.service.control.messages import TrialView
from myopad.service.daemon import Daemon
from myopad.storage import unsaved
from myopad.storage.settings import stored_settings

SECONDS = 30.0  # for a player of the usual pace


class Trial:
    """Callers take the daemon's lock, and settle a trial before they change the player."""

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

    @property
    def by_pointing(self) -> bool:
        """The muscles have just clicked in the window, which cannot tell that from a hand."""
        return monotonic() - self._daemon.play.clicked_at < 1

    def settings_now(self) -> dict[str, Any]:
        """With the defaults too, which the stored form leaves out."""
        return dict(msgspec.json.decode(msgspec.json.encode(asdict(self._daemon.setup.settings))))

    def reach(self) -> set[str]:
        """The movements by which the player can open the menu."""
        play, decoding = self._daemon.play, self._daemon.play.engine.decoding
        with play.lock:
            heard = [e for name in play.heard for e in decoding.on(decoding.streams.get(name))]
            working = {each.name for each in heard if not each.problem}
            working |= play.engine.others.inputs.keys() - play.engine.others.missing()
            return working.intersection(openers(play.engine.profile))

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
        whose = {"player": daemon.setup.settings.player, "simulated": not self._was_real}
        before = replace(deepcopy(earlier) or Before(), what=what, **whose)
        now = self.settings_now() | {"profile": daemon.profile_name}
        for name in settings:
            before.settings.setdefault(name, now[name])
        if fits:
            daemon.save_learned()
            for file, own in zip(daemon.setup.files, daemon.setup.calibrations.each, strict=True):
                before.fits.setdefault(key_of_file(file.path), own.fits)
        if saved and saved not in before.profiles:
            before.profiles[saved] = daemon.setup.library.own_text(saved)
            before.assignments[saved] = daemon.setup.kept(saved)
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

    def undo(self) -> None:
        if not (before := self.before):
            return
        daemon = self._daemon
        daemon.save_learned()
        put_back(before)
        with logged():
            daemon.use_settings(
                stored_settings().value, self._overrides, "profile" in before.settings
            )
            if before.profiles:
                daemon.use_profile(daemon.profile_name)
        self.keep()

    def _store(self, before: Before | None) -> None:
        self.before = before
        self.extend()
        with logged(), unsaved.now_or_never():
            before_file().save(before) if before else before_file().remove()

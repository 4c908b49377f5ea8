"""The presses that the menu makes for the player, such as the game's own pause key."""

from myopad.bindings.pad_as_keys import pad_as_keys
from myopad.bindings.schedule import Schedule
from myopad.profiles.schema import MenuAction, Profile
from myopad.profiles.wiring import targets_of

PRESS, GAP = 0.1, 0.2


class GameKeys(Schedule[dict[str, float]]):
    def __init__(self) -> None:
        super().__init__({})
        self._paused: Profile | None = None  # whose pause key has been pressed

    def pause(self, t: float, profile: Profile) -> None:
        if profile.menu.pause_on_open and not self._paused:
            self._paused = profile
            self._press(t, profile, profile.menu.pause)

    def resume(self, t: float) -> None:
        if profile := self._paused:
            self._paused = None
            self._press(t, profile, profile.menu.resume or profile.menu.pause)

    def pick(self, t: float, profile: Profile, action: MenuAction) -> None:
        """After one that stays, the player is in the game's own menus, and resumes it there."""
        stays_paused = self._paused and action.to == profile.menu.pause
        if stays_paused or action.stay:
            self._paused = None
        if not stays_paused:
            self.resume(t)
            self._press(t, profile, action.to, action.ms / 1000)

    def _press(self, t: float, profile: Profile, to: tuple[str, ...], hold: float = PRESS) -> None:
        """After a gap, in which whatever the player held is let go."""
        if wanted := {target.name: float(target.sign) for target in targets_of(to)}:
            held = pad_as_keys(wanted, ()) if profile.pad_as_keys else wanted
            self.add(t, [({}, max(GAP, profile.min_gap_ms / 1000))])
            self.add(t, [(held, max(hold, profile.min_hold_ms / 1000))])

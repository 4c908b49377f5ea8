"""Follows every movement of a profile, and listens for the gestures that count now."""

from collections.abc import Collection, Mapping

from myopad.bindings.patterns.efforts import Effort, efforts_of
from myopad.bindings.patterns.gestures import Gesture, recognisers
from myopad.bindings.patterns.withheld import Withheld
from myopad.bindings.schedule import NEVER
from myopad.profiles.schema import Profile


class Listener:
    def __init__(
        self, profile: Profile, paces: Mapping[str, float], bands: Mapping[str, str]
    ) -> None:
        self.efforts = list(efforts_of(profile.inputs, bands))
        self.withheld = Withheld(profile.inputs)
        self._all = list(recognisers(profile, self.efforts, paces))

    def listen(self, t: float, gestures: Collection[Gesture]) -> None:
        """Start afresh, with these gestures. Whatever was under way is void."""
        self._wanted = {each: gesture for gesture, each in self._all if gesture in gestures}
        self.due, self.withheld.inputs = -NEVER, []
        self.withheld.reset()
        for each in self._wanted:
            each.reset(t)

    def hear(self, t: float, tired: Collection[str]) -> dict[Gesture, Effort]:
        """The gestures that are complete, and who made them.

        Faint efforts make the long gestures. The brief ones they make only for `tired` inputs.
        """
        made: dict[Gesture, Effort] = {}
        for each, gesture in self._wanted.items():
            effort, whole = each.own[0], gesture in (Gesture.MENU, Gesture.PAUSE)
            if gesture in made:
                each.reset(t)  # the same efforts, heard faintly, must not count again
            elif each.hear(t) and (whole or not effort.faint or effort.input in tired):
                made[gesture] = effort
        self.due = min((each.due for each in self._wanted), default=NEVER)
        # Past its first hold, the menu's gesture of one movement is kept from the game.
        begun = (r.own for r, g in self._wanted.items() if g is Gesture.MENU and len(r.matched) > 2)
        self.withheld.inputs = [own[0].input for own in begun if len(own) == 1 and not own[0].faint]
        return made

    def progress(self, t: float) -> tuple[float, str]:
        return max((each.progress(t) for each in self._wanted), default=(0, ""))

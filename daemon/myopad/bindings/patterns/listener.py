"""Follows every movement of a profile, and listens for the gestures that count now."""

from collections.abc import Collection, Mapping

from myopad.bindings.patterns.efforts import Effort, efforts_of
from myopad.bindings.patterns.gestures import Gesture, recognisers
from myopad.bindings.patterns.recogniser import LET_GO, Progress
from myopad.bindings.patterns.withheld import Withheld
from myopad.bindings.schedule import NEVER
from myopad.profiles.schema import Profile


class Listener:
    def __init__(self, profile: Profile, paces: Mapping[str, float]) -> None:
        self.efforts, self.withheld = list(efforts_of(profile.inputs)), Withheld(profile.inputs)
        self._all = list(recognisers(profile, self.efforts, paces))
        self.listen(0, ())

    def listen(self, t: float, gestures: Collection[Gesture]) -> None:
        """Start afresh, with these gestures. Whatever was under way is void."""
        self._wanted = {each: gesture for gesture, each in self._all if gesture in gestures}
        self.due, self.cued = -NEVER, False  # cued: the player has been told to let go
        self.withheld.inputs = []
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
            if each.hear(t):
                each.reset(t)
                if whole or not effort.faint or effort.input in tired:
                    made.setdefault(gesture, effort)
        for each in (each for each, gesture in self._wanted.items() if gesture in made):
            each.reset(t)
        self.due = min((each.due for each in self._wanted), default=NEVER)
        self.cued = any(progress.advice == LET_GO for progress in self.progress(t))
        self.withheld.inputs = [each.own[0].input for each in self._wanted if each.withholds]
        return made

    def progress(self, t: float) -> list[Progress]:
        return list(filter(None, (each.progress(t) for each in self._wanted)))

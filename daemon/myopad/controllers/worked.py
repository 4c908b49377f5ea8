"""Which controls a player has worked, and how far, when asked to press what they can."""

from myopad.controllers.taken import Taken
from myopad.decoders.control import WORKABLE, workable
from myopad.profiles.targets import controls_named

MOVED = 0.3  # more than a drifting stick wanders, and little enough for a weak thumb
FULL = 0.7  # of an axis, which is all that a diagonal gives
LEAST_REACH = 0.5  # any less would turn a stick's drift into movement
WORD_OF = {control: word for word in WORKABLE for control in controls_named(word)}


class Worked:
    """What stays as it was, such as a jammed button or a worn stick, has not been worked."""

    def __init__(self, held: dict[str, float]) -> None:
        self._from = held
        self._furthest: dict[tuple[str, bool], float] = {}  # replaced whole, for any thread to read

    @property
    def words(self) -> list[str]:
        return workable(WORD_OF[control] for control, _ in self._furthest)

    @property
    def reach(self) -> dict[str, float]:
        """Of each stick or trigger, in its weakest direction."""
        weakest_last = sorted(self._furthest.items(), key=lambda each: -each[1])
        return {
            WORD_OF[control]: 1.0 if far >= FULL else max(round(far, 2), LEAST_REACH)
            for (control, _), far in weakest_last
        }

    def take(self, event: Taken) -> None:
        control, value, way = event.control, event.value, (event.control, event.value > 0)
        moved = abs(value - self._from.get(control, 0)) >= MOVED
        further = abs(value) > self._furthest.get(way, MOVED)
        if moved and further and control in WORD_OF and not event.helper:
            self._furthest = self._furthest | {way: abs(value)}

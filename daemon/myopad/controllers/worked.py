"""Which controls a player has worked, when asked to press what they can."""

from myopad.controllers.taken import Taken
from myopad.decoders.control import WORKABLE, workable
from myopad.profiles.targets import controls_named

MOVED = 0.3  # more than a drifting stick wanders, and little enough for a weak thumb
WORD_OF = {control: word for word in WORKABLE for control in controls_named(word)}


class Worked:
    """What stays as it was, such as a jammed button or a worn stick, has not been worked."""

    def __init__(self, held: dict[str, float]) -> None:
        self._from, self._words = held, frozenset[str]()

    @property
    def words(self) -> list[str]:
        return workable(self._words)

    def take(self, event: Taken) -> None:
        moved = abs(event.value - self._from.get(event.control, 0)) >= MOVED
        if moved and event.control in WORD_OF and not event.helper:
            self._words |= {WORD_OF[event.control]}

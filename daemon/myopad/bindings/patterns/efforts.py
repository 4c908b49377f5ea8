"""Each movement as plain efforts, on or off, whatever a profile maps it to."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from myopad.bindings.schedule import NEVER
from myopad.decoders.base import Scheme, Shape
from myopad.decoders.control import Control, is_a_helpers

BEGINS_AT, ENDS_AT = 0.3, 0.15
DROPOUT = 0.06  # a shorter break is part of the same effort
FRESH = 0.12  # of rest before an effort picks anything: less is a twitch or a rebound


@dataclass
class Effort:
    """The latest effort of a switch, a level, or one way of an axis."""

    input: str
    intent: str
    shape: Shape
    player: int
    sign: int = 1
    leading: bool = True  # the surest of its input: a stick's fist, and not its directions
    faint: bool = False  # it follows all that stands clear of rest, be it too weak to press
    band: str = ""  # shared with the own movements that cannot be made with it
    down: bool = field(default=False, compare=False)
    began: float = field(default=-NEVER, compare=False)
    ended: float = field(default=-NEVER, compare=False)

    def excludes(self, other: "Effort") -> bool:
        return bool(self.band) and (self.band, self.player) == (other.band, other.player)

    def last_active(self, t: float) -> float:
        return t if self.down else self.ended

    def changes(self, t: float, values: Mapping[str, float]) -> bool:
        """Whether it has just begun or ended."""
        needed = ENDS_AT if self.down else BEGINS_AT
        if self.down == (self.sign * values.get(self.intent, 0) >= needed):
            return False
        self.down = not self.down
        if not self.down:
            self.ended = t
        elif t - self.ended > DROPOUT:
            self.began = t
        return True


def efforts_of(inputs: Mapping[str, Scheme], bands: Mapping[str, str]) -> Iterator[Effort]:
    """The light and strong levels of a muscle are one movement. A helper makes no gestures."""
    for name, scheme in inputs.items():
        if is_a_helpers(scheme):
            continue
        intents, band = scheme.intents(name), bands.get(name, "")
        for intent, shape in ({name: intents[name]} if name in intents else intents).items():
            leading = shape is Shape.SWITCH or Shape.SWITCH not in intents.values()
            for sign in (1, -1) if shape is Shape.AXIS else (1,):
                yield Effort(name, intent, shape, scheme.player, sign, leading, band=band)
        if intents.get(name) is Shape.SWITCH and not isinstance(scheme, Control):
            yield Effort(name, name, Shape.SWITCH, scheme.player, faint=True, band=band)

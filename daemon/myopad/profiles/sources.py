"""The words of `when`: intents, their directions, whole sticks, and gestures."""

from collections.abc import Mapping
from enum import StrEnum
from typing import NamedTuple

from myopad.decoders.base import LEVEL, Scheme, Shape


class Gesture(StrEnum):
    TAP = "tap"
    DOUBLE = "double"
    LONG = "long"


class Source(NamedTuple):
    """An effort from 0 to 1: a switch, a level, or one half of an axis."""

    input: str
    intent: str
    sign: int = 1
    graded: bool = False
    across: str = ""  # the other axis, when this one belongs to a stick
    among: tuple[str, ...] = ()  # for one player's "any": the intents that are theirs

    @property
    def movement(self) -> "Source":
        """A switch and its level are one movement."""
        return Source(self.input, self.input) if self.intent == f"{self.input}.{LEVEL}" else self


ANY = Source("", "any")  # an effort of any input


class When(NamedTuple):
    """One source; an axis's negative and positive halves; or a stick's up, down, left and right."""

    ways: tuple[Source, ...]
    gesture: Gesture | None = None


def source_words(inputs: Mapping[str, Scheme]) -> dict[str, When]:
    """Every word that `when` accepts for these inputs."""
    plain = {word: when for name in inputs for word, when in _words(name, inputs[name]).items()}
    gestures = {
        f"{word}.{gesture}": When(when.ways, gesture)
        for word, when in plain.items()
        for gesture in Gesture
        if len(when.ways) == 1
    }
    others = gestures | {ANY.intent: When((ANY,))} | _any_of_each_player(inputs)
    return plain | {word: when for word, when in others.items() if word not in plain}


def is_any(word: str) -> bool:
    return word in (ANY.intent, any_of(1), any_of(2))


def any_of(player: int) -> str:
    return f"{ANY.intent}.{player}"


def _any_of_each_player(inputs: Mapping[str, Scheme]) -> dict[str, When]:
    intents: dict[int, tuple[str, ...]] = {}
    for name, scheme in inputs.items():
        intents[scheme.player] = (*intents.get(scheme.player, ()), *scheme.intents(name))
    players = intents if len(intents) > 1 else {}
    return {any_of(n): When((ANY._replace(among=among),)) for n, among in players.items()}


def _words(name: str, scheme: Scheme) -> dict[str, When]:
    intents = scheme.intents(name)
    x, y = f"{name}.x", f"{name}.y"
    across = {x: y, y: x} if x in intents and y in intents else {}
    words = {}
    for intent, shape in intents.items():
        plus = Source(name, intent, 1, shape is not Shape.SWITCH, across.get(intent, ""))
        if shape is not Shape.AXIS:
            words[intent] = When((plus,))
            continue
        minus = plus._replace(sign=-1)
        stem = name if intent in (x, y) else intent
        less, more = ("left", "right") if intent == x else ("down", "up")
        words[intent] = When((minus, plus))
        words |= {f"{stem}.{less}": When((minus,)), f"{stem}.{more}": When((plus,))}
    if across:
        ways = (words[f"{name}.{way}"].ways[0] for way in ("up", "down", "left", "right"))
        words.setdefault(name, When(tuple(ways)))
    return words

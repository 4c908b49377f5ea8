"""What each movement works, and which of its options matter."""

from collections.abc import Iterator

from myopad.api.tray.profiles import (
    AXES,
    CONTROLS,
    NOTHING,
    Motion,
    Target,
    When,
    Wire,
    source_words,
    targets_of,
    wires_of,
)
from myopad.profiles.schema import Mode, Profile


def word_of(target: Target) -> str:
    return target.name + ("-+"[target.sign > 0] if target.name in AXES else "")


def one_or_list(words: list[str]) -> str | list[str]:
    return words[0] if len(words) == 1 else words


class Moves:
    """A valid profile, way by way: a stick that works four keys is four moves."""

    def __init__(self, profile: Profile) -> None:
        self.profile, self._wires = profile, wires_of(profile)
        self._words = {when: word for word, when in source_words(profile.inputs).items()}

    def number(self, wire: Wire) -> int:
        return next(n for n, bind in enumerate(self.profile.bind) if bind is wire.bind)

    def of(self, number: int) -> list[Wire]:
        return [wire for wire in self._wires if self.number(wire) == number]

    def when(self, wire: Wire) -> list[str]:
        return [self._words[When((source,), wire.gesture)] for source in wire.sources]

    def controls(self, wire: Wire) -> list[str]:
        stepped = (target for step in wire.bind.steps for target in targets_of(step.to))
        return list(dict.fromkeys(map(word_of, [*wire.targets, *stepped])))

    def in_force(self, layer: str) -> Iterator[Wire]:
        hidden = {wire.effort for wire in self._wires if wire.bind.layer == layer}
        for wire in self._wires:
            if wire.bind.layer == layer or not (wire.bind.layer or wire.effort in hidden):
                yield wire

    def needless(self, number: int) -> set[str]:
        """The options of a binding that would change nothing."""
        wires = self.of(number)
        source, bind = wires[0].sources[0], wires[0].bind
        targets = targets_of(tuple(word for wire in wires for word in self.controls(wire)))
        alone = len(wires[0].sources) == 1 and wires[0].gesture is None
        may_follow = alone and source.graded and bind.mode is Mode.HOLD
        follows = may_follow and any(target.graded for target in targets)
        switches = not (may_follow and all(target.graded for target in targets))
        applies = {
            "threshold": switches and any(each.graded for each in wires[0].sources),
            "diagonals": switches and any(each.across for each in wires[0].sources),
            "dead_zone": follows,
            "curve": follows,
            "gain": any(target.graded for target in targets),
            "speed": any(CONTROLS.get(target.name) is Motion.RELATIVE for target in targets),
            "after_ms": switches,
            "refractory_ms": switches,
        }
        return {option for option, matters in applies.items() if not matters}

    def rewired(self, when: str, control: str, layer: str) -> tuple[int, list[str]] | None:
        """The binding that has this movement, and its `to` with the control in that place."""
        for number, bind in enumerate(self.profile.bind):
            ways = self.of(number)
            if bind.layer != layer or bind.steps:
                continue
            if bind.when == (when,):
                return number, [control]
            if [when] in map(self.when, ways) and all(len(way.targets) <= 1 for way in ways):
                kept = {self.when(way)[0]: (self.controls(way) or [NOTHING])[0] for way in ways}
                return number, [*(kept | {when: control}).values()]
        return None

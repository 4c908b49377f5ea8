"""Other controllers: what each holds, what of that is a movement, and what only passes through."""

import math
from collections.abc import Collection, Mapping, Set
from dataclasses import dataclass, field

from myopad.controllers.taken import Taken
from myopad.decoders.base import Scheme
from myopad.decoders.control import Control, Way
from myopad.outputs.merging import STICK_OF, Side, merged
from myopad.profiles.targets import Target

DRIFT = 0.25  # games take a stick within this much for centred
WORST_DRIFT, STILL_FOR, JITTER = 0.5, 3.0, 0.05  # a worn one rests further out, but stays put
TOUCHED = 0.1  # of a trigger, which may not rest at 0 either


@dataclass
class _Controller:
    helper: bool
    values: dict[str, float] = field(default_factory=dict)  # of all that it has ever given
    kept_back: set[str] = field(default_factory=set)  # presses that were not meant for the game
    moved: dict[str, tuple[float, float]] = field(default_factory=dict)  # by axis: when, and where

    def side(self, t: float, held: Mapping[str, float]) -> Side:
        sticks = {STICK_OF[control] for control in held if control in STICK_OF}
        return Side(held, {stick for stick in sticks if self._adrift(t, stick)})

    def _adrift(self, t: float, stick: tuple[str, str]) -> bool:
        still = all(t - self.moved[axis][0] >= STILL_FOR for axis in stick if axis in self.moved)
        length = math.hypot(*(self.values.get(axis, 0) for axis in stick))
        return length < (WORST_DRIFT if still else DRIFT)


class Others:
    def __init__(self) -> None:
        self.inputs: dict[str, Control] = {}
        self.plugged: dict[str, _Controller] = {}
        self._ways: dict[Way, tuple[bool, Target]] = {}
        self._of_a_helper: set[Target] = set()
        self._stale: set[str] = set()  # inputs that must rest before they count again

    def use(self, inputs: Mapping[str, Scheme]) -> None:
        self.inputs = {name: each for name, each in inputs.items() if isinstance(each, Control)}
        self._ways = {
            way: (each.helper, target)
            for name, each in self.inputs.items()
            for way, target in each.ways(name).items()
        }
        self._of_a_helper = {target for helper, target in self._ways.values() if helper}

    @property
    def own_ways(self) -> set[Way]:
        """The player's, which all work the menu."""
        return {way for way, (helper, _) in self._ways.items() if not helper}

    def missing(self) -> set[str]:
        """The inputs whose controller is not there."""
        there = {each.helper for each in self.plugged.values()}
        return {name for name, each in self.inputs.items() if each.helper not in there}

    def plug(self, event: Taken) -> _Controller:
        if event.controller not in self.plugged:
            self.plugged[event.controller] = _Controller(event.helper)
        return self.plugged[event.controller]

    def unplug(self, controller: str) -> list[str]:
        """Returns the inputs that it has worked."""
        gone = self.plugged.pop(controller, _Controller(False))
        return [
            name
            for name, each in self.inputs.items()
            if each.helper == gone.helper
            and any(target.name in gone.values for target in each.ways(name).values())
        ]

    def take(self, t: float, event: Taken, in_use: Set[Way]) -> None:
        """A press is the game's or a binding's from start to end, whatever layers do meanwhile."""
        own, control, value = self.plug(event), event.control, event.value
        if control in STICK_OF:
            if control not in own.moved or abs(value - own.moved[control][1]) > JITTER:
                own.moved[control] = t, value
        elif own.values.get(control, 0) < TOUCHED:
            own.kept_back.discard(control)
            if not self._passes(own, Target(control), in_use):
                own.kept_back.add(control)
        own.values[control] = value

    def let_go(self) -> None:
        for each in self.plugged.values():
            each.values = dict.fromkeys(each.values, 0.0)

    def wait_for_rest(self, t: float, names: Collection[str]) -> None:
        self._stale.update(self.inputs.keys() & names)
        self.intents(t)

    def intents(self, t: float) -> dict[str, float]:
        found: dict[str, float] = {}
        held = {
            helper: merged(c.side(t, c.values) for c in self.plugged.values() if c.helper == helper)
            for helper in {each.helper for each in self.inputs.values()}
        }
        for name, each in self.inputs.items():
            values = each.read(name, held[each.helper].held)
            if not any(values.values()):
                self._stale.discard(name)
            found |= dict.fromkeys(values, 0.0) if name in self._stale else values
        return found

    def passed(self, t: float, in_use: Set[Way]) -> Side:
        """All that they hold, but for the ways that a binding or the menu has `in_use`."""
        return merged(
            each.side(t, {c: v for c, v in each.values.items() if v and self._on(each, c, in_use)})
            for each in self.plugged.values()
        )

    def _on(self, own: _Controller, control: str, in_use: Set[Way]) -> bool:
        if control not in STICK_OF:
            return control not in own.kept_back
        return self._passes(own, Target(control, 1 if own.values[control] > 0 else -1), in_use)

    def _passes(self, own: _Controller, target: Target, in_use: Set[Way]) -> bool:
        """A helper to whom the profile gives any control has no other."""
        if own.helper and self._of_a_helper and target not in self._of_a_helper:
            return False
        return all(self._ways.get(way) != (own.helper, target) for way in in_use)

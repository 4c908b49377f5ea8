"""Every way in which a player's efforts could work an action, and its price in seconds."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

from myopad.layouts.efforts import Effort
from myopad.layouts.schema import SIDES, Action, Urgency
from myopad.outputs.controls import STICK_AXES
from myopad.profiles.sources import Gesture
from myopad.profiles.targets import STICKS, target_of
from myopad.profiles.usual_keys import controls_on_keys

PAIRS = (("left", "right"), ("down", "up"))
ORDER = {side: sign for pair in PAIRS for side, sign in zip(pair, (-1, 1), strict=True)}
SIDE_OF = {word: side for ways in STICKS.values() for side, word in zip(SIDES, ways, strict=True)}


class How(Enum):
    DIRECT = auto()  # an effort for each way, held as long as it lasts
    BY_TURNS = auto()  # one effort holds each way in turn
    LATCHED = auto()
    AUTOMATIC = auto()
    IN_MENU = auto()
    UNREACHED = auto()


# What each adds to an effort's own seconds, for each way. These are judgements, not measurements.
HOW_SECONDS = {
    How.DIRECT: 0.0,
    How.AUTOMATIC: 0.3,
    How.LATCHED: 0.5,
    How.BY_TURNS: 0.45,
    How.IN_MENU: 9.0,
    How.UNREACHED: 10.0,
}
LATCHED_PAIR_SECONDS = 0.3  # with an effort for each way, only stopping is extra
HURRIED_SECONDS = 0.5  # a gentle effort that is hurried comes out hard about one time in four
GESTURE_SECONDS = {None: 0.0, Gesture.LONG: 0.7, Gesture.DOUBLE: 0.8}
AWKWARD_SECONDS = 0.2  # for each of `_awkwardness`
STRAIN_SECONDS = 3.0  # for each of `_strain`
UNUSUAL_SECONDS = 0.02  # only settles a tie, as between two sticks
WEIGHTS = {Urgency.URGENT: 9, Urgency.OFTEN: 3, Urgency.RARE: 1, Urgency.MENUS: 1}
ESSENTIAL_WEIGHT = 20  # so that an extra seldom makes an essential action any worse
ESSENTIAL_LOSS = 1e6  # more than any number of comforts


@dataclass(frozen=True)
class Need:
    """A button, or one pair of an action's directions."""

    action: Action
    sides: tuple[str, ...] = ()

    @cached_property
    def controls(self) -> tuple[str, ...]:
        ways = self.action.ways
        return tuple(ways[side] for side in self.sides) or self.action.to

    @cached_property
    def weight(self) -> int:
        return WEIGHTS[self.action.urgency] * (ESSENTIAL_WEIGHT if self.action.essential else 1)

    @cached_property
    def graded(self) -> bool:
        return target_of(self.controls[0]).graded

    @cached_property
    def side(self) -> str:
        """Of a button that is also a direction, such as an arrow key."""
        return "" if self.sides else SIDE_OF.get(self.controls[0], "")

    @cached_property
    def points(self) -> bool:
        return target_of(self.controls[0]).name in ("mouse.x", "mouse.y")

    @cached_property
    def name(self) -> str:
        half = len(self.sides) < len(self.action.ways)
        sides = " and ".join(side for side in SIDES if side in self.sides)
        return f"{self.action.name} {sides}" if half else self.action.name


class Option(NamedTuple):
    cost: float
    how: How
    efforts: tuple[Effort, ...] = ()
    gesture: Gesture | None = None


def needs_of(action: Action) -> list[Need]:
    return [Need(action, pair) for pair in PAIRS if pair[0] in action.ways] or [Need(action)]


def options_for(need: Need, efforts: Sequence[Effort], partnered: bool = False) -> list[Option]:
    """The cheapest first. The last is to go without.

    An action that is held with a partner may be latched by own movements, whatever its layout says.
    """
    action = need.action
    named = {effort.side for effort in efforts if effort.band} & {*need.sides}
    steerable = len(named) == 2 or any(e.on_axis and e.side in need.sides for e in efforts)
    hurried = action.urgency is Urgency.URGENT or action.rapid or bool(need.sides)

    def priced(how: How, used: tuple[Effort, ...] = (), gesture: Gesture | None = None) -> Option:
        each = LATCHED_PAIR_SECONDS if how is How.LATCHED and len(used) > 1 else HOW_SECONDS[how]
        seconds = each * (len(need.sides) or 1) + GESTURE_SECONDS[gesture]
        if steerable and len(used) == 1:  # a player who can bend left expects that to go left
            seconds += STRAIN_SECONDS
        for effort, side in zip(used, need.sides if len(used) > 1 else (need.side,), strict=False):
            seconds += (
                effort.seconds
                + HURRIED_SECONDS * (effort.gentle and hurried and how is not How.LATCHED)
                + STRAIN_SECONDS * (side in named and side != effort.side)
                + AWKWARD_SECONDS * _awkwardness(need, effort, side)
                + STRAIN_SECONDS * _strain(need, how, effort, gesture)
                + UNUSUAL_SECONDS * _unusual(need, effort)
            ) / len(used)
        loss = ESSENTIAL_LOSS if how is How.UNREACHED and action.essential else 0
        return Option(seconds * need.weight + loss, how, used, gesture)

    options = [priced(How.UNREACHED)]
    if action.urgency is not Urgency.URGENT and not need.points:
        options.append(priced(How.IN_MENU))
    if action.urgency in (Urgency.RARE, Urgency.MENUS):  # a slip must never quit a level
        return sorted(options, key=_cost)
    if action.automatic:
        options.append(priced(How.AUTOMATIC))
    for pair in _pairs(efforts) if need.sides else ():
        options.append(priced(How.DIRECT, pair))
        if partnered and all(effort.band for effort in pair):
            options.append(priced(How.LATCHED, pair))
    for effort in efforts:
        # Steering would make any gesture, and a gentle effort is too slow for one.
        plain = effort.on_a_thumbstick or effort.gentle or not effort.holds
        for gesture in (None,) if plain else (None, Gesture.DOUBLE, Gesture.LONG):
            if action.latch or (partnered and effort.band):
                options.append(priced(How.LATCHED, (effort,), gesture))
            if need.sides and effort.holds:
                options.append(priced(How.BY_TURNS, (effort,), gesture))
            elif not need.sides and (effort.holds or not action.held):
                options.append(priced(How.DIRECT, (effort,), gesture))
    return sorted(options, key=_cost)


def _awkwardness(need: Need, effort: Effort, side: str) -> int:
    askew = effort.side != side and bool(effort.points or need.side or (side and effort.side))
    downward = askew and effort.side == "down"  # nobody ducks to jump
    no_diagonals = bool(effort.band) and len(need.action.ways) == len(SIDES)
    return askew + downward + no_diagonals + (need.graded and not effort.graded)


def _unusual(need: Need, effort: Effort) -> bool:
    """On a pad, one moves with the left stick, looks with the right, and jumps with A."""
    if not effort.own:
        return False
    if effort.own.name in STICK_AXES[0] and (need.sides or need.side):
        return need.points
    usual = controls_on_keys([effort.own.name])
    return usual.isdisjoint(target_of(word).name for word in need.controls)


def _strain(need: Need, how: How, effort: Effort, gesture: Gesture | None) -> int:
    action, latched = need.action, how is How.LATCHED
    late = bool(gesture) and not latched and (action.urgency is Urgency.URGENT or action.rapid)
    pedal = need.graded and effort.graded and not effort.on_axis
    lasting = action.tiring or action.automatic or (action.held and action.latch and bool(gesture))
    tiring = lasting and not (latched or pedal or effort.on_a_thumbstick)
    slips = how is not How.DIRECT and effort.on_axis  # a stray diagonal would lose the count
    return late + tiring + slips + (latched and not action.latch)


def _pairs(efforts: Sequence[Effort]) -> Iterator[tuple[Effort, ...]]:
    """The two halves of an axis, or two separate muscles: left or down, then right or up."""
    for pair in combinations([effort for effort in efforts if effort.holds], 2):
        if pair[0].source.intent == pair[1].source.intent:
            yield tuple(sorted(pair, key=lambda effort: effort.source.sign))
        elif not (any(effort.on_axis for effort in pair) or pair[0].word in pair[1].sets_off):
            yield tuple(sorted(pair, key=lambda effort: ORDER.get(effort.side, 0)))


def _cost(option: Option) -> float:
    return option.cost

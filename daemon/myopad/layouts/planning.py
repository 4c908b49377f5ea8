"""Shares a player's efforts out among a game's actions, at the least cost that can be found."""

import heapq
from collections.abc import Iterator, Mapping, Sequence, Set
from itertools import islice
from typing import NamedTuple

from msgspec.structs import replace

from myopad.layouts.efforts import Effort
from myopad.layouts.options import How, Need, Option, needs_of, options_for
from myopad.layouts.schema import Action, GameLayout, Urgency
from myopad.profiles.sources import Gesture
from myopad.profiles.targets import LAYER, target_of

BEAM = 40  # plans carried on to the next action
BRANCHES = 10  # options tried from each
EARLIER = 1.001  # a tie goes to the action that the layout lists first
LAYER_NAME = "more"
LAYER_SECONDS = 1.5  # to open it, and to close it again
OPENER = Need(Action(name="More controls", to=(LAYER + LAYER_NAME,), latch=True))
SHIFT = Need(replace(OPENER.action, essential=False))  # readier, as it gives a second stick

Options = Mapping[Need, list[Option]]
Slot = tuple[str, Gesture | None]  # an effort's word, and how it is made


class Choice(NamedTuple):
    need: Need
    option: Option
    layer: str = ""


class _Claim(NamedTuple):
    """An option, with what it rules out."""

    choice: Choice
    takes: frozenset[Slot]
    spoils: frozenset[Slot]  # those too, and gestures that its ordinary use would make by accident


class _Plan(NamedTuple):
    cost: float = 0.0
    choices: tuple[Choice, ...] = ()
    takes: frozenset[Slot] = frozenset()
    spoils: frozenset[Slot] = frozenset()


def plan(layout: GameLayout, efforts: Sequence[Effort]) -> list[Choice]:
    """A choice for each need, in the layout's order. A layer is added only if it pays."""
    needs = [need for action in layout.action for need in needs_of(action)]
    start = _left_where_they_are(layout, needs, efforts)
    settled = {choice.need for choice in start.choices}
    partnered = _partnered(layout)
    options = {
        need: options_for(need, efforts, need.action.name in partnered)
        for need in needs
        if need not in settled
    }
    choices = _search(options, [start])
    if (latching := _latching(options, partnered)) != options:
        latched = _search(latching, [start])
        if cost_of(latched) < cost_of(choices):
            options, choices = latching, latched
    can_wait = [need for need in _not_urgent(layout) if need in options]
    if any(c.option.cost > LAYER_SECONDS * c.need.weight for c in choices if c.need in can_wait):
        layered = _layered(start, options, can_wait, efforts)
        if any(choice.layer for choice in layered):
            choices = min(choices, layered, key=cost_of)
    order = {need: n for n, need in enumerate(needs)}
    return sorted(choices, key=lambda c: (c.layer, order.get(c.need, len(order))))


def cost_of(choices: Sequence[Choice]) -> float:
    return sum(choice.option.cost for choice in choices)


def _partnered(layout: GameLayout) -> set[str]:
    """The actions that must be held at the same time as another."""
    return {name for a in layout.action if a.together for name in (a.name, *a.together)}


def _latching(options: Options, partnered: Set[str]) -> dict[Need, list[Option]]:
    """With no own movement holding a direction, since none could then work its partner.

    A player with many has more ways to hold one than the search would ever get past.
    """
    return {
        need: [o for o in each if o.how is How.LATCHED or not any(e.band for e in o.efforts)]
        if need.sides and need.action.name in partnered
        else each
        for need, each in options.items()
    }


def _left_where_they_are(
    layout: GameLayout, needs: Sequence[Need], efforts: Sequence[Effort]
) -> _Plan:
    """A control of another controller that the game uses at all does that, and nothing more."""
    own = {effort.own: effort for effort in efforts if effort.own}
    used = {target_of(word).name for need in needs for word in need.controls} | {layout.pause}
    busy = {effort.source.input for target, effort in own.items() if target.name in used}
    slots = frozenset(
        (effort.word, gesture)
        for effort in efforts
        if effort.source.input in busy
        for gesture in (None, *Gesture)
    )
    choices = []
    for need in needs:
        theirs = tuple(own[each] for each in map(target_of, need.controls) if each in own)
        straight = all(e.side == s for e, s in zip(theirs, need.sides, strict=False) if e.on_axis)
        if len(theirs) == len(need.controls) == (len(need.sides) or 1) and straight:
            choices.append(Choice(need, Option(0.0, How.DIRECT, theirs)))
    return _Plan(0.0, tuple(choices), slots, slots)


def _not_urgent(layout: GameLayout) -> list[Need]:
    """What could go to a layer: it can wait a moment, and is held with nothing else."""
    partnered = _partnered(layout)
    return [
        need
        for action in layout.action
        if action.urgency is Urgency.OFTEN and action.name not in partnered
        for need in needs_of(action)
    ]


def _layered(
    start: _Plan, options: Options, can_wait: list[Need], efforts: Sequence[Effort]
) -> list[Choice]:
    """The layer borrows every effort but its opener's and those that carry a gesture."""
    opener = SHIFT if any(effort.on_a_thumbstick for effort in efforts) else OPENER
    latches = [
        _claim(Choice(opener, option))
        for option in options_for(opener, [effort for effort in efforts if not effort.on_axis])
        if option.how is How.LATCHED
    ]
    openers = [_grown(start, each) for each in latches if each.spoils.isdisjoint(start.takes)]
    if not openers or len(efforts) < 2:
        return []
    put_off = {need: Option(LAYER_SECONDS * need.weight, How.IN_MENU) for need in can_wait}
    hopeful = {n: sorted([*options[n], put_off[n]], key=lambda o: o.cost) for n in can_wait}
    choices = _search({**options, **hopeful}, openers)
    reserved = {e for need, o, _ in choices for e in o.efforts if o.gesture or need is opener}
    heard = {word for _, o, _ in choices for effort in o.efforts for word in effort.sets_off}
    reserved |= {effort for effort in efforts if effort.word in heard}
    inside = {
        need: [
            o
            for o in options[need]
            if not o.gesture and reserved.isdisjoint(o.efforts) and o.how is not How.AUTOMATIC
        ]
        for need, option, _ in choices
        if option is put_off.get(need)
    }
    return [choice for choice in choices if choice.need not in inside] + [
        Choice(need, option._replace(cost=option.cost + put_off[need].cost), LAYER_NAME)
        if option.efforts
        else Choice(need, option)
        for need, option, _ in _search(inside, [_Plan()])
    ]


def _search(options: Options, plans: list[_Plan]) -> list[Choice]:
    """A beam search, which takes the weightiest needs first."""
    for need in sorted(options, key=lambda need: -need.weight):
        claims = [_claim(Choice(need, option)) for option in options[need]]
        pairs = [(p, claim) for p in plans for claim in islice(_fitting(p, claims), BRANCHES)]
        plans = [_grown(*pair) for pair in heapq.nsmallest(BEAM, pairs, key=_cost)]
    return list(plans[0].choices)


def _cost(pair: tuple[_Plan, _Claim]) -> float:
    return pair[0].cost * EARLIER + pair[1].choice.option.cost


def _grown(so_far: _Plan, claim: _Claim) -> _Plan:
    takes, spoils = so_far.takes | claim.takes, so_far.spoils | claim.spoils
    return _Plan(_cost((so_far, claim)), (*so_far.choices, claim.choice), takes, spoils)


def _claim(choice: Choice) -> _Claim:
    need, option, _ = choice
    takes = frozenset((effort.word, option.gesture) for effort in option.efforts)
    accidents = []
    if not option.gesture:
        held = option.how is not How.LATCHED and (need.sides or need.action.held)
        # With a long gesture on top, a latched direction would wait for the effort's end.
        held = held or (need.sides and any(effort.band for effort in option.efforts))
        accidents += [Gesture.LONG] if held else []
        accidents += [Gesture.DOUBLE] if need.sides or need.action.rapid else []
    spoils: set[Slot] = {
        (effort.word, gesture) for effort in option.efforts for gesture in accidents
    }
    spoils |= {(w, g) for e in option.efforts for w in e.sets_off for g in (None, *Gesture)}
    return _Claim(choice, takes, takes | spoils)


def _fitting(so_far: _Plan, claims: list[_Claim]) -> Iterator[_Claim]:
    action = claims[0].choice.need.action
    partners = [
        option
        for need, option, _ in so_far.choices
        if need.action.name in action.together or action.name in need.action.together
    ]
    # One effort that takes turns at left and right may as well take turns at all four ways.
    shared = [
        option[1:]
        for need, option, _ in so_far.choices[-1:]
        if need.action is action and len(option.efforts) == 1
    ]
    for claim in claims:
        option = claim.choice.option
        free = claim.takes.isdisjoint(so_far.spoils) and claim.spoils.isdisjoint(so_far.takes)
        if (free or option[1:] in shared) and not any(_clash(option, p) for p in partners):
            yield claim


def _clash(one: Option, other: Option) -> bool:
    """Whether a player could not hold both at once."""
    hows = (one.how, other.how)
    if How.UNREACHED in hows:
        return False
    if How.IN_MENU in hows:  # opening the menu lets go of everything
        return True
    return How.LATCHED not in hows and any(
        a.excludes(b) for a in one.efforts for b in other.efforts
    )

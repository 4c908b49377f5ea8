"""Carries yesterday's patterns over to today's electrodes, from one short try of each gesture."""

import numpy as np

from myopad.decoders.learned.patterns import VARIANTS, Patterns
from myopad.decoders.learned.placement import (
    CONVINCING,
    FEWEST_IN_RING,
    Placement,
    placements,
    turning_cost,
)
from myopad.decoders.learned.steps import diagonal, shrunk
from myopad.samples import Floats

DAILY_CHANGE = 0.75  # how much days differ, where 1 is how much tries do when nothing has moved
TODAY_IN_HOLDS = 0.3


def refitted(old: Patterns, today: Patterns, floor: Floats, sittings: int) -> Patterns:
    """`old` is the average of so many sittings, already placed where the band is today."""
    before, now = shrunk(old.openings, 0.1, floor), shrunk(today.openings, 0.1, floor)
    growth = np.log(diagonal(now) / diagonal(before))
    change = DAILY_CHANGE * (1 + 1 / sittings)
    now = now * np.exp(-growth.mean(axis=1) / 2)[:, None, None]
    maps = _maps(before, now, change / (change + 1))

    def mapped(stack: Floats) -> Floats:
        each = maps.repeat(len(stack) // len(maps), axis=0)
        return np.asarray(each @ stack @ each.transpose(0, 2, 1))

    holds = mapped(old.holds)
    return Patterns(
        holds=holds + TODAY_IN_HOLDS * (today.holds - holds),
        onsets=mapped(old.onsets),
        variants=_with_today(mapped(old.variants), today.holds),
        rebounds=old.rebounds,
        rests=np.concatenate([today.rests[:1], old.rests[1:]]),  # today's other rests are too short
        openings=mapped(old.openings),
        together=today.together if today.together.any() else old.together,
    )


def _with_today(variants: Floats, holds: Floats) -> Floats:
    """The middle variant is the one most like the whole hold, so today's try takes its place."""
    variants[VARIANTS // 2 :: VARIANTS] = holds
    return variants


def aligned_to(earlier: Patterns, today: Patterns, floor: Floats, live: list[int]) -> Patterns:
    """The earlier patterns, as a ring of electrodes sees them from where it sits today."""
    stack = earlier.stacked()
    if stack.shape[1] < FEWEST_IN_RING:
        return Patterns.unstacked(stack)
    return Patterns.unstacked(placement_of(earlier.openings, today.openings, floor, live).of(stack))


def placement_of(before: Floats, now: Floats, floor: Floats, live: list[int]) -> Placement:
    """The band may be turned by any amount, or be the other way up."""
    channels = before.shape[1]
    before = shrunk(before, 0, np.interp(range(channels), live, floor))
    levels = np.log(diagonal(now) + floor)

    def misfit(placement: Placement) -> float:
        errors = levels - np.log(diagonal(placement.of(before))[:, live])
        turns = abs(placement.shift) if placement.way > 0 else np.inf
        # One or two movements fit some placement whatever has happened.
        return float(errors.var(axis=1).sum() + turning_cost(turns) / 2 * (len(now) < CONVINCING))

    return min(placements(channels, 0.25), key=misfit)


def _maps(before: Floats, now: Floats, believed: float) -> Floats:
    """For each gesture, a mixing of channels that takes it part of the way to today's."""
    old_sizes, new_sizes = np.sqrt(diagonal(before)), np.sqrt(diagonal(now))
    old_shape = before / old_sizes[:, :, None] / old_sizes[:, None, :]
    new_shape = now / new_sizes[:, :, None] / new_sizes[:, None, :]
    shape = old_shape + believed * (new_shape - old_shape)
    sizes = old_sizes * (new_sizes / old_sizes) ** believed
    mixing = _power(shape, 0.5) @ _power(old_shape, -0.5)
    return np.asarray(sizes[:, :, None] * mixing / old_sizes[:, None, :])


def _power(matrices: Floats, exponent: float) -> Floats:
    values, vectors = np.linalg.eigh(matrices)
    return np.asarray((vectors * values[:, None, :] ** exponent) @ vectors.transpose(0, 2, 1))

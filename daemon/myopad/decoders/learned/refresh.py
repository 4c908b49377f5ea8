"""Carries yesterday's patterns over to today's electrodes, from one short try of each gesture."""

import numpy as np

from myopad.decoders.learned.patterns import VARIANTS, Patterns
from myopad.decoders.learned.placement import FEWEST_IN_RING, Placement, placements
from myopad.decoders.learned.steps import diagonal, shrunk
from myopad.samples import Floats

CHANGE_BELIEVED = 0.6  # one try differs from the next even when nothing has moved
TODAY_IN_HOLDS = 0.3


def refitted(earlier: Patterns, today: Patterns, floor: Floats, live: list[int]) -> Patterns:
    """`live` says which of the earlier channels worked today."""
    old = aligned_to(earlier, today, floor, live).within(live)
    before, now = shrunk(old.openings, 0.1, 0), shrunk(today.openings, 0.1, floor)
    growth = np.log(diagonal(now) / diagonal(before))
    maps = _maps(before, now * np.exp(-growth.mean(axis=1) / 2)[:, None, None])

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
    """The band may be turned by any amount, or be the other way up."""
    stack = earlier.stacked()
    channels = stack.shape[1]
    if channels < FEWEST_IN_RING:
        return Patterns.unstacked(stack)
    before = shrunk(earlier.openings, 0, np.interp(range(channels), live, floor))
    now = np.log(diagonal(today.openings) + floor)

    def misfit(placement: Placement) -> float:
        errors = now - np.log(diagonal(placement.of(before))[:, live])
        return float(errors.var(axis=1).sum())

    return Patterns.unstacked(min(placements(channels, 0.25), key=misfit).of(stack))


def _maps(before: Floats, now: Floats) -> Floats:
    """For each gesture, a mixing of channels that takes it part of the way to today's."""
    old_sizes, new_sizes = np.sqrt(diagonal(before)), np.sqrt(diagonal(now))
    old_shape = before / old_sizes[:, :, None] / old_sizes[:, None, :]
    new_shape = now / new_sizes[:, :, None] / new_sizes[:, None, :]
    shape = old_shape + CHANGE_BELIEVED * (new_shape - old_shape)
    sizes = old_sizes * (new_sizes / old_sizes) ** CHANGE_BELIEVED
    mixing = _power(shape, 0.5) @ _power(old_shape, -0.5)
    return np.asarray(sizes[:, :, None] * mixing / old_sizes[:, None, :])


def _power(matrices: Floats, exponent: float) -> Floats:
    values, vectors = np.linalg.eigh(matrices)
    return np.asarray((vectors * values[:, None, :] ** exponent) @ vectors.transpose(0, 2, 1))

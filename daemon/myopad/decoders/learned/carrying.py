"""A whole refresh: finds the band, takes mended electrodes back, and keeps what was taught."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from myopad.decoders.learned.doubts import doubt_of
from myopad.decoders.learned.mending import completed, widened
from myopad.decoders.learned.patterns import Patterns, packed, unpacked
from myopad.decoders.learned.placement import HOME, Atlas, Placement, is_ring
from myopad.decoders.learned.refresh import placement_of, refitted
from myopad.decoders.learned.steps import within
from myopad.decoders.learned.usual import MOST_SITTINGS, Usual, averaged
from myopad.samples import Floats


class Band(NamedTuple):
    channels: int  # with the dead ones
    live: list[int]  # those that work today
    floor: Floats  # for each of those


@dataclass(frozen=True)
class Past:
    """What one fit knows of its movements."""

    stack: Floats  # the usual patterns
    had: list[int]  # the band's channels that they are on
    sittings: int = 1
    placement: Placement = HOME

    @classmethod
    def of(
        cls,
        latest: Patterns,
        usual: Usual | None,
        floor: list[float],
        had: list[int],
        channels: int,
    ) -> "Past":
        stack, sittings, placement = latest.stacked(), 1, HOME
        if usual:
            stack = unpacked(usual.patterns, floor, len(stack)).stacked()
            sittings, placement = usual.sittings, Placement(usual.way, usual.shift)
        if had == [*range(channels)]:
            return cls(stack, had, sittings, placement)
        return cls(within(placement.of(stack), np.argsort(had).tolist()), sorted(had), sittings)

    def placed(self, channels: int) -> Patterns:
        return Patterns.unstacked(self.placement.of(widened(self.stack, self.had, channels)))


class Carried(NamedTuple):
    patterns: Patterns
    taught: Usual | None  # if the refresh turns out to be sound
    untaught: Usual | None


def carried(
    pasts: Sequence[Past], todays: Sequence[Patterns | None], names: Sequence[str], band: Band
) -> tuple[list[Carried], str | None]:
    """Fits on one band move together, even any with no try today. With them comes any doubt.

    `names` are those of the movements that were tried.
    """
    placed = [past.placed(band.channels) for past in pasts]
    tried = [(old, new) for old, new in zip(placed, todays, strict=True) if new]
    before, now = (np.concatenate([p.openings for p in each]) for each in zip(*tried, strict=True))
    ring = is_ring(replace(placed[0], holds=np.concatenate([each.holds for each in placed])))
    turn = placement_of(before, now, band.floor, band.live) if ring else HOME
    usual = within(turn.of(np.concatenate([before, tried[0][0].rests[:1]])), band.live)
    atlas = Atlas(before, band.floor, band.live, ring)
    doubt = doubt_of(names, usual, atlas, np.concatenate([now, tried[0][1].rests[:1]]), band.floor)
    typical = np.mean([new.stacked() for _, new in tried], axis=0)
    results = [
        _carried(replace(past, placement=past.placement.then(turn)), today, typical, band)
        for past, today in zip(pasts, todays, strict=True)
    ]
    # If the player keeps a doubted refresh, then what was usual is so no longer.
    return [Carried(each.patterns, None, None) for each in results] if doubt else results, doubt


def _carried(past: Past, today: Patterns | None, typical: Floats, band: Band) -> Carried:
    (channels, live, floor), placement, sittings = band, past.placement, past.sittings
    shown = today.stacked() if today else typical
    shown = placement.undone().of(widened(shown, live, channels))
    examples = Patterns.unstacked(shown)
    examples = replace(examples, together=examples.holds[: examples.directions])
    usual = Patterns.unstacked(completed(past.stack, past.had, examples.stacked(), floor.min()))
    here = Patterns.unstacked(placement.of(usual.stacked())).within(live)
    seen = Patterns.unstacked(shown) if today else None
    if len(live) < channels:  # a band with a gap cannot be turned back
        usual, seen, placement = here, today, HOME

    def stored(patterns: Patterns, sittings: int) -> Usual:
        way, shift = placement
        return Usual(
            packed(patterns.stacked()), min(sittings, MOST_SITTINGS), way, shift % channels
        )

    same = stored(usual, sittings)
    if not (today and seen):
        rests = np.concatenate([Patterns.unstacked(typical).rests[:1], here.rests[1:]])
        return Carried(replace(here, rests=rests), same, same)
    taught = stored(averaged(usual, seen, sittings, floor), sittings + 1)
    return Carried(refitted(here, today, floor, sittings), taught, same)

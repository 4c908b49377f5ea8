"""How the player usually moves: the average of a calibration and of each sound refresh since."""

from dataclasses import replace
from typing import Annotated

import numpy as np
from msgspec import Meta, Struct

from myopad.decoders.learned.likeness import points
from myopad.decoders.learned.patterns import VARIANTS, Patterns, check_covariances, unpacked
from myopad.decoders.learned.steps import diagonal
from myopad.samples import Floats

MOST_SITTINGS = 5  # older ones fade, since a player's ways also change for good


class Usual(Struct, frozen=True):
    """It stays where the band first sat, as each turn by part of an electrode would blur it."""

    patterns: list[float]
    sittings: Annotated[int, Meta(ge=1, le=MOST_SITTINGS)]
    way: Annotated[int, Meta(ge=-1, le=1)]  # with the shift, where the band sat at the last refresh
    shift: Annotated[float, Meta(ge=0, le=16)]

    def check(self, latest: Patterns, floor: list[float]) -> None:
        if not self.way:
            raise ValueError("the band is neither way up")
        check_covariances(unpacked(self.patterns, floor, len(latest.stacked())), floor)


def averaged(usual: Patterns, today: Patterns, sittings: int, floor: Floats) -> Patterns:
    """The usual patterns of so many sittings, with one more."""

    def moved(old: Floats, new: Floats) -> Floats:
        return old + (new - old) / (sittings + 1)

    # A refresh sees only the start of each hold, which is the firmest part.
    held, opening = ((diagonal(each) + floor).sum(axis=1) for each in (usual.holds, usual.openings))
    holds = today.holds * (held / opening)[:, None, None]
    variants = usual.variants.copy()
    gaps = points(variants, floor) - points(holds, floor).repeat(VARIANTS, axis=0)
    nearest = (gaps * gaps).sum(axis=1).reshape(-1, VARIANTS).argmin(axis=1)
    nearest += VARIANTS * np.arange(len(holds))
    variants[nearest] = moved(variants[nearest], holds)
    return replace(
        usual,
        holds=moved(usual.holds, holds),
        onsets=moved(usual.onsets, today.onsets),
        variants=variants,
        rebounds=moved(usual.rebounds, today.rebounds),
        openings=moved(usual.openings, today.openings),
        together=today.together if today.together.any() else usual.together,
    )

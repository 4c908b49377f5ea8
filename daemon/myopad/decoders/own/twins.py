"""Finds a movement that cannot be told from another, or from rest."""

from collections.abc import Mapping

import numpy as np

from myopad.decoders.learned.likeness import points, unlikeness
from myopad.decoders.learned.patterns import Patterns
from myopad.decoders.own.decoder import IGNORE
from myopad.decoders.own.fit import OwnFit
from myopad.decoders.own.rehearsal import Heard
from myopad.samples import REST

CONFUSED = 0.48  # the share of its time for which, on average, each is taken for the other
# A movement shown twice drifts a little, and a rehearsal can tell the two apart by that alone.
DRIFT = 0.06  # of unlikeness, for each channel up to eight
FAR = 8  # times nearer to each other than to rest: two faint movements are near in any case
STILL = 0.15  # two rests differ by this much
UNHEARD = 0.95  # one try teaches less than two, so a rehearsal must hear next to nothing


def worst_of(heard: Mapping[str, Heard], fits: Mapping[str, OwnFit]) -> tuple[str, str] | None:
    """The rehearsed movement that should go first, and what it is like.

    Of two twins, one that was known before stays, or else an ignored one, or else the earlier.
    """
    shares, names = {name: each.shares for name, each in heard.items()}, list(fits)
    patterns = Patterns.joined([fit.learned() for fit in fits.values()])
    floor = np.mean([fit.floor for fit in fits.values()], axis=0)
    holds = points(patterns.holds, floor)
    apart = unlikeness(holds, holds)
    from_rest = unlikeness(holds, points(patterns.rests, floor)).min(axis=1)
    near = np.minimum(DRIFT * min(len(floor), 8), np.minimum.outer(from_rest, from_rest) / FAR)
    ignored = [name.startswith(IGNORE) for name in names]
    order = sorted(range(len(names)), key=lambda n: (names[n] not in heard, ignored[n], -n))
    faults = []
    for rank, n in enumerate(each for each in order if names[each] in heard):
        name = names[n]
        for other in (each for each in order[rank + 1 :] if not (ignored[n] and ignored[each])):
            taken = shares[name].get(names[other], 0)
            given = shares[names[other]].get(name, 0) if names[other] in shares else taken / 2
            if (taken + given) / 2 > CONFUSED or apart[n, other] < near[n, other]:
                faults.append((apart[n, other], name, names[other]))
        unheard = shares[name].get(REST, 0) > UNHEARD or from_rest[n] < STILL
        if (unheard or shares[REST].get(name, 0) > 0.5) and not ignored[n]:
            faults.append((from_rest[n], name, REST))
    return min(faults)[1:] if faults else None

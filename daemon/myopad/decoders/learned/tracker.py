"""Works out from the last bouts where the band sits, and whether it has moved among them."""

import numpy as np
from numpy.typing import NDArray

from myopad.decoders.learned.bouts import Bouts
from myopad.decoders.learned.likeness import surprise
from myopad.decoders.learned.placement import CONVINCING, HOME, Atlas, Placement, turning_cost
from myopad.samples import Floats

# One odd movement can look like a turned band, so a larger turn must explain more different ones.
REACH = 1.0  # electrodes, for each further movement
KNOWN = 1.0  # the unlikeness within which a bout that gave no output may still be a movement
SLIP_COST, RETURN_COST, CHANGE_COST = 0.6, 0.3, 0.25  # in surprise


class Tracker:
    def __init__(
        self, atlas: Atlas, movements: NDArray[np.intp], start: Placement, known: float, free: float
    ) -> None:
        """`movements` says which one each of a bout's patterns shows.

        A heard bout more unlike than `known` is none of them. One alone turns the band by `free`.
        """
        self._atlas, self._movements = atlas, np.eye(movements.max() + 1, dtype=bool)[movements]
        self._known, self._free = known, free
        self.at = atlas.placements.index(start)
        self.held_back = 0.0  # how much better two movements fit a place that it has not gone to
        self._settle()

    @property
    def placement(self) -> Placement:
        return self._atlas.placements[self.at]

    def weigh(self, bouts: Bouts, handicaps: Floats) -> int:
        """Moves to the likeliest placement. Gives how many bouts came before the band got there."""
        known = np.where(bouts.heard, self._known, KNOWN)[:, None]
        surprises = surprise(np.minimum(bouts.unlike, known[..., None])) + handicaps
        costs = surprises.min(axis=2) * bouts.news[:, None]
        matched = (bouts.unlike.min(axis=2) < known) & bouts.solid[:, None]
        shown = self._movements[surprises.argmin(axis=2)] & matched[..., None]
        agreeing = np.count_nonzero(_onwards(shown), axis=2)

        # What the decoder did not answer may be a fidget, so it needs others to bear it out.
        wary = np.where(bouts.heard[:, None], costs, np.maximum(costs, costs[:, [self.at]]))
        since = _onwards(costs)
        after = np.where((agreeing > 1) | (self._turns == 0), since, _onwards(wary)) + self._costs
        after[:, self.at] -= CHANGE_COST  # steering passes through what looks like a small turn
        before = (since[0] - since + self._costs).min(axis=1) + SLIP_COST
        before[0] = 0
        slip = int((before + after.min(axis=1)).argmin())

        after, agreeing = after[slip], agreeing[slip]
        reach = self._free + REACH * np.maximum(agreeing - 1, 0)
        allowed = (self._turns <= reach) | (agreeing >= CONVINCING)
        allowed[self.at] = True
        self.at = int(np.where(allowed, after, np.inf).argmin())
        leads = since[slip, self.at] - since[slip]
        elsewhere = self._atlas.turns_from(self.placement) > REACH
        self.held_back = float(np.max(leads * (elsewhere & (agreeing > 1))))
        if agreeing[self.at] >= CONVINCING and self._turns[self.at] > self._free:
            self._settle()
        # Until the band's new place is allowed, every bout since it moved is needed to prove it.
        return 0 if after[self.at] > after.min() + SLIP_COST / 2 else slip

    def _settle(self) -> None:
        """From now on the band is expected here, even if only one movement is used."""
        here, home = map(self._atlas.turns_from, (self.placement, HOME))
        self._turns = np.minimum(here, home)
        self._costs = np.minimum(turning_cost(here), turning_cost(home) + RETURN_COST)


def _onwards(rows: Floats) -> Floats:
    """For each row, the sum of it and all that follow."""
    return np.asarray(np.cumsum(rows[::-1], axis=0)[::-1])

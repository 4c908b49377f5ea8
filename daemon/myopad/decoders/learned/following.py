"""Follows the band and the player through play, by cutting the signal into bouts."""

import math
from typing import NamedTuple

import numpy as np

from myopad.decoders.learned.adaptation import adapted, lessons, named
from myopad.decoders.learned.bouts import SOLID, Bout, Bouts
from myopad.decoders.learned.features import Singles
from myopad.decoders.learned.likeness import SLACK, points, unlikeness
from myopad.decoders.learned.misfit import MENDED, POOR, misfit
from myopad.decoders.learned.patterns import BLOCK, Patterns
from myopad.decoders.learned.placement import Atlas, Placement, is_ring
from myopad.decoders.learned.steps import diagonal
from myopad.decoders.learned.tracker import KNOWN, Tracker
from myopad.samples import Floats

MEMORY = 24  # bouts
FIRM = 0.35  # of a full effort; the gentlest outputs are often fidgets, and count as none
QUIET = 1.5  # times the power of rest
STEADY = 1.2  # the unlikeness to the bout so far beyond which a block begins another
WEIGHED_AT = (2, 5)  # blocks into a bout, and again when it ends
BLEND_COST = 0.5  # in surprise: a changed movement often lies between two calibrated ones


class Trust(NamedTuple):
    """How far a bout is taken to be one of the calibrated movements."""

    known: float  # any that is more unlike them all is something else
    turn: float  # electrodes by which one movement alone may turn the band
    blames_fit: bool  # one that is like none of them shows a poor fit


# A stick's gestures are most of what a wrist can do. Beside own movements, other activity is usual.
STICK, OWN = Trust(math.inf, 1.5, True), Trust(KNOWN, 0.5, False)


class Follower:
    def __init__(self, patterns: Patterns, floor: Floats, live: list[int], start: Placement):
        self._calibrated, self._floor, self._live = patterns, floor[live], live
        count, taught = len(patterns.holds), patterns.together.any(axis=(1, 2))
        aims = np.concatenate([patterns.holds, patterns.blends(), patterns.together[taught]])
        self._handicaps = np.zeros(len(aims))
        self._handicaps[count : count + patterns.directions] = BLEND_COST
        self._atlas = Atlas(aims, self._floor, live, is_ring(patterns))
        movements = np.r_[:count, : patterns.directions, np.flatnonzero(taught)]
        self._trust = trust = STICK if patterns.directions else OWN
        self._tracker = Tracker(self._atlas, movements, start, trust.known, trust.turn)
        self._bouts: list[Bout] = []
        self._unlearned, self._due, self.fits_poorly = 0, False, False
        self._block = np.zeros((len(live), len(live)), np.float32)
        self._open: Bout | None = None
        self._steps = self._heard = 0
        self._place()

    @property
    def placement(self) -> Placement:
        return self._tracker.placement

    def step(self, scatter: Singles, effort: float) -> bool:
        """Whether the patterns have changed. Only a turn changes them while something is held."""
        self._block += scatter
        self._steps += 1
        self._heard += effort > FIRM
        if self._steps == BLOCK:
            at = self._tracker.at
            self._take(self._block.astype(float) / BLOCK, 2 * self._heard > BLOCK)
            self._clear()
            if self._tracker.at != at:
                self._place()
                return True
        return self._due and not effort

    def disregard(self) -> None:
        """The bout under way was not muscle."""
        self._bouts = [bout for bout in self._bouts if bout is not self._open]
        self._open = None
        self._clear()

    def patterns(self) -> Patterns:
        """For the live channels, as they are thought to be today."""
        self._unlearned, self._due = 0, False
        done = [bout for bout in self._bouts if bout is not self._open and bout.blocks >= SOLID]
        if not done:
            return self._placed
        bouts, at = Bouts(done), self._tracker.at
        chances = named(bouts, at, self._handicaps)[:, : len(self._placed.holds)]
        scatters = np.array([bout.scatter for bout in done])
        weights = lessons(bouts, at, chances, self._trust.known)
        return adapted(self._placed, scatters, weights, self._floor)

    def _place(self) -> None:
        stack = self.placement.of(self._calibrated.stacked())
        self._placed = Patterns.unstacked(stack).within(self._live)
        self._rests = points(self._placed.rests, self._floor)
        self._quiet = QUIET * (diagonal(self._placed.rests).mean(axis=0) + self._floor)

    def _clear(self) -> None:
        self._block.fill(0)
        self._steps = self._heard = 0

    def _take(self, scatter: Floats, heard: bool) -> None:
        point, bout = self._unless_rest(scatter, heard), self._open
        if point is None:
            self._end(None)
        elif bout and ((point - bout.point) ** 2).sum() < STEADY * (1 + SLACK / bout.blocks):
            self._extend(bout, scatter, heard)
        else:
            self._end(Bout(scatter, point, answered=heard))

    def _unless_rest(self, scatter: Floats, heard: bool) -> Floats | None:
        if not heard and (scatter.diagonal() < self._quiet).all():  # as is usual, and cheap to see
            return None
        point = points(scatter, self._floor)
        if heard or self._atlas.unlike(point).min() < unlikeness(point, self._rests).min():
            return point
        return None

    def _extend(self, bout: Bout, scatter: Floats, heard: bool) -> None:
        bout.blocks += 1
        bout.answered += heard
        bout.scatter += (scatter - bout.scatter) / bout.blocks
        if bout.blocks == WEIGHED_AT[0]:
            self._bouts = [*self._bouts[1 - MEMORY :], bout]
        if bout.blocks in WEIGHED_AT:
            self._weigh(bout)

    def _end(self, following: Bout | None) -> None:
        bout, self._open = self._open, following
        if bout and bout.blocks >= SOLID:
            if bout.blocks not in WEIGHED_AT:
                self._weigh(bout)
            # New patterns are dear, and each bout adds less to what is known.
            self._unlearned += bout.answered
            self._due |= self._unlearned >= len(self._bouts)

    def _weigh(self, latest: Bout) -> None:
        latest.point = points(latest.scatter, self._floor)
        latest.unlike = self._atlas.unlike(latest.point)
        bouts, tracker = Bouts(self._bouts), self._tracker
        if slip := tracker.weigh(bouts, self._handicaps):
            self._bouts, self._due = self._bouts[slip:], True
            bouts = Bouts(self._bouts)
        evidence = tracker.held_back
        if self._trust.blames_fit:
            evidence += misfit(bouts, tracker.at, len(self._calibrated.holds))
        self.fits_poorly = evidence > (MENDED if self.fits_poorly else POOR)

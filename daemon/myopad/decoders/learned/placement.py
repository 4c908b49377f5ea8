"""An armband never goes back on quite where it was: how the patterns look from each place."""

import math
from typing import NamedTuple

import numpy as np

from myopad.decoders.learned.likeness import points
from myopad.decoders.learned.patterns import Patterns
from myopad.decoders.learned.steps import diagonal, within
from myopad.samples import Floats

FEWEST_IN_RING = 6  # fewer channels are separate electrodes, which do not turn together
NEIGHBOURLY = 0.05  # how much more the correlation is with a neighbour; on a Myo, 0.13 to 0.3
CONVINCING = 3  # different movements; fewer odd ones can look like a band put on otherwise
AROUND = 32  # places that are tried, each way up
NUDGE_COST, FAR_COST = 0.3, 1.2  # in surprise: of a turn by one electrode, and of any at most


class Placement(NamedTuple):
    way: int  # -1 when the band is the other way up
    shift: float  # electrodes

    def of(self, covariances: Floats) -> Floats:
        """As the ring of electrodes would now see them."""
        covariances = covariances[:, :: self.way, :: self.way]
        sizes = np.sqrt(diagonal(covariances)) + 1e-30
        shape = covariances / sizes[..., None] / sizes[..., None, :]
        whole, part = math.floor(self.shift), self.shift % 1
        sizes = np.roll(sizes, whole, -1) ** (1 - part) * np.roll(sizes, whole + 1, -1) ** part
        near, far = (np.roll(shape, (n, n), (-1, -2)) for n in (whole, whole + 1))
        return np.asarray((near + part * (far - near)) * sizes[..., None] * sizes[..., None, :])

    def then(self, other: "Placement") -> "Placement":
        return Placement(self.way * other.way, other.way * self.shift + other.shift)

    def undone(self) -> "Placement":
        return Placement(self.way, -self.way * self.shift)


HOME = Placement(1, 0)


def placements(channels: int, apart: float) -> list[Placement]:
    shifts = np.arange(-channels / 2, channels / 2, apart).tolist()
    return [Placement(way, shift) for way in (1, -1) for shift in shifts]


def turning_cost(turns: Floats | float) -> Floats:
    """A band is likelier to have turned a little than a lot."""
    return np.asarray(np.minimum(NUDGE_COST * turns**1.5, FAR_COST))


def is_ring(patterns: Patterns) -> bool:
    """A stick is made for a band. Other movements must show one, by how neighbours share a signal.

    Separate electrodes do not, and envelopes cannot.
    """
    mean = patterns.holds.mean(axis=0)
    if len(mean) < FEWEST_IN_RING or patterns.directions:
        return len(mean) >= FEWEST_IN_RING
    sizes = np.sqrt(diagonal(mean)) + 1e-30
    shared = abs(mean / np.outer(sizes, sizes))
    near, *far = (np.median(np.roll(shared, n, 0).diagonal()) for n in range(1, len(mean) // 2 + 1))
    return bool(near > np.mean(far) + NEIGHBOURLY)


class Atlas:
    """Some covariances as points, from every placement. A dead channel keeps its place."""

    def __init__(self, covariances: Floats, floor: Floats, live: list[int], ring: bool) -> None:
        """`floor` is for the live channels."""
        self._channels = channels = covariances.shape[-1]
        self.placements = placements(channels, channels / AROUND) if ring else [HOME]
        self._ways, self._shifts = np.array(self.placements).T
        turns = [Placement(way, n) for way in (1, -1) for n in range(channels)] if ring else [HOME]
        ways, shifts = np.array(turns).T
        whole = [points(within(turn.of(covariances), live), floor) for turn in turns]
        between = np.maximum(1 - self._apart(ways[:, None], shifts[:, None]).T, 0)
        self.points = np.tensordot(between, np.array(whole), 1)  # placements × covariances × …
        self._lengths = (self.points * self.points).sum(axis=-1)

    def unlike(self, point: Floats) -> Floats:
        """Placements × covariances."""
        products = self.points.reshape(-1, len(point)).dot(point).reshape(self._lengths.shape)
        return np.asarray(self._lengths - 2 * products + point.dot(point))

    def turns_from(self, start: Placement) -> Floats:
        """In electrodes. The other way up is infinitely far."""
        return self._apart(*start)

    def _apart(self, way: Floats | int, shift: Floats | float) -> Floats:
        half = self._channels / 2
        turns = abs((self._shifts - shift + half) % self._channels - half)
        return np.where(self._ways == way, turns, np.inf)

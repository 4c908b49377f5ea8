"""Describes each step only by how it compares with the player's own patterns.

Nothing here depends on the number, order or unit of the channels, so one network serves any band.
"""

import numpy as np
from numpy.typing import NDArray

from myopad.decoders.learned.patterns import VARIANTS, Patterns
from myopad.decoders.learned.steps import diagonal, shrunk
from myopad.samples import Floats

Singles = NDArray[np.float32]

VERSION = 1  # weights record it; raise it with any change to what a feature means
RECENT = 0.2  # the share of each step in the running scatter
SHRINKAGE = 0.1
EFFORTS = np.array([0.3, 0.55, 1.0])
SHARPNESS = 6  # spreads differences in likelihood over the range that the network reads best

HEADINGS = 16  # around a stick's circle
GENTLE = EFFORTS[:2].prod()  # a share of the power

# The bank holds one pattern of each kind for each movement, then two rests, and then the mixes.
KINDS = (
    *("holds", "gentle holds", "together", "onsets", "springing", "after", "before", "letting go"),
    *("gentle onsets", "gentle springing", "powers", *(f"variant {n}" for n in range(VARIANTS))),
)
LEVELLED = 6  # so many of a movement's own patterns also give a level and a profile


def mixes_of(movements: int, directions: int) -> Floats:
    """Each row is an effort in every movement: around the stick's circle, and then each button."""
    around = np.eye(movements)[directions:]
    if directions:
        turns = np.arange(HEADINGS)[:, None] / HEADINGS - np.arange(directions) / directions
        ring = np.maximum(0, np.cos(2 * np.pi * turns))
        around = np.r_[np.pad(ring, [(0, 0), (0, movements - directions)]), around]
    return np.concatenate([effort * around for effort in EFFORTS])


def noise_of(patterns: Patterns, floor: Floats) -> Floats:
    """The usual rest. Tension in one rest must not count as the noise under every gesture."""
    mean = patterns.rests.mean(axis=0)
    usual = np.exp(np.log(diagonal(patterns.rests) + floor).mean(axis=0))
    scale = np.sqrt(usual / (diagonal(mean) + floor))
    return np.asarray(mean * np.outer(scale, scale))


class Features:
    def __init__(self, patterns: Patterns, floor: Floats) -> None:
        holds, size, noise = patterns.holds, len(floor), noise_of(patterns, floor)
        n, ways = self._movements, self._directions = len(holds), patterns.directions
        grid = mixes_of(n, ways)
        taught = np.pad(diagonal(patterns.together).any(axis=1), (0, n - ways))
        together = np.concatenate([holds[:ways] + holds[ways] / 2, holds[ways:]])
        together[taught] = patterns.together[taught[:ways]]

        def gentle(full: Floats) -> Floats:
            return np.asarray(noise + (full - noise) * GENTLE)

        own = [  # in the order of KINDS
            *(holds, gentle(holds), together, patterns.onsets, patterns.rebounds[1::2]),
            *(patterns.rests[1 + n :], patterns.rests[1 : 1 + n], patterns.rebounds[::2]),
            *(gentle(patterns.onsets), gentle(patterns.rebounds[1::2]), holds * np.eye(size)),
            *(patterns.variants[v::VARIANTS] for v in range(VARIANTS)),
        ]
        mixes = noise + np.tensordot(grid**2, holds - noise, 1)
        bank = np.concatenate([*own, [noise, patterns.rests[0]], mixes])
        bank = shrunk(bank, SHRINKAGE, floor)
        precisions, self._count = np.linalg.inv(bank).astype(float), len(bank)
        self._named = len(bank) - len(mixes)
        self._sizes = _singles(np.linalg.slogdet(bank)[1] / size)
        self._whitening = np.r_[: 2 * n, self._named - 2]
        shares = _unmixing(precisions[self._whitening], np.concatenate([holds, [noise]]))
        shares[:, n] = 0  # in place of the noise's share comes a constant, by which trust is summed
        rows = [precisions / size, np.eye(size)[:, None] * np.eye(size)[..., None], shares]
        self._linear = _singles(np.concatenate([each.reshape(-1, size**2) for each in rows]).T)
        self._floor = _singles(np.diag(floor).ravel() @ self._linear)
        self._floor[self._count + size + n :: n + 1] = 0.4
        self._trusted = self._whitening.repeat(n + 1)
        self._summing = _singles(np.tile(np.eye(n + 1), (len(shares), 1)))
        self._grid = _singles(np.c_[3 * grid - 0.5, np.ones(len(grid))])
        centring = np.eye(size) - 1 / size
        profiles = np.log(diagonal(bank[: self._named])) @ centring
        self._profiling = _singles(
            np.c_[np.ones(size), centring * size**0.5, 2 * profiles.T] / size
        )
        self._spreads = _singles((profiles**2).mean(axis=1) + 0.1)
        strength = np.log((precisions[self._named - 2] * holds).sum(axis=(1, 2)) / size + 1) / 4
        fixed = [np.arange(n) >= ways, taught, np.full(n, taught.any()), strength]
        self._fixed = _singles(np.ravel([*fixed, np.full(n, np.log(size / 8))]))[None]
        self._order = self._arrangement()

    def __call__(self, scatters: Singles) -> tuple[Singles, Singles]:
        """From each step's scatter and the running one (… × 2 × channels²) to each movement's.

        With them comes each pattern's cost as an account of the running scatter: steps × patterns.
        In play its cost is the number of calls to numpy, so whatever is linear is one product.
        """
        count, named, size, n = self._count, self._named, len(self._profiling), self._movements
        linear = scatters.reshape(-1, size**2).dot(self._linear) + self._floor
        steps, logs = len(linear) // 2, np.log(linear[:, : count + size])

        # How loud the step is against each pattern, and how badly it fits at the best loudness.
        levels = logs[:, :count]
        misfits = levels + self._sizes
        best = np.minimum.reduce(misfits, axis=1, keepdims=True)
        misfits = SHARPNESS * (misfits - best)
        around = np.minimum.reduce(misfits[:, named:].reshape(2 * steps, len(EFFORTS), -1), axis=1)

        # Two guesses at the effort in each gesture: by least squares, and by the likeliest mixes.
        trust = softmin(misfits[1::2].take(self._trusted, axis=1)).repeat(2, axis=0)
        shares = (trust * linear[:, count + size :]).dot(self._summing)
        costs = misfits + misfits + levels * levels
        mixed = softmin(costs[:, named:]).dot(self._grid)

        # The same comparison on each channel's power alone, which outlasts a change of contact.
        powers = logs[:, count:].dot(self._profiling)
        loudness, profile, alike = powers[:, :1], powers[1::2, 1:-named], powers[1::2, -named:]
        unlike = np.add.reduce(profile * profile, axis=1, keepdims=True) + self._spreads - alike

        timed = [
            np.log(1 + np.concatenate([misfits[:, :named], around], axis=1)) - 1.6,
            2 * np.tanh(levels[:, :named] / 4),
            np.copysign(np.log(1 + np.sqrt(abs(shares))), shares)[:, :n] / shares[:, n:],
            mixed[:, :n] / mixed[:, n:],
            np.tanh(best - loudness),
        ]
        both = np.concatenate(timed, axis=1).reshape(steps, -1)
        every = np.concatenate(
            [both, np.log(unlike) / 2, self._fixed.repeat(steps, axis=0)], axis=1
        )
        shape = scatters.shape[:-2] + self._order.shape
        return every.take(self._order, axis=1).reshape(shape), costs[1::2]

    def _arrangement(self) -> NDArray[np.intp]:
        """For each gesture, where its features lie among all that `__call__` works out."""
        named, n, ways = self._named, self._movements, self._directions
        each, ring = np.arange(n)[:, None], HEADINGS if ways else 0
        own = each + np.arange(0, named - 2, n)
        rests = np.broadcast_to([named - 2, named - 1], (n, 2))
        nearby = np.where(each < ways, (4 * each + np.arange(-3, 4)) % HEADINGS, ring + each - ways)
        levelled, levels = np.hstack([own[:, :LEVELLED], rests]), named + ring + n - ways
        guesses = levels + named + np.hstack([each, n + each, np.full((n, 1), 2 * n)])
        timed = np.hstack([own, rests, named + nearby, levels + levelled, guesses])
        width = timed.max() + 1
        fixed = 2 * width + named + each + np.arange(0, self._fixed.size, n)
        return np.hstack([timed, width + timed, 2 * width + levelled, fixed])


def _singles(values: Floats) -> Singles:
    return np.ascontiguousarray(values, np.float32)


def softmin(costs: Singles) -> Singles:
    least = np.minimum.reduce(costs, axis=1, keepdims=True)
    return np.asarray(np.exp(np.maximum(least - costs, -30)))


def _unmixing(precisions: Floats, parts: Floats) -> Floats:
    """For each whitening, the maps from a scatter to its least-squares share of each part."""
    weighed = (precisions[:, None] @ parts @ precisions[:, None]).reshape(
        len(precisions), len(parts), -1
    )
    gram = weighed @ parts.reshape(len(parts), -1).T
    return np.asarray(np.linalg.solve(shrunk(gram, 0.01, 1e-9), weighed), float)

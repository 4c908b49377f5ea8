"""No movement is made quite as it was in calibration: this learns how each is being made today.

Bouts are named by the calibrated patterns, never by the adapted ones, and are named afresh each
time. So a wrong guess cannot feed itself.
"""

from dataclasses import replace

import numpy as np

from myopad.decoders.learned.bouts import Bouts
from myopad.decoders.learned.likeness import SLACK, surprise
from myopad.decoders.learned.patterns import VARIANTS, Patterns
from myopad.decoders.learned.steps import diagonal
from myopad.samples import Floats

MOST, HALFWAY = 0.85, 0.3  # how far a pattern may move, and the bouts that take it half that far
OLDER = 0.8  # what a bout counts for, beside the next one of its movement
SURE, LONG = 0.75, 5  # the chance, and the blocks, of a bout that is worth learning from
SHARPNESS, TAKEN_COST, ROUNDS = 5, 0.6, 4
SCEPTICISM = 1  # movements that show no change in the electrodes, as if they had been seen
UNCHANGED = 0.2  # an unlikeness that any two tries might show


def named(bouts: Bouts, at: int, handicaps: Floats) -> Floats:
    """The chance that each bout is each pattern. Two unlike bouts are seldom one movement."""
    weights = bouts.alike * bouts.trust
    costs = weights @ surprise(bouts.unlike[:, at]) / weights.sum(axis=1, keepdims=True) + handicaps
    rivalry = ((1 - bouts.alike) * bouts.trust)[..., None] * (handicaps == 0) * TAKEN_COST
    taken = np.zeros_like(costs)
    for turn in range(ROUNDS):
        chances = np.exp(-SHARPNESS * (costs + taken))
        chances /= chances.sum(axis=1, keepdims=True)
        taken += ((rivalry * chances).max(axis=1) - taken) / min(turn + 1, 2)
    return np.asarray(chances)


def lessons(bouts: Bouts, at: int, chances: Floats, known: float) -> Floats:
    """The share that each bout should have in each movement's pattern: movements × bouts."""
    shares, telling = np.zeros(chances.T.shape), bouts.heard & (bouts.blocks >= LONG)
    for movement, chance in enumerate(chances.T):
        unlike = bouts.unlike[:, at, movement]
        if not len(its := np.flatnonzero(telling & (chance > SURE) & (unlike < known))):
            continue
        # What foretells the latest, or the plainest, worse than the calibration is dropped.
        tests = [its[-1], its[unlike[its].argmin()]]
        its = its[(bouts.apart[tests][:, its] < unlike[tests, None] + SLACK).all(axis=0)]
        weights = (chance * bouts.trust**2)[its] * OLDER ** np.arange(len(its))[::-1]
        changed = 1 - UNCHANGED * weights.sum() / max(weights @ unlike[its], 1e-9)
        shares[movement, its] = MOST * max(changed, 0) * weights / (weights.sum() + HALFWAY)
    return shares


def adapted(patterns: Patterns, scatters: Floats, shares: Floats, floor: Floats) -> Patterns:
    """Only each pattern's shape moves, so that the same effort still gives the same travel."""
    holds, taken = patterns.holds, shares.sum(axis=1)[:, None, None, None]
    variants = patterns.variants.reshape(len(holds), VARIANTS, *holds.shape[1:])
    each = np.concatenate([holds[:, None], patterns.onsets[:, None], variants], axis=1)
    today = np.tensordot(shares, _sized(scatters, 1), 1)[:, None]
    each = (1 - taken) * each + today * _power(each)

    # A movement that has taught nothing yet gets what the others say about the electrodes.
    seen = shares.any(axis=1)
    changes = np.log((diagonal(each[:, 0]) + floor) / (diagonal(holds) + floor))
    gains = np.exp(changes.sum(axis=0) / (seen.sum() + SCEPTICISM) / 2)
    each[~seen] = _sized(each[~seen] * np.outer(gains, gains), _power(each[~seen]))
    return replace(
        patterns, holds=each[:, 0], onsets=each[:, 1], variants=np.concatenate(each[:, 2:])
    )


def _power(covariances: Floats) -> Floats:
    return np.asarray(diagonal(covariances).sum(axis=-1)[..., None, None])


def _sized(covariances: Floats, power: Floats | float) -> Floats:
    return covariances * (power / (_power(covariances) + 1e-30))

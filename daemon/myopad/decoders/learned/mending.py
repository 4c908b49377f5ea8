"""Guesses what an electrode would have seen, where it was dead when a pattern was learned."""

import numpy as np

from myopad.decoders.learned.steps import diagonal, shrunk, within
from myopad.samples import Floats


def widened(covariances: Floats, had: list[int], channels: int) -> Floats:
    """Roughly: a missing channel is as loud as its neighbours, and shares nothing with them."""
    wide = np.zeros((len(covariances), channels, channels))
    wide[np.ix_(range(len(wide)), had, had)] = covariances
    for gap in set(range(channels)) - set(had):
        weights = np.array(
            [np.interp(gap, had, each, period=channels) for each in np.eye(len(had))]
        )
        wide[:, gap, gap] = (diagonal(covariances) ** weights).prod(axis=1)
    return wide


def completed(covariances: Floats, had: list[int], examples: Floats, floor: float) -> Floats:
    """A missing channel follows the others as it does in each example, which has them all."""
    channels = examples.shape[-1]
    if len(had) == channels:
        return covariances
    examples = shrunk(examples, 0.01, floor)
    known = within(examples, had)
    following = np.linalg.solve(known, examples[:, had]).swapaxes(1, 2)
    alone = examples - following @ known @ following.swapaxes(1, 2)
    louder = diagonal(covariances).sum(axis=1) / diagonal(known).sum(axis=1)
    guess = following @ covariances @ following.swapaxes(1, 2) + alone * louder[:, None, None]
    return np.asarray(guess)

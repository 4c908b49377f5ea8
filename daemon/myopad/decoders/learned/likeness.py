"""Covariances as points, so that how unlike two of them are is a squared distance.

A point is a matrix logarithm. Two tries of a movement are typically 0.25 apart, the same movement
on two days 0.55, and a movement and its nearest rival 1.8.
"""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from myopad.decoders.learned.features import SHRINKAGE
from myopad.decoders.learned.steps import shrunk
from myopad.samples import Floats

LOUDNESS = 0.35  # how much it counts beside the shape, since efforts differ
SLACK = 0.3  # any two tries differ by about this much, so a closer match says little more


def points(covariances: Floats, floor: Floats) -> Floats:
    """The last coordinate is the loudness, and the others are the shape."""
    values, vectors = np.linalg.eigh(shrunk(covariances, SHRINKAGE, floor))
    logs = np.log(np.maximum(values, floor.min()))
    level = logs.sum(axis=-1, keepdims=True) / len(floor)
    shapes = (vectors * (logs - level)[..., None, :]) @ vectors.swapaxes(-1, -2)
    upper, weights = _triangle(len(floor))
    flat = shapes.reshape(*shapes.shape[:-2], -1).take(upper, axis=-1)
    return np.concatenate([flat * weights, LOUDNESS * level], axis=-1)


def unlikeness(these: Floats, those: Floats) -> Floats:
    """A row for each of these points, and a column for each of those."""
    lengths = (these * these).sum(axis=-1)[..., None] + (those * those).sum(axis=-1)
    return np.asarray(lengths - 2 * these @ those.T)


def surprise(unlike: Floats | float) -> Floats:
    """It grows slowly, so that one odd movement cannot outweigh several usual ones."""
    return np.asarray(np.log(SLACK + unlike))


@cache
def _triangle(size: int) -> tuple[NDArray[np.intp], Floats]:
    rows, columns = np.triu_indices(size)
    return rows * size + columns, np.sqrt((2 - (rows == columns)) / size)

"""Notices that the calibration no longer describes what the player is doing."""

import numpy as np

from myopad.decoders.learned.bouts import Bouts
from myopad.decoders.learned.likeness import surprise

USUAL, MOST = -0.2, 0.7  # in surprise: a bout that says nothing either way, and the most it says
CLARITY = 0.5  # a changed movement does no harm while no other is nearly as like it
OLDER, UNHEARD = 0.9, 0.5  # the weight of a bout beside the next, and of one that gave no output
POOR, MENDED = 0.75, 0.25


def misfit(bouts: Bouts, at: int, movements: int) -> float:
    """The evidence of the latest bouts."""
    surprises = surprise(bouts.unlike[bouts.solid, at])
    nearest = np.sort(surprises[:, :movements], axis=1)[:, :2]
    each = surprises.min(axis=1) - CLARITY * (nearest[:, -1] - nearest[:, 0]) - USUAL
    weights = (bouts.news * np.where(bouts.heard, 1, UNHEARD))[bouts.solid]
    return float(np.minimum(each, MOST) @ (weights * OLDER ** np.arange(len(each))[::-1]))

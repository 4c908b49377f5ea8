"""Corrects the network's prediction by how well each pattern fits.

The network knows best when something begins and ends. But it pulls diagonals towards the axes, and
it has seen few arms bend and clench at once.
"""

import math
from collections.abc import Sequence

import numpy as np

from myopad.decoders.base import clamp
from myopad.decoders.learned.features import GENTLE, KINDS, Singles, mixes_of, softmin

AXES = np.array([(1, 0), (0, 1), (-1, 0), (0, -1)], np.float32)
SHARE = 0.85  # of the aim, at most
AGREEMENT = 1.5  # the log odds in favour of a pattern that points the network's way
WEIGHT, MOST_EVIDENCE, UPTAKE = 64, 0.5, 0.1  # of each step's evidence about a bend with a fist
MIX_COST = 2  # there are so many mixes that one of them fits anything

GRID = mixes_of(5, 4)
PLACES = dict(zip(KINDS, np.arange(5 * len(KINDS)).reshape(-1, 5), strict=True))  # in the bank
MIXES = 5 * len(KINDS) + 2 + np.arange(len(GRID))
_STEERING = np.r_[MIXES[GRID[:, 4] == 0], PLACES["onsets"][:4], PLACES["gentle onsets"][:4]]
_AIMS = np.r_[GRID[GRID[:, 4] == 0, :4] @ AXES, AXES, GENTLE**0.5 * AXES].astype(np.float32)
_HEADINGS = AGREEMENT * _AIMS / np.linalg.norm(_AIMS, axis=1, keepdims=True)
_AIMS, _WAYS = (np.insert(aims, 2, 1, axis=1) for aims in (_AIMS, AXES))  # ones sum the weights
_ALONE = np.array([at for n, at in PLACES.items() if n in ("holds", "onsets") or "variant" in n])
_TOGETHER = PLACES["together"][:4]


class Correction:
    def __init__(self, taught: bool) -> None:
        """`taught` says that calibration had each bend with a fist."""
        self._taught = taught
        self._for_bend = self._for_fist = 0.0

    def step(self, prediction: Sequence[float], costs: Singles) -> list[float]:
        """The stick's x and y, and the log odds of a move and of a fist, as revised."""
        x, y, moving, clenched = prediction
        active, effort = max(moving, clenched), math.hypot(x, y)
        if active < 0:
            self._for_bend = self._for_fist = 0.0
            return list(prediction)
        aim = complex(x, y)
        heading = aim / (effort or 1)
        agreement = _HEADINGS.dot(np.array([heading.real, heading.imag], np.float32))
        steered = _likeliest(costs.take(_STEERING) - agreement, _AIMS)
        # The patterns see a reversal late, so they count only as far as they agree.
        cosine = (steered * heading.conjugate()).real / (abs(steered) or 1)
        change = (1 - _chance(clenched)) * max(0, cosine) ** 4 * (steered - aim)
        if self._taught:
            change += _chance(clenched) * (effort * _likeliest(4 * costs[_TOGETHER], _WAYS) - aim)
            self._weigh(costs)
            moving, clenched = (
                min(active, moving + self._for_bend * _chance(clenched)),
                min(active, clenched + self._for_fist * _chance(moving)),
            )
        aim += SHARE * change
        return [aim.real, aim.imag, moving, clenched]

    def _weigh(self, costs: Singles) -> None:
        *bends, fist = costs[_ALONE].min(axis=0).tolist()
        bend = min(*bends, float(costs[_STEERING].min()) + MIX_COST)
        both = float(costs[_TOGETHER].min())
        self._for_bend += UPTAKE * (_evidence(fist - min(bend, both)) - self._for_bend)
        self._for_fist += UPTAKE * (_evidence(bend - min(fist, both)) - self._for_fist)


def _likeliest(costs: Singles, aims: Singles) -> complex:
    x, y, weight = softmin(costs[None]).dot(aims).tolist()[0]
    return complex(x / weight, y / weight)


def _evidence(lead: float) -> float:
    return WEIGHT * clamp(lead, -MOST_EVIDENCE, MOST_EVIDENCE)


def _chance(odds: float) -> float:
    return 0.5 + math.tanh(odds / 2) / 2

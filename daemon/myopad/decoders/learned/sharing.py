"""Whether raw channels share their signal as this player's muscles do, or as noise does.

A muscle reaches the electrodes near it, so neighbours move together, and some far more than others.
Noise has no place: each pair of channels has the same share of it in common, be it none or all.
"""

from collections.abc import Sequence

import numpy as np

from myopad.conditioning.frames import Frame
from myopad.decoders.learned.features import GENTLE, SHRINKAGE, Singles, noise_of
from myopad.decoders.learned.patterns import Patterns
from myopad.decoders.learned.placement import FEWEST_IN_RING, Placement, placements
from myopad.decoders.learned.steps import diagonal, shrunk, within
from myopad.decoders.noise import NoiseTest
from myopad.samples import Floats

COMMON = np.array([0, 0.1, 0.25, 0.45, 0.7, 0.9, 0.98])[:, None, None]  # shares of the noise
BACKGROUND = 0.1  # of a gesture's power: noise through which it can still be played
LEAST_NOISE = 0.2  # of each channel's power
LOPSIDED = 0.35  # the variance of log gains beyond which it is hardly noise on every channel
# Costs, in log likelihood for each sample of each channel.
MARGIN = 0.02
LOUD_REST = 0.04  # for the square of the log power by which it is louder than in calibration
UNLIKE_GESTURE, UNEVEN = 0.25, 0.1  # for the square of each channel's error in log level


class Sharing(NoiseTest):
    def __init__(self, patterns: Patterns, floor: Floats, live: list[int]) -> None:
        holds, rest = patterns.holds, noise_of(patterns, floor)
        bank = [patterns.rests, holds, patterns.variants, patterns.blends()]
        bank += [
            rest + GENTLE * (holds - rest),
            patterns.together[patterns.together.any(axis=(1, 2))],
        ]
        bank += [shrunk(holds, 0, BACKGROUND * diagonal(holds).mean(axis=1, keepdims=True))]
        known = shrunk(np.concatenate(bank), 0, floor)
        ways = placements(len(floor), 1) if len(floor) >= FEWEST_IN_RING else [Placement(1, 0)]
        self._live, self._floor, self._rest = live, floor[live], within(rest, live)
        self._under = np.array([0 * self._rest, self._rest])[:, None]
        self._terms = np.concatenate([_terms(within(way.of(known), live)) for way in ways])
        self._resting = np.tile(np.arange(len(known)) < len(patterns.rests), len(ways))
        self._usual = _split(shrunk(self._rest, 0, self._floor))[1].mean()
        # Electrodes that lie far apart share little, so then noise must also be even to be known.
        own = within(shrunk(holds, 0, floor), live)
        leads = [
            self._as_noise(shape, levels, self._gains(each))[0].min() - _misfit(shape, shape)
            for each, shape, levels in zip(own, *_split(own), strict=True)
        ]
        self._uneven = max((MARGIN / max(float(np.median(leads)), MARGIN)) ** 2, UNEVEN)

    def power(self, frames: Sequence[Frame]) -> Floats:
        samples = np.concatenate([frame.clean for frame in frames])
        power = within(samples.T.dot(samples), self._live) / len(samples)
        return np.asarray(power + np.diag(self._floor))

    def is_noise(self, power: Floats) -> bool:
        (shape, levels), gains = _split(power), self._gains(power)
        to_beat = self._as_muscle(shape, levels) - MARGIN
        perfect = 1 + np.linalg.slogdet(shape)[1] / len(shape)
        if perfect + self._cost(np.log(gains).var(axis=-1).min()) >= to_beat:
            return False  # as for most gestures, which saves fitting any noise
        misfits, errors = self._as_noise(shape, levels, gains)
        return bool((misfits + self._cost(errors)).min() < to_beat)

    def _as_muscle(self, shape: Floats, levels: Floats) -> float:
        """The cost of the likeliest pattern, at any strength and wherever the band may sit."""
        mean, weight = levels.mean(), max(UNLIKE_GESTURE, self._uneven / 2)
        profile = levels - mean
        seen = np.concatenate([shape.ravel(), -2 * weight * profile, [weight, 1]], dtype=np.float32)
        loud = LOUD_REST * max(2 * (mean - self._usual), 0) ** 2
        least = (self._terms.dot(seen) + loud * self._resting).min()
        return float(least + weight * profile.dot(profile) / len(shape))

    def _gains(self, power: Floats) -> Floats:
        """The size of the noise in each channel, if it is alone and if it is on top of rest."""
        return np.sqrt(np.maximum(diagonal(power - self._under), LEAST_NOISE * power.diagonal()))

    def _as_noise(self, shape: Floats, levels: Floats, gains: Floats) -> tuple[Floats, Floats]:
        """For each noise: its misfit, and how uneven it must be."""
        signed = np.copysign(gains, np.linalg.eigh(shape)[1][:, -1])
        pairs = signed[..., None] * signed[..., None, :]
        shapes, sizes = _split(self._under + pairs * (COMMON + (1 - COMMON) * np.eye(len(shape))))
        errors = np.log(gains).var(axis=-1) + ((sizes - levels) ** 2).mean(axis=-1)
        return _misfit(shape, shapes), errors

    def _cost(self, unevenness: Floats) -> Floats:
        return np.asarray(self._uneven * unevenness + np.maximum(unevenness - LOPSIDED, 0))


def _terms(patterns: Floats) -> Singles:
    """A row for each, so that the costs of them all are one product."""
    shapes, levels = _split(patterns)
    profiles = levels - levels.mean(axis=1, keepdims=True)
    precisions = np.linalg.inv(shapes).reshape(len(shapes), -1)
    terms = np.c_[precisions, profiles, (profiles**2).sum(axis=1), np.linalg.slogdet(shapes)[1]]
    return np.asarray(terms / levels.shape[1], np.float32)


def _split(covariances: Floats) -> tuple[Floats, Floats]:
    """The correlations, and each channel's log level."""
    sizes = np.sqrt(diagonal(covariances))
    return shrunk(covariances / sizes[..., None] / sizes[..., None, :], SHRINKAGE, 0), np.log(sizes)


def _misfit(shape: Floats, models: Floats) -> Floats:
    distances = (np.linalg.inv(models) * shape).sum(axis=(-1, -2))
    return np.asarray((distances + np.linalg.slogdet(models)[1]) / len(shape))

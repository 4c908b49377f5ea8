"""What a band makes of the samples: how it slips, what else it hears, and its features."""

import numpy as np
from numpy.random import Generator
from scipy.signal import lfilter

from myopad.decoders.learned.features import RECENT, Features, Singles
from myopad.decoders.learned.patterns import Patterns
from myopad.samples import Floats
from training.episodes import LENGTH
from training.sittings import Samples, Sitting

EPISODES = 3  # for each band


def scatters_of(samples: Samples) -> Singles:
    samples = samples.astype(np.float32)
    return np.asarray(samples.swapaxes(-1, -2).copy() @ samples / samples.shape[-2], np.float32)


def features_of(scatters: Singles, patterns: Patterns, floor: Floats) -> Singles:
    now = scatters.reshape(*scatters.shape[:-2], -1)
    return Features(patterns, floor)(np.stack([now, lagging(now, RECENT)], axis=-2))[0]


def lagging(values: Singles, share: float) -> Singles:
    return np.asarray(lfilter(np.float32([share]), np.float32([1, share - 1]), values, axis=0))


def slipped(samples: Samples, turn: float) -> Samples:
    """As a band that is turned by part of an electrode might see them."""
    part = min(abs(turn), 0.5)
    beside = np.roll(samples, 1 if turn > 0 else -1, axis=-1)
    return np.asarray(((1 - part) * samples + part * beside) / np.hypot(1 - part, part), np.float32)


def fidgets(stranger: Sitting, patterns: Patterns, most: float, random: Generator) -> Samples:
    """Someone else's restless minute, on other channels: at `most` this share of an effort."""
    start = random.integers(10, stranger.idle - LENGTH)
    samples = np.roll(stranger.samples[start : start + LENGTH], random.integers(8), axis=2)
    weakest = np.trace(patterns.holds, axis1=1, axis2=2).min()
    power = (samples**2).mean(axis=1).sum(axis=1).mean()
    return np.asarray(samples * min(1, random.uniform(0.1, most) * np.sqrt(weakest / power)))

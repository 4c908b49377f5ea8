"""Where the simulated electrodes sit: how strongly each cue works the muscle under each."""

import random
import re
import zlib
from functools import lru_cache

import numpy as np

from myopad.samples import Floats

FLEXOR, EXTENSOR, JAW, RADIAL, ULNAR, FINGERS, ARM, OTHER_ARM = range(8)
NAMED = 8

# The wrist's movements share muscles, as they do under an armband. The order of the first
# three is that of a neck set-up: left, right, jaw.
_PATTERNS: dict[str, dict[int, float]] = {
    "left": {FLEXOR: 1, ULNAR: 0.3, RADIAL: 0.15, FINGERS: 0.2},
    "right": {EXTENSOR: 1, RADIAL: 0.3, ULNAR: 0.15},
    "up": {RADIAL: 1, EXTENSOR: 0.3, FLEXOR: 0.15},
    "down": {ULNAR: 1, FLEXOR: 0.25, EXTENSOR: 0.2},
    "fist": {FINGERS: 1, FLEXOR: 0.45, EXTENSOR: 0.45, RADIAL: 0.4, ULNAR: 0.4},
    "bite": {JAW: 1},
    "squeeze": {ARM: 1},
    "squeeze_2": {OTHER_ARM: 1},
    "grip": {OTHER_ARM: 1},
    "left_arm": {FLEXOR: 1},
    "right_arm": {EXTENSOR: 1},
    "left_leg": {RADIAL: 1},
    "right_leg": {ULNAR: 1},
}
HELPING = (0.6, 0.35)  # how hard an unknown cue works the muscles beside its main one
_WHEN_FEW = (0, 1, 2, 2, 3, 4, 0, 1)  # with fewer electrodes, each usual set of cues starts at 1


@lru_cache(maxsize=256)
def pattern(cue: str, channels: int) -> Floats:
    weights = np.zeros(channels)
    if "+" in cue:
        weights = np.sqrt(sum(pattern(part, channels) ** 2 for part in cue.split("+")))
    elif cue in _PATTERNS:
        for muscle, weight in _PATTERNS[cue].items():
            at = muscle if channels >= NAMED else _WHEN_FEW[muscle] % channels
            weights[at] = max(weights[at], weight)
    else:
        weights = _made_up(cue, channels)
    return weights


def _made_up(cue: str, channels: int) -> Floats:
    """A main muscle, which is a spare one if there is any, and a blend of others.

    Numbered cues take the main muscles in turn, so "movement_1" and "movement_2" never share one.
    """
    first, weights = NAMED if channels > NAMED else 0, np.zeros(channels)
    number = int(re.split(r"\D", cue)[-1][-6:] or 0)
    main = first + (zlib.crc32(cue.rstrip("0123456789_").encode()) + number) % (channels - first)
    dice = random.Random(cue)
    others = sorted(set(range(first, channels)) - {main}, key=lambda _: dice.random())
    for channel, weight in zip([main, *others], [1, *HELPING], strict=False):
        weights[channel] = weight
    return weights

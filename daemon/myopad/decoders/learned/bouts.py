"""A bout is one steady effort. The last few are all that play remembers."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from myopad.decoders.learned.likeness import unlikeness
from myopad.samples import Floats

SOLID = 3  # blocks; anything shorter may be a twitch, or a limb springing back
ALIKE = 0.6  # the unlikeness within which two bouts are probably one movement
REPEATED = 0.7  # how much of what a bout says is said again by the next one like it


@dataclass
class Bout:
    scatter: Floats  # the mean of its blocks
    point: Floats
    unlike: Floats = field(init=False)  # placements × the patterns that it might be
    blocks: int = 1
    answered: int = 0  # the blocks in which the decoder gave a firm output

    @property
    def heard(self) -> bool:
        return 2 * self.answered > self.blocks


class Bouts:
    """Several bouts as arrays, with the oldest first."""

    def __init__(self, bouts: Sequence[Bout]) -> None:
        self.blocks = blocks = np.array([bout.blocks for bout in bouts])
        self.solid, self.trust = blocks >= SOLID, blocks**2 / (blocks**2 + SOLID**2)
        self.heard = np.array([bout.heard for bout in bouts])
        self.unlike = np.array([bout.unlike for bout in bouts])
        points = np.array([bout.point for bout in bouts])
        self.apart = unlikeness(points, points)
        self.alike = np.exp(-((self.apart / ALIKE) ** 2) / 2)

    @property
    def news(self) -> Floats:
        """Each one's weight as evidence. A movement errs in the same way each time it is made."""
        repeats = REPEATED * np.triu(self.alike, 1) * self.trust
        return np.asarray(self.trust * (1 - repeats).prod(axis=1))

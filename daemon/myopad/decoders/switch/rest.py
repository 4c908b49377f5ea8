"""The model of rest: where it lies, and how high its brief and its lasting twitches reach.

It learns nothing from a real effort, so a long hold cannot raise its own threshold. Heights are
shares of the calibrated effort.
"""

from collections import deque
from itertools import islice

from myopad.decoders.base import clamp, share
from myopad.decoders.switch.evidence import LASTING_S, MARGIN

CREEP_S = 15.0
MEMORY_S = 1200.0
FORESEEN = (1.0, 0.4)  # brief and lasting twitches grow with rest up to here; higher ones fade
ONSET_S = 0.5  # what comes this soon before a press was its beginning


class Rest:
    def __init__(self, middle: float, noise: float, press_time: float, frame_s: float) -> None:
        self.middle, self._noise = middle, noise
        self._twitches = [0.0, 0.0]  # above the middle: brief, and lasting
        lengths = (press_time, max(press_time, LASTING_S))
        self._reaches = [int(round(length / frame_s, 6)) for length in lengths]
        self._recent: deque[float] = deque(
            maxlen=2 * self._reaches[1] + 1 + round(ONSET_S / frame_s)
        )

    @property
    def size(self) -> float:
        return max(0.0, self._noise + self.middle)

    @property
    def growth(self) -> float:
        return max(1.0, self.size / self._noise)

    def twitch(self, most: float, *, lasting: bool) -> float:
        """A height clear of them. Above `most`, grown with rest, they may have been efforts."""
        return min(MARGIN * self._twitches[lasting], most * self.growth)

    def interrupt(self) -> None:
        self._recent.clear()

    def learn(self, height: float, dt: float) -> None:
        """No frame lifts the middle by more than rest's own size, so twitches hardly move it."""
        gap, before = min(height - self.middle, self._noise + abs(self.middle)), self.growth
        self.middle = clamp(self.middle + gap * share(dt, CREEP_S), -1, 2)
        self._recent.append(height - self.middle)
        if len(self._recent) == self._recent.maxlen:
            kept, grown = 1 - share(dt, MEMORY_S), self.growth / before
            for i, reach in enumerate(self._reaches):
                fading = self._twitches[i] * (1 - share(dt, CREEP_S))
                known = min(self._twitches[i] * grown, max(fading, FORESEEN[i]))
                seen = sorted(islice(self._recent, 2 * reach + 1))[reach]
                self._twitches[i] = max(kept * known, seen)

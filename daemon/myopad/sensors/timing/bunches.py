"""Tells a link that delivers in bunches from one that falls silent."""

from collections import deque
from math import inf

NOTICED_S = 0.08  # a shorter pause is any link's
LONGEST_S = 1.5
MEMORY_S = 10.0


class Bunches:
    """A pause is a bunch's only if the samples that end it make up for it."""

    def __init__(self) -> None:
        self.pause = 0.0  # the longest that is to be expected, in seconds
        self.usual = 0.0  # between bunches, if most samples come that way
        self._pauses: deque[tuple[float, float]] = deque()  # when each ended, and its length
        self._first = inf
        self._arrivals = 0
        self._latest = (0.0, 0.0)
        self._brought = 0.0

    def begin(self, now: float, pause: float, rate: float) -> None:
        """Samples have come that had to be waited for, `pause` seconds after the last such."""
        self._first, self._arrivals = min(self._first, now), self._arrivals + 1
        if pause >= max(NOTICED_S, 3 / rate):
            self._latest, self._brought = (now, pause), 0.0
        while self._pauses and self._pauses[0][0] < now - MEMORY_S:
            self._pauses.popleft()
            self._review(now)

    def add(self, now: float, seconds: float) -> None:
        """This many seconds of signal have come."""
        began, pause = self._latest
        if now - began > pause / 4 or not 0 < pause <= LONGEST_S:
            return
        self._brought += seconds
        if self._pauses and self._pauses[-1] == self._latest:
            self._pauses.pop()
        if pause / 2 <= self._brought <= pause * 2:
            self._pauses.append(self._latest)
        self._review(now)

    def _review(self, now: float) -> None:
        lengths = sorted(length for _, length in self._pauses)
        # One pause is a mishap, unless the link has done nothing else.
        self.pause = max(lengths if self._arrivals == 2 else lengths[:-1], default=0.0)
        regular = len(lengths) > 2 and sum(lengths) > min(now - self._first, MEMORY_S) / 2
        self.usual = lengths[len(lengths) // 2] if regular else 0.0

"""Episodes of a player's own movements, among others that they never showed."""

import numpy as np
from numpy.random import Generator

from myopad.decoders.learned.tries import Try
from training.episodes import LENGTH, Episode
from training.sittings import Sitting
from training.stages import Stage

UNSHOWN, UNCUT, UNBROKEN = 0.18, 0.4, 0.1  # shares of the moves


class OwnEpisode(Episode):
    def __init__(
        self, sitting: Sitting, tries: list[list[Try]], shown: int, stage: Stage, random: Generator
    ) -> None:
        """The first `shown` movements were calibrated, and any others must press nothing."""
        self._shown = shown
        self.intent = np.zeros((LENGTH, shown + 1), np.float32)  # each effort, and any other's
        super().__init__(sitting, tries, stage, random, random)

    def _move(self, end: int) -> None:
        plot, shown = self._plot, self._shown
        strange = len(self._tries) > shown and plot.random() < UNSHOWN
        movement = int(plot.integers(shown, len(self._tries)) if strange else plot.integers(shown))
        effort = plot.uniform(0.75, 1.25) if plot.random() < 0.65 else plot.uniform(0.33, 1.1)
        if plot.random() < UNCUT and self._now:
            self._uncut(movement, effort)
            return
        length = self._duration(0.2, 1.2) if plot.random() < 0.5 else self._duration(1.0, 11.0)
        length, last = min(length, end - self._now), plot.random() > UNBROKEN
        ending = int(plot.integers(length // 2 + 1)) * (plot.random() < 0.6 or length > 100)
        each = self._hold(movement, effort, length, self._now > 0, ending * last)
        self.intent[self._now : self._now + length, min(movement, shown)] = effort
        pause = self._pause() * last
        self._add(
            self._now + length, np.arange(each.stop, min(each.after, each.stop + pause)), effort
        )
        self._now += length + pause

    def _uncut(self, movement: int, effort: float) -> None:
        """A try just as it was made, with some of the rest on either side."""
        each = self._try(movement)
        first = int(self._plot.integers(each.before, each.start))
        self._add(self._now, np.arange(first, each.after), effort)
        held = slice(self._now + each.start - first, self._now + each.stop - first)
        self.intent[held, min(movement, self._shown)] = effort
        self._now += each.after - first

"""Made-up play, joined at random from one sitting's real onsets, holds, releases and rests."""

from abc import ABC, abstractmethod

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from myopad.decoders.learned.features import Singles
from myopad.decoders.learned.patterns import held_span
from myopad.decoders.learned.steps import steps_in
from myopad.decoders.learned.tries import Try
from myopad.samples import Floats
from training.sittings import Samples, Sitting
from training.stages import Stage

LENGTH = steps_in(12.0)

Rows = NDArray[np.intp]


class Episode(ABC):
    """`plot` draws what is played and `cast` which recordings play it, so two can share a plot."""

    intent: Singles  # for each step

    def __init__(
        self,
        sitting: Sitting,
        tries: list[list[Try]],
        stage: Stage,
        plot: Generator,
        cast: Generator,
    ) -> None:
        self._sitting, self._tries, self._plot, self._cast = sitting, tries, plot, cast
        self._stage, self._made = stage, [number for number, each in enumerate(tries) if each]
        self.samples: Samples = np.zeros((LENGTH, *sitting.samples.shape[1:]), np.float32)
        self._power = np.zeros(LENGTH)
        self._now = self._duration(0.1, 3.0) * (plot.random() < 0.88)  # or it opens mid-hold
        while self._now < LENGTH - steps_in(0.7):
            self._move(LENGTH - steps_in(0.5))
        quiet = np.sqrt(np.clip(1 - self._power, 0, 1))
        self._add(0, self._rest(LENGTH), quiet)

    @abstractmethod
    def _move(self, end: int) -> None:
        """Plays something, and the pause after it."""

    def _duration(self, shortest: float, longest: float) -> int:
        return steps_in(shortest * (longest / shortest) ** self._plot.random())

    def _pause(self) -> int:
        return self._duration(0.2, 2.0) if self._plot.random() < 0.5 else self._duration(1.0, 8.0)

    def _try(self, gesture: int) -> Try:
        return self._tries[gesture][self._cast.integers(len(self._tries[gesture]))]

    def _add(self, start: int, rows: Rows, gain: Floats | float) -> None:
        rows = rows[: max(0, len(self.samples) - start)]
        gains = (
            np.broadcast_to(gain, len(rows)) if np.isscalar(gain) else np.array(gain)[: len(rows)]
        )
        span = slice(start, start + len(rows))
        wobble = np.exp(self._cast.normal(0, self._stage.wobble * self._cast.random(), 8))
        taken = self._sitting.samples.take(rows, 0, mode="clip")
        self.samples[span] += taken * (gains[:, None, None] * wobble)
        self._power[span] += gains**2

    def _rest(self, length: int) -> Rows:
        pieces: list[Rows] = []
        idle = self._cast.random() < 0.55
        while sum(map(len, pieces)) < length:
            if idle:
                pieces.append(
                    np.arange(self._cast.integers(10, self._sitting.idle), self._sitting.idle)
                )
            else:
                each = self._try(self._cast.choice(self._made))
                pieces.append(np.arange(min(each.before, each.start - 25), each.start - 15))
        return np.concatenate(pieces)[:length]

    def _held(self, gesture: int, length: int) -> Rows:
        pieces = [np.arange(0)]
        while sum(map(len, pieces)) < length:
            start, stop = held_span(self._try(gesture))
            pieces.append(np.arange(self._cast.integers(start, (start + stop) // 2 + 1), stop))
        return np.concatenate(pieces)[:length]

    def _hold(self, gesture: int, gain: float, length: int, fresh: bool, ending: int) -> Try:
        each = self._try(gesture)
        ending = min(ending, (each.stop - each.start) // 2)
        opening = np.arange(each.start, each.stop - max(ending, 10) if fresh else 0)
        rows = np.concatenate([opening, self._held(gesture, length - len(opening))])
        self._add(self._now, np.r_[rows[: length - ending], each.stop - ending : each.stop], gain)
        lead = min(self._now, each.start - each.before, int(self._cast.integers(100)))
        if self._cast.random() < 0.5 and not self._power[self._now - lead : self._now].any():
            self._add(self._now - lead, np.arange(each.start - lead, each.start), gain)
        return each

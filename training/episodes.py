"""Made-up play, joined at random from one sitting's real onsets, holds, releases and rests."""

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from myopad.decoders.learned.patterns import held_span
from myopad.decoders.learned.steps import steps_in
from myopad.decoders.learned.tries import Try
from myopad.samples import Floats
from training.sittings import Samples, Sitting
from training.stages import Stage

FIST = 4
UNITS = np.array([(1, 0), (0, 1), (-1, 0), (0, -1)])
MEANINGS = np.array([*((*u, 0) for u in UNITS), (0, 0, 1), *((*u, 1) for u in UNITS)])

Rows = NDArray[np.intp]


class Episode:
    """`plot` draws what is played and `cast` which recordings play it, so two can share a plot."""

    def __init__(
        self,
        sitting: Sitting,
        tries: list[list[Try]],
        length: int,
        fists: float,
        stage: Stage,
        plot: Generator,
        cast: Generator,
    ) -> None:
        """`fists` is the share of bends that a fist joins."""
        self._sitting, self._tries, self._plot, self._cast = sitting, tries, plot, cast
        self._fists, self._wobble, self._dwell = fists, stage.wobble, stage.dwell
        self.samples: Samples = np.zeros((length, *sitting.samples.shape[1:]), np.float32)
        self.intent = np.zeros((length, 4), np.float32)  # x, y, fist, and whether it is steering
        self._power = np.zeros(length)
        self._now = self._duration(0.1, 3.0) * (plot.random() < 0.88)  # or it opens mid-hold
        while self._now < length - steps_in(0.7):
            (self._glide if plot.random() < stage.glides else self._gestures)(
                length - steps_in(0.5)
            )
        quiet = np.sqrt(np.clip(1 - self._power, 0, 1))
        self._add(0, self._rest(length), quiet)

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
        wobble = np.exp(self._cast.normal(0, self._wobble * self._cast.random(), 8))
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
                each = self._try(self._cast.integers(5))
                pieces.append(np.arange(min(each.before, each.start - 25), each.start - 15))
        return np.concatenate(pieces)[:length]

    def _held(self, gesture: int, length: int) -> Rows:
        pieces = [np.arange(0)]
        while sum(map(len, pieces)) < length:
            start, stop = held_span(self._try(gesture))
            pieces.append(np.arange(self._cast.integers(start, (start + stop) // 2 + 1), stop))
        return np.concatenate(pieces)[:length]

    def _gestures(self, end: int) -> None:
        """One gesture, or a few with no rest between, and then the release."""
        plot = self._plot
        effort = plot.uniform(0.75, 1.2) if plot.random() < 0.6 else plot.uniform(0.33, 1.1)
        gesture, fresh = int(plot.integers(5)), self._now > 0
        if gesture != FIST and plot.random() < self._fists:
            gesture += 5
        while True:
            length = self._duration(0.14, 1.2) if plot.random() < 0.5 else self._duration(1.0, 11.0)
            length = min(length, end - self._now)
            parts = {gesture: max(effort, 0.6) if gesture >= FIST else effort}
            if gesture < FIST and plot.random() < 0.05:
                angle = plot.uniform(0.15, 0.35) * np.pi
                parts = {gesture: effort * np.cos(angle), (gesture + 1) % 4: effort * np.sin(angle)}
            for each, gain in parts.items():
                self.intent[self._now : self._now + length, :3] += MEANINGS[each] * gain
            if gesture > FIST and not self._tries[gesture]:
                parts = {gesture - 5: parts[gesture], FIST: parts[gesture] * 0.8}
            ending = int(plot.integers(length // 2 + 1)) * (plot.random() < 0.6 or length > 100)
            last = self._now + length >= end - 10 or plot.random() > 0.18 + self._fists / 2
            played = [
                (self._hold(each, gain, length, fresh, ending * last), gain)
                for each, gain in parts.items()
            ]
            self._now += length
            if last:
                break
            if gesture != FIST and plot.random() < 2 * self._fists:
                gesture, fresh = (gesture + 5) % 10, False
            else:
                turn = plot.choice([1, 2, 3], p=[0.2, 0.6, 0.2])
                gesture, fresh = int(gesture % 5 + turn) % 4, True
        pause = self._pause()
        for each, gain in played:
            self._add(self._now, np.arange(each.stop, min(each.after, each.stop + pause)), gain)
        self._now += pause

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

    def _glide(self, end: int) -> None:
        """Steering: the effort wanders between directions, made of weighted holds."""
        plot, path = self._plot, [np.zeros((1, 2))]
        slow = plot.random() < 0.3
        for number in range(plot.integers(1, 5), -1, -1):
            angle = plot.uniform(0, 4) if plot.random() < 0.7 else plot.integers(4)
            effort = plot.uniform(0.3, 1.1) * (number > 0 and plot.random() < 0.9)
            goal = effort * np.array([np.cos(angle * np.pi / 2), np.sin(angle * np.pi / 2)])
            lag = self._duration(0.4, 2.5) if slow else self._duration(0.08, 0.5)
            done = np.arange(1, lag + 1 + self._duration(0.1, self._dwell) * (number > 0)) / lag
            share = np.sin(np.minimum(done, 1) * np.pi / 2)
            path.append(path[-1][-1] + share[:, None] * (goal - path[-1][-1]))
        aims = np.concatenate(path)[: end - self._now]
        self.intent[self._now : self._now + len(aims)] = np.c_[
            aims, np.tile([0, 1], (len(aims), 1))
        ]
        weights = np.maximum(aims @ UNITS.T, 0)
        for gesture in np.flatnonzero(weights.max(axis=0) > 0.01):
            self._add(self._now, self._held(gesture, len(aims)), weights[:, gesture])
        self._now += len(aims)
        pause, lately = self._pause(), weights[-steps_in(0.4) :].max(axis=0)
        if plot.random() < 0.7 and not slow:
            each = self._try(int(lately.argmax()))
            rows = np.arange(each.stop, min(each.after, each.stop + pause))
            self._add(self._now - min(2, len(aims)), rows, lately.max())
        self._now += pause

"""Episodes of a stick: gestures, taps, reversals and steering."""

import numpy as np
from numpy.random import Generator

from myopad.decoders.learned.steps import steps_in
from myopad.decoders.learned.tries import Try
from training.episodes import LENGTH, Episode
from training.sittings import Sitting
from training.stages import Stage

FIST = 4
UNITS = np.array([(1, 0), (0, 1), (-1, 0), (0, -1)])
MEANINGS = np.array([*((*u, 0) for u in UNITS), (0, 0, 1), *((*u, 1) for u in UNITS)])


class StickEpisode(Episode):
    def __init__(
        self,
        sitting: Sitting,
        tries: list[list[Try]],
        fists: float,
        stage: Stage,
        plot: Generator,
        cast: Generator,
    ) -> None:
        """`fists` is the share of bends that a fist joins."""
        self._fists = fists
        self.intent = np.zeros((LENGTH, 4), np.float32)  # x, y, fist, and whether it is steering
        super().__init__(sitting, tries, stage, plot, cast)

    def _move(self, end: int) -> None:
        (self._glide if self._plot.random() < self._stage.glides else self._gestures)(end)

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

    def _glide(self, end: int) -> None:
        """Steering: the effort wanders between directions, made of weighted holds."""
        plot, path = self._plot, [np.zeros((1, 2))]
        slow = plot.random() < 0.3
        for number in range(plot.integers(1, 5), -1, -1):
            angle = plot.uniform(0, 4) if plot.random() < 0.7 else plot.integers(4)
            effort = plot.uniform(0.3, 1.1) * (number > 0 and plot.random() < 0.9)
            goal = effort * np.array([np.cos(angle * np.pi / 2), np.sin(angle * np.pi / 2)])
            lag = self._duration(0.4, 2.5) if slow else self._duration(0.08, 0.5)
            done = (
                np.arange(1, lag + 1 + self._duration(0.1, self._stage.dwell) * (number > 0)) / lag
            )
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

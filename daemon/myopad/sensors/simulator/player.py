"""The simulated player's mind: it hears cues, reacts, and plays by itself when left alone."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from myopad.conditioning.frames import samples_in
from myopad.samples import REST, Block, Floats
from myopad.sensors.simulator.muscles import Efforts, Muscles

Intent = str | Mapping[str, float]  # a cue, or the effort of each of several at once

PIECE_S = 0.05  # samples are always made in pieces of this length, so chunking changes nothing
RISE_S, FALL_S = 0.12, 0.15
TOUR = ("squeeze", "left", "bite", "right", "up", "down", "fist", "squeeze_2")  # when uncued
TOUR_REST_S = 1.0
TOUR_HOLD_S = 1.2
LIGHT = 0.35  # the effort of `<cue>_light`


@dataclass
class _Ramp:
    cue: str
    change: float
    start: float
    end: float


class Simulator:
    """The same seed and the same cues at the same samples give the same signal."""

    def __init__(self, body: Muscles | None = None, seed: int = 0, reaction: float = 0.2) -> None:
        self._body = body or Muscles()
        self.layout = self._body.layout
        self.cue = REST  # what is being asked for now
        self._random = np.random.default_rng(seed)
        self._reaction = reaction
        self._taken = 0
        self._ready: Floats = np.empty((0, len(self.layout.channels)))
        self._aim: dict[str, float] = {}
        self._reached: dict[str, float] = {}
        self._ramps: list[_Ramp] = []
        self._taught: list[str] = []
        self._turn = 0
        self._next_turn: int | None = self._samples(TOUR_REST_S)  # None while following cues

    def perform(self, intent: Intent | None, effort: float = 1.0) -> None:
        """Act this out, after a reaction time, until told otherwise. None means play alone."""
        if intent is None:
            if self._next_turn is None:
                self._begin(REST)
                self._next_turn = self._taken + self._samples(TOUR_REST_S)
            return
        self._next_turn = None
        self._begin(intent, effort)
        if isinstance(intent, str) and intent not in (REST, "", *self._taught):
            self._taught.append(intent)

    def take(self, count: int) -> Block:
        """The next samples, each with the cue that was being asked for."""
        parts, cues, end = [self._ready[:0]], [], self._taken + count
        while self._taken < end:
            if self._taken == self._next_turn:
                self._take_turn()
            if not len(self._ready):
                self._ready = self._make_piece()
            size = min(min(end, self._next_turn or end) - self._taken, len(self._ready))
            parts.append(self._ready[:size])
            cues += [self.cue] * size
            self._ready = self._ready[size:]
            self._taken += size
        return Block(np.vstack(parts), cues=cues)

    def play(self, steps: Iterable[tuple[Intent, float]]) -> Block:
        """Perform each intent for its number of seconds, as one cued block."""
        blocks = [self.take(0)]
        for intent, seconds in steps:
            self.perform(intent)
            blocks.append(self.take(round(seconds * self.layout.rate)))
        cues = [cue for block in blocks for cue in block.cues or ()]
        return Block(np.vstack([block.samples for block in blocks]), cues=cues)

    def _samples(self, seconds: float) -> int:
        return samples_in(seconds, self.layout.rate)

    def _take_turn(self) -> None:
        tour = self._taught or TOUR
        if self.cue == REST:
            self._begin(tour[self._turn % len(tour)])
            self._turn += 1
        else:
            self._begin(REST)
        seconds = TOUR_REST_S if self.cue == REST else TOUR_HOLD_S
        self._next_turn = self._taken + self._samples(seconds)

    def _begin(self, intent: Intent, effort: float = 1.0) -> None:
        asked = {intent or REST: 1.0} if isinstance(intent, str) else intent
        self.cue = max(asked, key=asked.__getitem__, default=REST)
        aim = {
            cue.removesuffix("_light"): level * effort * (LIGHT if cue.endswith("_light") else 1)
            for cue, level in asked.items()
            if cue != REST
        }
        if aim == self._aim:
            return
        delay = self._reaction * self._random.uniform(0.85, 1.15)
        start = max(self._taken + delay * self.layout.rate, self._taken + len(self._ready))
        start = max([start / self.layout.rate, *(ramp.start for ramp in self._ramps)])
        for cue in sorted({*aim, *self._aim}):
            if change := aim.get(cue, 0.0) - self._aim.get(cue, 0.0):
                seconds = RISE_S if change > 0 else FALL_S
                self._ramps.append(_Ramp(cue, change, start, start + seconds))
        self._aim = aim

    def _make_piece(self) -> Floats:
        t = (self._taken + np.arange(self._samples(PIECE_S))) / self.layout.rate
        return self._body.render(t, self._efforts(t), self._random)

    def _efforts(self, t: Floats) -> Efforts:
        efforts = {cue: np.full(len(t), level) for cue, level in self._reached.items()}
        for ramp in self._ramps:
            done = np.clip((t - ramp.start) / (ramp.end - ramp.start), 0, 1)
            efforts[ramp.cue] = efforts.get(ramp.cue, 0) + ramp.change * done**2 * (3 - 2 * done)
            if ramp.end <= t[-1]:
                self._reached[ramp.cue] = self._reached.get(ramp.cue, 0) + ramp.change
        self._ramps = [ramp for ramp in self._ramps if ramp.end > t[-1]]
        self._reached = {cue: level for cue, level in self._reached.items() if abs(level) > 1e-9}
        return {cue: np.maximum(levels, 0) for cue, levels in efforts.items()}

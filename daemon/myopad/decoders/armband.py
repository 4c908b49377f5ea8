"""What the decoders of several electrodes share: they spare a dead one, and ignore noise."""

from abc import abstractmethod
from collections.abc import Sequence

import numpy as np

from myopad.conditioning.frames import Frame, Trace
from myopad.decoders.base import NOT_MUSCLE, SIGNAL_LOST, Decoder, Quality
from myopad.decoders.cues import working_columns
from myopad.decoders.noise import NoiseTest, NoiseWatch

PLAYING_ON = "An electrode has no signal, so play goes on without it; Live view shows which one."
TRUSTED_AFTER_S = 5.0  # so that a loose lead interrupts play once, and not each time that it slips
SPOILT = 0.05  # of a calibration: a channel that fails for longer may have missed a whole try


def survivors(good: Sequence[bool]) -> list[int] | None:
    """The working channels, unless more than a quarter are dead."""
    live = [column for column, works in enumerate(good) if works]
    return live if 4 * len(live) >= 3 * len(good) else None


def sound_columns(trace: Trace, fewest: int) -> list[int]:
    """Those that worked throughout a calibration, if they are enough, or else for most of it."""
    working = working_columns(trace)
    shares = trace.good[:, working].mean(axis=0)
    sound = [
        c for c, share in zip(working, shares, strict=True) if share > np.median(shares) - SPOILT
    ]
    return sound if len(sound) >= fewest else working


def naming_the_dead(
    quality: Quality, trace: Trace, fewest: int, again: str = "calibrate again"
) -> Quality:
    """Many channels with no signal are a board's spare inputs, and need no word."""
    sound = sound_columns(trace, fewest)
    dead = [name for column, name in enumerate(trace.layout.names) if column not in sound]
    if not dead or 3 * len(dead) > len(sound):
        return quality
    advice = f"There was no signal on {', '.join(dead)}; play without, or mend it and {again}."
    return quality.advised(advice, fault=False)


class ArmbandDecoder(Decoder):
    def __init__(self, channels: int, parts: int) -> None:
        self._neutral, self._watch = (0.0,) * parts, NoiseWatch()
        self._good, self._unchanged_for, self._begun = [True] * channels, 0.0, False
        self._usable = self._choose(self._good)
        self._change_to(self._usable or [])

    def _choose(self, good: Sequence[bool]) -> list[int] | None:
        """The channels to read while just these work, or None if they are too few."""
        return survivors(good)

    @abstractmethod
    def _use(self, live: list[int]) -> NoiseTest:
        """Get ready to read only these channels of each frame."""

    @abstractmethod
    def _read(self, frame: Frame) -> Sequence[float]: ...

    def step(self, frame: Frame) -> Sequence[float]:
        self._unchanged_for += frame.dt
        if (good := frame.good.tolist()) != self._good:
            self._good, self._usable, self._unchanged_for = good, self._choose(good), 0.0
        begun, self._begun = self._begun, True
        if self._usable is None:
            self.trouble = SIGNAL_LOST
            self.reset()
            return self._neutral
        changing = self._usable != self._live
        if changing and not all(good[column] for column in self._live):
            self.trouble = PLAYING_ON if begun else None  # for one frame, which lets go and says so
            self._change_to(self._usable)
            return self._neutral
        values = self._read(frame)
        moving = any(values)
        self._watch.step(self._test, frame, moving)
        self.trouble = NOT_MUSCLE if self._watch.convinced else None
        if changing and self._unchanged_for > TRUSTED_AFTER_S and not moving:
            self._change_to(self._usable)
        return self._neutral if self.trouble else values

    def _change_to(self, live: list[int]) -> None:
        self._live, self._test = live, self._use(live)
        self._watch.forget()
        self.reset()

"""What conditioning hands to the decoders: frames of about 10 ms."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import cache
from typing import Annotated

import numpy as np
from msgspec import Meta, Struct, field
from numpy.typing import NDArray

from myopad.samples import Floats, Layout

Flags = NDArray[np.bool_]

FRAME_S = 0.01
SETTLE_S = 0.1  # after a start or a reset, mains hum shows in the frames for this long


def samples_in(seconds: float, rate: float) -> int:
    """At least one. A half goes to the even count, however the product was rounded."""
    return max(1, round(round(seconds * rate, 6)))


@cache
def frame_size(rate: float) -> int:
    """Samples in a frame. Frames are cut by count, so chunking never changes them."""
    return samples_in(FRAME_S, rate)


class Kind(StrEnum):
    RAW = "raw"  # swings both ways around an offset
    ENVELOPE = "envelope"  # slow, and rises with effort


class Roughness(Struct, frozen=True):
    """How random an envelope is: the size of what its last two values do not predict."""

    rest: float
    least: float  # what an effort adds to that, as a share of its height
    most: float
    smooth: bool  # an effort is plainly smoother than white noise


class Traits(Struct, frozen=True):
    """What calibration learned about a channel itself, and stores with each fit."""

    kind: Kind
    step: Annotated[float, Meta(ge=0)] = 1.0  # the converter's smallest change
    usual: tuple[float, float] | None = None  # where a raw signal swings, or an envelope rests
    holds_still: bool = False  # healthy, yet it repeats one value: very quiet, or it saturates
    rails: tuple[float, float] | None = None  # the converter's range, where its counts reveal it
    roughness: Roughness | None = field(default=None, name="grain")


@dataclass(slots=True)
class Frame:
    t: float  # seconds, of the last sample
    dt: float  # seconds since the frame before
    raw: Floats  # samples × channels, as they arrived, with missing values filled in
    clean: Floats  # the same without offset, drift and hum; an envelope passes through
    activity: Floats  # for each channel: the RMS of a raw signal, the mean of an envelope
    good: Flags  # for each channel: not flat, railed, missing or noisy

    def pick(self, columns: Sequence[int]) -> "Frame":
        return Frame(
            self.t,
            self.dt,
            self.raw[:, columns],
            self.clean[:, columns],
            self.activity[columns],
            self.good[columns],
        )


@dataclass(slots=True)
class Trace:
    """A whole recording's frames, stacked along a new first axis, for fitting."""

    layout: Layout
    traits: tuple[Traits, ...]
    t: Floats
    raw: Floats
    clean: Floats
    activity: Floats
    good: Flags
    cues: NDArray[np.str_] | None  # for each frame; None when nobody was prompted

    def frame(self, n: int) -> Frame:
        dt = self.raw.shape[1] / self.layout.rate
        return Frame(
            float(self.t[n]), dt, self.raw[n], self.clean[n], self.activity[n], self.good[n]
        )

    def pick(self, columns: Sequence[int]) -> "Trace":
        run = range(columns[0], columns[0] + len(columns)) if len(columns) else range(0)
        index = slice(run.start, run.stop) if list(run) == list(columns) else columns  # no copy
        return Trace(
            self.layout.pick(columns),
            tuple(self.traits[column] for column in columns),
            self.t,
            self.raw[:, :, index],
            self.clean[:, :, index],
            self.activity[:, index],
            self.good[:, index],
            self.cues,
        )

"""What is stored of one movement. It holds nothing of the others, so each can be redone alone."""

from typing import Annotated

import numpy as np
from msgspec import Meta, Struct

from myopad.conditioning.frames import Kind, Trace
from myopad.decoders.cues import cued_rest
from myopad.decoders.learned.patterns import EACH, Patterns, check_covariances, packed, unpacked
from myopad.decoders.learned.steps import Envelopes, Steps
from myopad.decoders.learned.usual import Usual

FEWEST_CHANNELS, MOST_CHANNELS = 2, 16
WANDER = 5  # an envelope's true zero lies about so many of its deviations below its rest


class OwnFit(Struct, frozen=True):
    floor: Annotated[
        list[Annotated[float, Meta(gt=0)]],
        Meta(min_length=FEWEST_CHANNELS, max_length=MOST_CHANNELS),
    ]
    patterns: list[float]
    zeros: list[float] = []  # for each channel, when any is an envelope
    usual: Usual | None = None  # from the first refresh on

    @classmethod
    def of(cls, patterns: Patterns, steps: Steps, zeros: list[float]) -> "OwnFit":
        return cls(steps.floor.tolist(), packed(patterns.stacked()), zeros)

    def learned(self) -> Patterns:
        return unpacked(self.patterns, self.floor, 1 + EACH)

    def within(self, channels: list[int]) -> "OwnFit":
        return OwnFit(
            [self.floor[c] for c in channels],
            packed(self.learned().within(channels).stacked()),
            [self.zeros[c] for c in channels if self.zeros],
        )

    def __post_init__(self) -> None:
        if len(self.zeros) not in (0, len(self.floor)):
            raise ValueError("the zeros have the wrong shape")
        check_covariances(self.learned(), self.floor)
        if self.usual:
            self.usual.check(self.learned(), self.floor)


def zeros_of(trace: Trace) -> list[float]:
    envelope = np.array([each.kind is not Kind.RAW for each in trace.traits])
    if not envelope.any():
        return []
    resting = cued_rest(trace)
    activity = trace.activity[resting] if resting.any() else trace.activity
    rest = np.median(activity, axis=0)
    deviation = 1.48 * np.median(abs(activity - rest), axis=0) + [t.step / 2 for t in trace.traits]
    return [float(zero) for zero in (rest - WANDER * deviation) * envelope]


def steps_of(trace: Trace, zeros: list[float]) -> Steps:
    envelopes = Envelopes(trace.traits, zeros) if zeros else None
    return Steps.of(trace, np.asarray(trace.cues), envelopes)

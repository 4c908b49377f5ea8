"""Conditions a whole recording, exactly as live play would."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate

import numpy as np

from myopad.conditioning.conditioner import Conditioner
from myopad.conditioning.frames import Trace, Traits, frame_size
from myopad.conditioning.traits import traits_of
from myopad.errors import UserError
from myopad.samples import REST, Block, Layout

PIECE = 10_000  # samples; their frames take far more room than they do


def trace_of(layout: Layout, blocks: list[Block], traits: Sequence[Traits] | None = None) -> Trace:
    """Empties `blocks`. The samples are gathered once, and then become the trace's raw ones."""
    size, channels = frame_size(layout.rate), len(layout.channels)
    cued = any(block.cues is not None for block in blocks)
    samples = np.concatenate([np.empty((0, channels)), *(block.samples for block in blocks)])
    ends = accumulate(len(block.samples) for block in blocks)
    blocks[:] = [
        replace(block, samples=samples[end - len(block.samples) : end])
        for block, end in zip(blocks, ends, strict=True)
    ]
    traits = traits_of(layout, samples) if traits is None else traits
    most = len(samples) // size
    raw = samples[: most * size].reshape(most, size, channels)
    clean, t, cues = np.empty_like(raw), np.empty(most), list[str]()
    activity, good = np.empty((most, channels)), np.empty((most, channels), dtype=bool)
    conditioner = Conditioner(layout, traits)
    for block in (piece for whole in blocks for piece in list(whole.pieces(PIECE)) or [whole]):
        made = conditioner.feed(block)
        last = len(block.samples) - 1 - (size - conditioner.wanted)
        for frame, row in zip(
            made, range(last - size * (len(made) - 1), last + 1, size), strict=True
        ):
            n = len(cues)
            t[n], raw[n], clean[n] = frame.t, frame.raw, frame.clean
            activity[n], good[n] = frame.activity, frame.good
            cues.append(REST if block.cues is None else block.cues[row])
    blocks.clear()
    if not cues:
        raise UserError("There is too little signal to use; check the sensor or the recording.")
    n = len(cues)
    named = np.array(cues) if cued else None
    return Trace(layout, tuple(traits), t[:n], raw[:n], clean[:n], activity[:n], good[:n], named)

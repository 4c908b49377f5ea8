"""Raw signal or envelope? One movement leaves some channels idle, and those cannot show which."""

from collections import Counter
from collections.abc import Iterable, Iterator

import numpy as np

from myopad.calibration.channels import candidates
from myopad.calibration.fitting import Take
from myopad.calibration.stored import InputFit
from myopad.conditioning.frames import Kind, Trace
from myopad.conditioning.trace import trace_of
from myopad.conditioning.traits import traits_of
from myopad.decoders.cues import cued_rest, cues_shown, frame_seconds
from myopad.decoders.own import Own
from myopad.samples import REST, Block

RESPONDS = 5  # times the usual distance of rest from its middle


def with_agreed_kinds(take: Take, stored: Iterable[InputFit]) -> Take:
    """A channel is what the stored movements took it for, or if idle, what the busy ones are."""
    trace = take.trace
    kinds = _of_the_idle(trace) | {c.position: c.traits.kind for f in stored for c in f.channels}
    if all(kinds.get(at, each.kind) is each.kind for at, each in enumerate(trace.traits)):
        return take
    traits = traits_of(trace.layout, trace.raw.reshape(-1, len(trace.traits)), kinds)
    again = Take(take.layout)
    again.trace = trace_of(take.layout, list(_blocks(trace)), traits)
    return again


def _of_the_idle(trace: Trace) -> dict[int, Kind]:
    muscles = next(iter(candidates(Own(), trace.layout)), [])
    resting, cues = trace.activity[cued_rest(trace)], cues_shown(trace) - {REST}
    if not (len(resting) and cues):
        return {}
    rest = np.median(resting, axis=0)
    held = np.max([np.median(trace.activity[trace.cues == cue], axis=0) for cue in cues], axis=0)
    busy = held - rest > RESPONDS * np.median(abs(resting - rest), axis=0)
    usual = Counter(trace.traits[at].kind for at in muscles if busy[at]).most_common(1)
    return {at: kind for kind, _ in usual for at in muscles if not busy[at]}


def _blocks(trace: Trace) -> Iterator[Block]:
    """The samples again, with their gaps."""
    _, size, channels = trace.raw.shape
    missed = np.diff(trace.t, prepend=trace.t[0]) - frame_seconds(trace)
    starts = [0, *np.flatnonzero(missed > 2 * frame_seconds(trace) + 0.1).tolist()]
    for start, stop in zip(starts, [*starts[1:], len(trace.t)], strict=True):
        cues = None if trace.cues is None else np.repeat(trace.cues[start:stop], size).tolist()
        lost = max(0, round(missed[start] * trace.layout.rate))
        yield Block(trace.raw[start:stop].reshape(-1, channels), lost, cues=cues)

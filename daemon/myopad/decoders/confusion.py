"""Plays a calibration back through its own decoder, to say which gestures get confused."""

from collections.abc import Mapping

import numpy as np

from myopad.conditioning.frames import Flags, Trace
from myopad.decoders.base import Answer, Decoder, Quality, Verdict
from myopad.decoders.cues import frames_in, runs
from myopad.decoders.muscle import MOVE_ELECTRODES, look_alike
from myopad.samples import REST, Floats

GOOD, FAIR, PLAYABLE = 0.85, 0.65, 0.25
TRIED_S = 12.0  # of each cue


def played(decoder: Decoder, trace: Trace, cue: str) -> Floats:
    """The decoder's values in the later part of each showing of a cue, when it has been obeyed."""
    values, budget = [], frames_in(trace, TRIED_S)
    showings = runs(np.asarray(trace.cues == cue))
    for shown in showings:
        length = shown.stop - shown.start
        stop = shown.stop - length // 8
        start = max(
            shown.start + min(length // 2, frames_in(trace, 1.5)),
            stop - max(budget // len(showings), 1),
        )
        decoder.reset()
        for n in range(max(start - frames_in(trace, 0.5), shown.start), stop):
            value = decoder.step(trace.frame(n))
            if n >= start:
                values.append(value)
    return np.array(values)


def judge(
    name: str,
    heard: Mapping[str, Mapping[str, Flags]],
    separation: float,
    twins: Mapping[str, str],
) -> Quality:
    """`heard` says for each cue asked, frame by frame, whether each one was decoded.

    A decoder stays neutral when it cannot tell `twins` apart, which is not the same as faintness.
    """
    confusion = {
        asked: {cue: round(float(flags.mean()), 3) for cue, flags in decoded.items() if flags.any()}
        for asked, decoded in heard.items()
    }
    right = {cue: shares.get(cue, 0.0) for cue, shares in confusion.items()}
    gestures = [share for cue, share in right.items() if cue != REST]
    if min(sum(gestures) / len(gestures), right[REST]) < PLAYABLE:
        raise look_alike(name)
    advice = [
        _advice(cue, confusion[cue], twins.get(cue)) for cue, share in right.items() if share < GOOD
    ]
    worst = min(right.values())
    verdict = Verdict.GOOD if worst >= GOOD else Verdict.FAIR if worst >= FAIR else Verdict.POOR
    summary = "Every movement is told apart." if worst >= GOOD else "Some movements get confused."
    answers = {cue: Answer(share) for cue, share in right.items() if cue != REST}
    return Quality(verdict, summary, advice, separation, confusion, answers=answers)


def _advice(cue: str, shares: Mapping[str, float], twin: str | None) -> str:
    other = twin or max(
        (each for each in shares if each != cue), key=shares.__getitem__, default=REST
    )
    if cue == REST:
        return f'Rest is taken for "{other}"; support the limb so that it can relax.'
    if other == REST:
        return f'"{cue}" is faint; hold it more firmly, or {MOVE_ELECTRODES}'
    return f'"{cue}" is taken for "{other}"; make the two more different, or move the electrodes.'

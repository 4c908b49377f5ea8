"""How many times slower than usual a player is, from how they follow the cues."""

import numpy as np

from myopad.calibration.stored import SLOWEST_PACE
from myopad.conditioning.frames import Trace
from myopad.decoders.base import clamp
from myopad.decoders.cues import cues_shown, runs, smoothed
from myopad.samples import REST

USUAL_LAG = 0.6  # seconds from a cue until the muscle is half-way there
FEWEST_LAGS = 4


def pace_of(trace: Trace, cues: set[str]) -> float:
    """By the quicker lags, in tensing and in relaxing: the others may be a wandering eye."""
    if trace.cues is None:
        return 1.0
    level, lags = smoothed(trace, trace.activity.sum(axis=1)), []
    rests = {run.start: run for run in runs(trace.cues == REST)}
    for cue in cues & cues_shown(trace):
        for shown in runs(trace.cues == cue):
            rest = rests.get(shown.stop, slice(shown.stop, shown.stop))
            low, high = np.quantile(level[shown.start : rest.stop], [0.1, 0.85])
            tense = level > (low + high) / 2
            for span, followed in ((shown, tense), (rest, ~tense)):
                if followed[span].any():
                    lags.append(trace.t[span.start + followed[span].argmax()] - trace.t[span.start])
    if len(lags) < FEWEST_LAGS:
        return 1.0
    return round(clamp(float(np.quantile(lags, 0.25)) / USUAL_LAG, 1, SLOWEST_PACE), 1)

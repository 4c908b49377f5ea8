"""Refreshes a player's own movements as a set, and says how well each plays today."""

from collections.abc import Mapping

from msgspec import convert
from msgspec.structs import replace

from myopad.calibration.own.verdict import rated
from myopad.calibration.stored import InputFit
from myopad.conditioning.frames import Trace
from myopad.decoders.armband import naming_the_dead
from myopad.decoders.base import Fitted, Quality, Scheme, Verdict
from myopad.decoders.confusion import PLAYABLE
from myopad.decoders.muscle import look_alike
from myopad.decoders.own.fit import FEWEST_CHANNELS, OwnFit
from myopad.decoders.own.refresh import Earlier, refreshed
from myopad.samples import REST


def refreshed_together(
    inputs: Mapping[str, Scheme],
    earlier: Mapping[str, InputFit],
    had: Mapping[str, list[int]],
    trace: Trace,
) -> dict[str, Fitted]:
    """Nothing, if all of them are ignored ones: those are not asked for, and keep their quality."""
    cues = {name: cue.name for name, scheme in inputs.items() for cue in scheme.refresh_cues(name)}
    if not cues:
        return {}
    today = refreshed(
        {n: Earlier(convert(f.fit, OwnFit), had[n], cues.get(n)) for n, f in earlier.items()}, trace
    )
    right = {name: each.shares.get(name, 0) for name, each in today.heard.items()}
    if min(sum(right[name] for name in cues) / len(cues), right[REST]) < PLAYABLE:
        raise look_alike(min(cues, key=right.__getitem__))
    fitted = {}
    for name, fit in earlier.items():
        quality = fit.quality
        if name in cues:
            measured = Quality(Verdict.GOOD, "", separation=today.separations[name])
            measured = naming_the_dead(measured, trace, FEWEST_CHANNELS, "refresh")
            quality = rated(name, measured, today.heard)
            if before := fit.quality.answers.get(name):  # a refresh times nothing
                timed = replace(quality.answers[name], delay_ms=before.delay_ms)
                quality = replace(quality, answers={name: timed})
        numbers = today.fit(name, sound=quality.verdict is not Verdict.POOR)
        fitted[name] = Fitted(
            numbers, today.columns, quality, today.doubt if name in cues else None
        )
    return fitted

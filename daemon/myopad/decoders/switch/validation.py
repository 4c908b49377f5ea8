"""Replays a calibration through its own switch, to see whether it gives back its cues."""

from itertools import compress

import numpy as np
from msgspec import structs

from myopad.conditioning.frames import Flags, Trace
from myopad.decoders.base import NO_STEADYING, Answer, Decoder, Quality, Verdict
from myopad.decoders.cues import (
    RELAXING_S,
    fault_free,
    flags_of,
    frame_seconds,
    frames_in,
    has_pulse,
    is_cued,
    runs,
    widened,
)
from myopad.decoders.leaks import Crosstalk
from myopad.decoders.muscle import LEAST_UNCUED, MOVE_ELECTRODES, REPEATED, Muscle, unplayable
from myopad.decoders.switch.fit import HIGHEST_PRESS, SwitchFit

MOST_TRIES = 12  # of a longer recording, spread evenly through it
AROUND_S = 10.0
HELD = 0.5  # of a try, at the least
FAINTEST = 1.15  # times rest
GOOD, FAIR, PLAYABLE = 0.85, 0.6, 0.3  # shares of the tries
MIXED_UP = (
    "Played back, gentle and hard efforts were not all told apart, so games use just one; "
    "start each briskly, keep it steady, and try again."
)
SHAKING = (
    "This muscle shakes, so steadying of {:.0f} ms is proposed, and is in use unless you chose "
    "another; it hides quick taps, and you can change it in Live view or under Sensitivity."
)


def validate(decoder: Decoder, trace: Trace, muscle: Muscle, own: tuple[str, ...]) -> Answer:
    """A try counts if it gives one press that lasts. A press outside the tries counts against."""
    tries = muscle.spans.efforts
    if not is_cued(trace):  # a half-hearted one may not have been meant
        tries = list(compress(tries, muscle.scaled(np.array(muscle.tries)) > HIGHEST_PRESS))
    tries = [tries[i] for i in np.unique(np.linspace(0, len(tries) - 1, MOST_TRIES).astype(int))]
    down, edge = _replayed(decoder, trace, tries, 1)[:, 0], frames_in(trace, RELAXING_S)
    presses, delays = runs(down), []
    for span in tries:
        given = [each for each in presses if span.start < each.stop and each.start < span.stop]
        if len(given) == 1 and given[0].stop - given[0].start >= HELD * (span.stop - span.start):
            delays.append(max(0, given[0].start - span.start) + 1)
    meant = muscle.spans.effort | (trace.cues is not None and np.isin(trace.cues, own))
    false = len(runs(down & fault_free(trace) & ~widened(meant, edge, 3 * edge)))
    return _answer(trace, delays, len(delays) / (len(tries) + false))


def validate_levels(
    decoder: Decoder, trace: Trace, gentle: list[slice], firm: list[slice]
) -> Answer:
    """The share of both kinds of try that gave their own level alone, and the light one's delay."""
    gentle, firm = gentle[:MOST_TRIES], firm[:MOST_TRIES]
    _, light, strong = _replayed(decoder, trace, [*gentle, *firm], 3).T

    def delays(tries: list[slice], right: Flags, wrong: Flags) -> list[int]:
        return [
            given[0].start + 1
            for span in tries
            if len(given := runs(right[span])) == 1 and not wrong[span].any()
        ]

    lightly, firmly = delays(gentle, light, strong), delays(firm, strong, light)
    return _answer(trace, lightly, (len(lightly) + len(firmly)) / (len(gentle) + len(firm)))


def _replayed(decoder: Decoder, trace: Trace, tries: list[slice], parts: int) -> Flags:
    around, down = frames_in(trace, AROUND_S), np.zeros((len(trace.t), parts), dtype=bool)
    for part in runs(widened(flags_of(tries, len(down)), around, around)):
        decoder.reset()
        for n in range(part.start, part.stop):
            values = decoder.step(trace.frame(n))
            down[n] = not decoder.trouble and values[:parts]
    return down


def _answer(trace: Trace, delays: list[int], sure: float) -> Answer:
    delay = round(1000 * frame_seconds(trace) * float(np.median(delays))) if delays else None
    return Answer(round(sure, 3), delay)


def rated(name: str, cue: str, trace: Trace, muscle: Muscle, answer: Answer) -> Quality:
    """No better than the effort stands out, nor than its own cues came back."""
    quality = structs.replace(muscle.quality(), answers={cue: answer})
    # With no cues, a faint effort may be just the loudest rest, unless it repeats and replays well.
    guessed = not is_cued(trace) and muscle.separation < LEAST_UNCUED
    pulsing = has_pulse(trace, muscle.level)
    drowned = pulsing and (quality.verdict is Verdict.POOR or (answer.delay_ms or 0) > 250)
    hopeless = drowned or (guessed and len(muscle.tries) < REPEATED)
    if hopeless or answer.sure < (GOOD if guessed or pulsing else PLAYABLE):
        raise unplayable(name, trace, muscle.level[:, None])
    verdict = list(Verdict)[(answer.sure < GOOD) + (answer.sure < FAIR)]
    if list(Verdict).index(verdict) <= list(Verdict).index(quality.verdict):
        return quality
    summary = "Played back, it missed some efforts or pressed when it should not."
    advice = [f"To improve it, {MOVE_ELECTRODES}"]
    return structs.replace(quality, verdict=verdict, summary=summary, advice=advice)


def with_warnings(
    quality: Quality,
    fit: SwitchFit,
    light: float | None,
    apart: Answer | None,
    crosstalk: Crosstalk,
) -> Quality:
    faults, notes = [], []
    for cue, leaked in crosstalk.shown.items():
        if cue in crosstalk.cancelled:
            notes.append(f'"{cue}" also shows on this muscle, which myopad cancels.')
        elif leaked > 0.7 * fit.press:
            faults.append(f'"{cue}" may press this too; move the electrodes further apart.')
    if light is not None and not 1.3 * fit.press < light < 0.7:
        remedy = "gentler" if light >= 0.7 else "a little firmer"
        faults.append(f"The gentle effort is hard to tell; make it {remedy}, and try again.")
    elif apart and apart.sure < GOOD:
        notes.append(MIXED_UP)
    if fit.steady > NO_STEADYING:
        notes.append(SHAKING.format(1000 * fit.steady))
    quality = quality.advised(*faults, *notes, fault=bool(faults))
    return structs.replace(quality, crosstalk=crosstalk.shown)

"""Which new movements can be told from rest and from the others, and how well."""

import statistics
from collections.abc import Mapping

from msgspec.structs import replace

from myopad.calibration.own.companions import repertoire_of
from myopad.calibration.stored import InputFit
from myopad.conditioning.frames import Trace
from myopad.decoders.base import Answer, Quality, Verdict
from myopad.decoders.confusion import FAIR, GOOD
from myopad.decoders.own import IGNORE
from myopad.decoders.own.rehearsal import Heard, rehearse
from myopad.decoders.own.twins import worst_of
from myopad.samples import REST

MOST_MOVEMENTS = 16  # with the ignored ones


def told_apart(
    new: Mapping[str, InputFit], known: Mapping[str, InputFit], trace: Trace
) -> tuple[dict[str, InputFit], dict[str, str]]:
    """The new movements to keep, each with its quality, and a sentence for each of the others."""
    room = max(0, MOST_MOVEMENTS - len(known))
    kept, full = dict(list(new.items())[:room]), f"There are {MOST_MOVEMENTS} movements already"
    refusals = {n: f'{full}, so "{n}" is left out; drop one first.' for n in new if n not in kept}
    while kept:
        repertoire, (first, fit) = repertoire_of({**kept, **known}, 0), next(iter(kept.items()))
        places = [fit.channels[column].position for column in repertoire.columns_of(first)]
        cues = {name: each.scheme.cues(name)[0].name for name, each in kept.items()}
        rivals = {name: each for name, each in repertoire.fits.items() if name in known}
        heard = rehearse(trace.pick(places), cues, rivals)
        if not (worst := worst_of(heard, repertoire.fits)):
            judged = {n: replace(f, quality=rated(n, f.quality, heard)) for n, f in kept.items()}
            return judged, refusals
        name, rival = worst
        refusals[name] = _like_rest(name) if rival == REST else _twin(name, rival)
        del kept[name]
    return kept, refusals


def _twin(name: str, other: str) -> str:
    cause = f'"{name}" cannot be told from "{other}", so it is left out'
    if name.startswith(IGNORE):
        return f'{cause}, and may press it; redo "{other}" in another way, or drop it.'
    return f"{cause}; try a movement that feels more different."


def _like_rest(name: str) -> str:
    return (
        f'"{name}" cannot be told from rest, so it is left out; '
        "hold it more firmly, or move the electrodes nearer the muscle that makes it."
    )


def rated(name: str, measured: Quality, heard: Mapping[str, Heard]) -> Quality:
    shares = {asked: each.shares for asked, each in heard.items()}
    sure, delays = shares[name].get(name, 0.0), heard[name].delays
    errors = {other: share for other, share in shares[name].items() if other != name}
    for other in shares.keys() - {name}:
        errors[other] = max(errors.get(other, 0), shares[other].get(name, 0))
    if name.startswith(IGNORE):  # it is right to hear nothing
        errors = {n: each for n, each in errors.items() if n != REST and not n.startswith(IGNORE)}
    rival = max(sorted(errors), key=errors.__getitem__, default=REST)
    right = 1 - errors.get(rival, 0) if name.startswith(IGNORE) else min(sure, 1 - errors[rival])
    verdict = Verdict.GOOD if right >= GOOD else Verdict.FAIR if right >= FAIR else Verdict.POOR
    if verdict is Verdict.GOOD:
        summary, advice = "It is told from rest and from the other movements.", []
    elif rival == REST:
        summary = "It is sometimes confused with rest."
        advice = [f'Redo "{name}" more firmly, and relax fully between the tries.']
    else:
        summary = f'It is sometimes confused with "{rival}".'
        advice = [f'Redo "{name}" or "{rival}", so that the two feel more different.']
    answer = Answer(sure, round(1000 * statistics.median(delays)) if delays else None)
    return replace(
        measured,
        verdict=verdict,
        summary=summary,
        advice=[*advice, *measured.advice],
        confusion={name: shares[name]},
        answers={name: answer},
    )

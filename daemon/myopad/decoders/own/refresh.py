"""Carries all the movements on some electrodes over to today, from one short try of each."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from msgspec.structs import replace

from myopad.conditioning.frames import Trace
from myopad.decoders.armband import sound_columns
from myopad.decoders.confusion import played
from myopad.decoders.cues import require_cues
from myopad.decoders.learned.carrying import Band, Past, carried
from myopad.decoders.learned.patterns import learn_patterns, opening_rest
from myopad.decoders.learned.steps import diagonal
from myopad.decoders.learned.tries import find_tries
from myopad.decoders.learned.usual import Usual
from myopad.decoders.own.decoder import OwnDecoder
from myopad.decoders.own.fit import FEWEST_CHANNELS, OwnFit, steps_of, zeros_of
from myopad.decoders.own.rehearsal import Heard
from myopad.errors import UserError
from myopad.samples import REST


class Earlier(NamedTuple):
    fit: OwnFit
    had: list[int]  # its channels, among the trace's
    cue: str | None  # none for a movement that is not asked for


@dataclass(frozen=True)
class Refreshed:
    fits: dict[str, OwnFit]
    untaught: dict[str, Usual | None]  # what to keep as usual for one that played badly
    columns: list[int]
    separations: dict[str, float]
    heard: dict[str, Heard]  # today's tries and rest, played through the new fits
    doubt: str | None

    def fit(self, name: str, sound: bool) -> OwnFit:
        return self.fits[name] if sound else replace(self.fits[name], usual=self.untaught[name])


def refreshed(earlier: Mapping[str, Earlier], whole: Trace) -> Refreshed:
    cues = {name: each.cue for name, each in earlier.items() if each.cue}
    for name, cue in cues.items():
        require_cues(name, whole, [cue])
    if len(live := sound_columns(whole, FEWEST_CHANNELS)) < FEWEST_CHANNELS:
        raise UserError(
            f"Your own movements need {FEWEST_CHANNELS} working channels, "
            f"but there are {len(live)}; check the electrodes."
        )
    trace, channels = whole.pick(live), len(whole.traits)
    steps = steps_of(trace, zeros := zeros_of(trace))
    tries = {name: find_tries(steps, cue) for name, cue in cues.items()}
    if short := [name for name, found in tries.items() if not found]:
        raise UserError(f'The cues for "{short[0]}" are too short; show each for a second or more.')
    learned = learn_patterns(steps, [*tries.values()], opening_rest(steps, [*tries.values()]))
    todays = {name: learned.only(n) for n, name in enumerate(cues)}
    pasts = [
        Past.of(fit.learned(), fit.usual, fit.floor, had, channels)
        for fit, had, _ in earlier.values()
    ]
    band = Band(channels, live, steps.floor)
    results, doubt = carried(pasts, [todays.get(name) for name in earlier], [*cues], band)
    named = dict(zip(earlier, results, strict=True))
    fits = {
        name: replace(OwnFit.of(each.patterns, steps, zeros), usual=each.taught)
        for name, each in named.items()
    }
    held, rest = (diagonal(each) + steps.floor for each in (learned.holds, learned.rests[0]))
    separations = dict(zip(cues, ((held / rest).max(axis=1) ** 0.5).tolist(), strict=True))
    untaught = {name: each.untaught for name, each in named.items()}
    return Refreshed(fits, untaught, live, separations, _heard(fits, cues, trace), doubt)


def _heard(fits: Mapping[str, OwnFit], cues: Mapping[str, str], trace: Trace) -> dict[str, Heard]:
    decoder, names = OwnDecoder(fits, trace.layout.rate, trace.traits), [*fits]
    return {
        name: Heard(
            Counter(
                names[levels.argmax()] if levels.any() else REST
                for levels in played(decoder, trace, cue)
            )
        )
        for name, cue in {**cues, REST: REST}.items()
    }

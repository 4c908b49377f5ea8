"""Plays each try through a decoder that learned only the other tries, to see what gets confused."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from myopad.conditioning.frames import Trace
from myopad.decoders.cues import frame_seconds
from myopad.decoders.learned.patterns import held_span, learn_patterns, opening_rest
from myopad.decoders.learned.steps import frames_a_step, steps_a_frame, steps_in
from myopad.decoders.learned.tries import Try, find_tries
from myopad.decoders.own.decoder import OwnDecoder
from myopad.decoders.own.fit import OwnFit, steps_of, zeros_of
from myopad.samples import REST

LEAD, LONGEST, MOST_TRIES = steps_in(0.8), steps_in(4.0), 2


@dataclass
class Heard:
    """What the decoder made of one movement, or of rest."""

    frames: Counter[str] = field(default_factory=Counter)
    delays: list[float] = field(default_factory=list)

    @property
    def shares(self) -> dict[str, float]:
        return {name: round(count / self.frames.total(), 3) for name, count in self.frames.items()}


def rehearse(
    trace: Trace, cues: Mapping[str, str], known: Mapping[str, OwnFit]
) -> dict[str, Heard]:
    """`cues` gives each new movement's cue in the trace. The `known` ones are only their rivals."""
    zeros, seconds = zeros_of(trace), frame_seconds(trace)
    steps, frames = steps_of(trace, zeros), frames_a_step(seconds) / steps_a_frame(seconds)
    tries = {name: find_tries(steps, cue) for name, cue in cues.items()}
    opening = opening_rest(steps, list(tries.values()))
    heard, names = {name: Heard() for name in (*cues, REST)}, [*cues, *known]

    def play(decoder: OwnDecoder, name: str, each: Try) -> None:
        start, stop = held_span(each._replace(stop=min(each.stop, each.start + LONGEST)))
        first, answered = int(max(each.start - LEAD, 0) * frames), False
        decoder.reset()
        for n in range(first, min(int(stop * frames), len(trace.t))):
            decoder.step(trace.frame(n))
            made = REST if decoder.made is None else names[decoder.made]
            if n >= start * frames:
                heard[name].frames[made] += 1
            if made == name and not answered:
                heard[name].delays.append(max(0, n - each.start * frames) * seconds)
                answered = True

    for turn in range(MOST_TRIES):
        others = [each[:turn] + each[turn + 1 :] or each for each in tries.values()]
        learned = learn_patterns(steps, others, opening)
        fits = {name: OwnFit.of(learned.only(n), steps, zeros) for n, name in enumerate(cues)}
        decoder = OwnDecoder(fits | dict(known), trace.layout.rate, trace.traits)
        for name, each in tries.items():
            play(decoder, name, each[turn % len(each)])
        start, stop = np.linspace(*opening, MOST_TRIES + 1, dtype=int)[turn : turn + 2]
        play(decoder, REST, Try(start, start, stop, stop))
    return heard

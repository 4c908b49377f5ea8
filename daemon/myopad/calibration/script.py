"""The order and timing of what calibration asks for."""

import math
from collections.abc import Mapping

from msgspec import Struct
from msgspec.structs import replace

from myopad.decoders.base import Cue, Scheme
from myopad.decoders.own import IGNORE, Own
from myopad.errors import UserError
from myopad.profiles.words import movement_name
from myopad.samples import REST

FULL_S, FULL_REST_S = 115.0, 10.0
REFRESH_S, REFRESH_REST_S = 15.0, 2.5
REST_ALONE_S = 5.0
ONE_MOVEMENT_REST_S = 6.0  # own movements are added one by one, so each must be quick
IGNORED_S = 10.0  # driving or drinking has several parts, and each must be seen
SHORTEST_SHARE = 0.6  # of a cue's own timing; any shorter and a player cannot follow
REST_PROMPT = "Relax"


class Step(Struct, frozen=True):
    cue: str
    prompt: str
    seconds: float
    target: tuple[float, float] | None = None


def script_for(inputs: Mapping[str, Scheme], refresh: bool = False, pace: float = 1) -> list[Step]:
    """Rest, then rounds of every cue in turn. A pace of 2 doubles the time between efforts."""
    cues = _distinct(inputs, refresh)
    budget, opening = (REFRESH_S, REFRESH_REST_S) if refresh else (FULL_S, FULL_REST_S)
    if not cues:
        return [Step(REST, REST_PROMPT, REST_ALONE_S)]
    if not refresh and len(inputs) == 1 and isinstance(next(iter(inputs.values())), Own):
        opening = ONE_MOVEMENT_REST_S
    rounds = max(cue.repeats for cue in cues)
    while rounds > 2 and _length(_in_rounds(cues, rounds)) > budget - opening:
        rounds -= 1
    asked = _in_rounds(cues, rounds)
    share = min(1, max(SHORTEST_SHARE, (budget - opening) / _length(asked)))
    steps = [Step(REST, REST_PROMPT, opening)]
    for cue in asked:
        time_to_react = (pace - 1) / 2
        steps += [
            Step(cue.name, cue.prompt, cue.hold * share + time_to_react, cue.target),
            Step(REST, REST_PROMPT, cue.rest * share * pace),
        ]
    return steps


def _distinct(inputs: Mapping[str, Scheme], refresh: bool) -> list[Cue]:
    cues: dict[str, tuple[str, Cue]] = {}
    for name, scheme in inputs.items():
        for cue in scheme.refresh_cues(name) if refresh else scheme.cues(name):
            if isinstance(scheme, Own) and name.startswith(IGNORE):
                cue = replace(cue, hold=IGNORED_S, prompt=scheme.prompt or _to_ignore(name))
            other, first = cues.setdefault(cue.name, (name, cue))
            both_own = isinstance(scheme, Own) and isinstance(inputs[other], Own)
            if (both_own or (first.target and cue.target)) and first.prompt != cue.prompt:
                raise UserError(
                    f'{movement_name(other)} and {movement_name(name)} both ask for "{cue.name}" '
                    "with different muscles; calibrate them one at a time."
                )
    return [cue for _, cue in cues.values()]


def _to_ignore(name: str) -> str:
    return f"Keep doing what should press nothing: {name.replace('_', ' ')}"


def _in_rounds(cues: list[Cue], rounds: int) -> list[Cue]:
    return [cue for turn in range(rounds) for cue in cues if turn < cue.repeats]


def _length(cues: list[Cue]) -> float:
    return math.fsum(cue.hold + cue.rest for cue in cues)

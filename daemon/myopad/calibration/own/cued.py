"""Learning a player's own movements from a recording, in which each cue but rest is one."""

from collections.abc import Mapping
from typing import get_args

from myopad.calibration.fitting import Results, Take
from myopad.calibration.own.names import name_for
from myopad.calibration.own.verdict import MOST_MOVEMENTS
from myopad.calibration.stored import Calibration
from myopad.decoders.base import CueName, Scheme
from myopad.decoders.own import IGNORE, Own
from myopad.errors import UserError
from myopad.profiles.mistakes import quoted
from myopad.samples import REST

LONGEST_CUE: int = get_args(CueName)[1].max_length


def movements_in(take: Take, stored: Calibration) -> dict[str, Scheme]:
    """By name. A cue that a stored movement has, as its name or its cue, shows that one again."""
    cues, own = _cues(take), stored.own
    names = {cue: cue for cue in cues if cue in own}
    for wishes in ({fit.cue(n): n for n, fit in own.items()}, {c: name_for(c) for c in cues}):
        for cue in sorted(cues, key=lambda cue: wishes.get(cue) != cue):
            name = wishes.get(cue)
            if name and name not in names.values() and (name in own or name not in stored.fits):
                names.setdefault(cue, name)
    for cue in cues:
        names.setdefault(cue, name_for(cue, {*stored.fits, *names.values()}))
    if all(name.startswith(IGNORE) for name in (*own, *names.values())):
        raise UserError(
            f'Every cue begins with "{IGNORE}", so there is no movement to play with; '
            "add tries of one under a cue of its own."
        )
    return {names[cue]: Own(cue=cue) for cue in cues}


def all_movements(stored: Calibration) -> dict[str, Scheme]:
    if not (found := {n: fit.scheme for n, fit in stored.own.items() if n in stored.inputs}):
        raise UserError("There are no own movements to refresh; show some first.")
    return found


def require_one(results: Results, stored: Calibration) -> None:
    """Something must be kept, and it must leave a movement to play with."""
    names = (*stored.own, *results.fits)
    if not results.fits or all(name.startswith(IGNORE) for name in names):
        raise UserError(" ".join(left_out(results, stored)))


def left_out(results: Results, stored: Calibration) -> list[str]:
    """A fault of the whole recording is said once."""
    stay = [f'"{name}" stays as it was before.' for name in results.refusals if name in stored.own]
    return [*dict.fromkeys(map(str, results.refusals.values())), *stay]


def other_names(movements: Mapping[str, Scheme]) -> list[str]:
    return [
        f'The cue {quoted(each.cue)} is the movement "{name}".'
        for name, each in movements.items()
        if isinstance(each, Own) and each.cue != name
    ]


def _cues(take: Take) -> list[str]:
    """In the order in which they first come, without rest."""
    how = f'name the movement being made on each row, and write "{REST}" between the tries'
    if not any(block.cues for block in take.blocks) or (shown := take.trace.cues) is None:
        raise UserError(f"The recording has no cue column; add one named cue, {how}.")
    cues = [cue for cue in dict.fromkeys(shown.tolist()) if cue not in (REST, "")]
    if len(cues) > MOST_MOVEMENTS:
        raise UserError(
            f"There are {len(cues)} different cues, and at most {MOST_MOVEMENTS} movements "
            "can be learned; give every try of one movement the same cue."
        )
    if REST not in shown:
        some = ", ".join(map(quoted, cues[:3]))
        raise UserError(f'The cues, such as {some}, include no "{REST}"; {how}.')
    if not cues:
        raise UserError(f'Every cue is "{REST}"; {how}.')
    if len(longest := max(cues, key=len)) > LONGEST_CUE:
        raise UserError(
            f"The cue {quoted(longest)} is too long; use {LONGEST_CUE} letters or fewer."
        )
    return cues

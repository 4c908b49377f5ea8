"""An electrode that was dead when a fit was made keeps its place, for a refresh to take it back."""

from collections.abc import Collection, Sequence

import numpy as np
from msgspec.structs import replace

from myopad.calibration.stored import InputFit
from myopad.conditioning.frames import Trace
from myopad.decoders.armband import sound_columns
from myopad.decoders.cues import cues_shown
from myopad.decoders.stick.channels import MOST_CHANNELS, OWNED_ELSEWHERE, Responses
from myopad.samples import REST

ELECTRODES = "electrodes"  # a key of `fit`: the names of its channels and the dead ones, in order
RESPONDS = 0.5  # how far a movement must lift a mended channel, in multiples of its noise


def noting_the_dead(fit: InputFit, trace: Trace, offered: Sequence[int]) -> InputFit:
    """For a new calibration. A channel that worked and was passed over is not its own."""
    sound = {offered[column] for column in sound_columns(trace.pick(offered), 1)}
    used = {channel.position for channel in fit.channels}
    return on_band(fit, [trace.layout.names[c] for c in offered if c in used or c not in sound])


def on_band(fit: InputFit, names: list[str]) -> InputFit:
    if not fit.scheme.takes_back or len(names) == len(fit.channels):
        return fit
    return replace(fit, fit=fit.fit | {ELECTRODES: names})


def band_of(name: str, fit: InputFit, trace: Trace) -> list[int]:
    """The source's columns for a fit's channels, and for any that it has left out."""
    own, noted = fit.columns(name, trace.layout), fit.fit.get(ELECTRODES)
    if not isinstance(noted, list):
        return own
    known = {each: column for column, each in enumerate(trace.layout.names) if column not in own}
    known |= {channel.name: column for channel, column in zip(fit.channels, own, strict=True)}
    band = list(dict.fromkeys(known[each] for each in map(str, noted) if each in known))
    return band if set(own) <= set(band) else own


def worth_trying(
    band: list[int], had: Collection[int], trace: Trace, cues: Collection[str], taken: set[int]
) -> list[int]:
    """Without those that belong to another muscle, or that are a board's spare inputs.

    `taken` are the columns that other inputs read.
    """
    spare = [column for column in band if column not in had and column not in taken]
    if not spare or not cues or not cues_shown(trace) >= {REST, *cues}:
        return [column for column in band if column in had]
    picked = trace.pick(band)
    sound, lifts = sound_columns(picked, 1), Responses.of(picked).lifts
    ours = np.max([abs(lifts[cue]) for cue in cues], axis=0)
    others = np.max([lift for cue, lift in lifts.items() if cue not in cues], axis=0)
    responds = (ours > RESPONDS) & (others <= OWNED_ELSEWHERE * ours)
    mended = [band[at] for at in sound if band[at] in spare and responds[at]]
    dead = [column for column in spare if band.index(column) not in sound]
    wanted = [*had, *mended, *(dead if 3 * len(dead) <= len(had) + len(mended) else ())]
    return [column for column in band if column in wanted[:MOST_CHANNELS]]

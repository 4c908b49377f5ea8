"""Places a switch's thresholds where they answer soonest, given this player's rest."""

import math
from typing import Annotated

import numpy as np
from msgspec import Meta, Struct

from myopad.conditioning.frames import FRAME_S, Kind, Trace
from myopad.decoders.base import clamp
from myopad.decoders.cues import frame_seconds, frames_in, smoothed, widened
from myopad.decoders.leaks import Leak
from myopad.decoders.muscle import Muscle
from myopad.decoders.switch.evidence import LASTING_S, MARGIN, RELEASE_SLOPE, evidence_needed
from myopad.decoders.switch.rest import ONSET_S
from myopad.samples import Floats

PRESS, HIGHEST_PRESS = 0.25, 0.6
ENVELOPE_PRESS = 0.45  # in an envelope, a knock or a twitch looks just like a small effort
STRONG = 0.65
RESTLESS = 0.9  # the share of rest that must lie under the release
RELEASE_S, SLOWEST_S = 0.055, 0.4

Share = Annotated[float, Meta(gt=0, le=3)]


class SwitchFit(Struct, frozen=True):
    """Thresholds, `floor` and `top` are shares of the way from `rest` to `effort`."""

    rest: float
    effort: float
    noise: Annotated[float, Meta(gt=0)]
    press: Share
    release: Share
    strong: Share
    press_ms: Annotated[float, Meta(gt=0, le=1000)]
    release_ms: Annotated[float, Meta(gt=0, le=1000)]
    has_light: bool = False
    leaks: tuple[Leak, ...] = ()  # one for each channel after the first
    floor: Annotated[float, Meta(ge=-1, le=2)] = 0.0  # where rest has crept to in play
    top: Share = 1.0  # and where effort has
    sharp: Annotated[float, Meta(ge=0)] = 0.0  # under this, an effort must outlast a twitch
    band: Annotated[int, Meta(ge=0, le=2)] = 0  # in which strength is measured

    @property
    def press_time(self) -> float:
        return self.press_ms / 1000

    @property
    def release_time(self) -> float:
        return self.release_ms / 1000

    def __post_init__(self) -> None:
        if self.effort <= self.rest or self.release >= self.press:
            raise ValueError("effort must lie above rest, and press above release")


def fit_switch(trace: Trace, muscle: Muscle, light: float | None) -> SwitchFit:
    frame_s, level = frame_seconds(trace), muscle.scaled(muscle.level)
    usual = PRESS if trace.traits[muscle.column].kind is Kind.RAW else ENVELOPE_PRESS
    steady = muscle.scaled(smoothed(trace, muscle.level, 2 * LASTING_S))
    restless = float(np.quantile(steady[muscle.spans.rest], RESTLESS))
    noise = min(muscle.noise / (muscle.effort - muscle.rest), ENVELOPE_PRESS)
    lowest = min(max(min(usual, (light or 1) / 2), 2 * restless, noise), HIGHEST_PRESS)
    # What lasts is a slip of the player's, not a twitch, and must not make the switch slow.
    meant = (steady > lowest) | muscle.spans.effort
    idle = muscle.spans.rest & ~widened(
        meant, frames_in(trace, ONSET_S), frames_in(trace, LASTING_S)
    )
    rest = level[idle if idle.any() else muscle.spans.rest]
    held = level[muscle.spans.effort]
    least = MARGIN * max(frame_s, FRAME_S)  # one frame is never enough

    def wait(threshold: float) -> float:
        return max(evidence_needed(rest / threshold - 1, frame_s), least)

    choices = np.geomspace(lowest, HIGHEST_PRESS, 10).tolist()
    delays = {each: wait(each) / _pace(held / each - 1) for each in choices}
    sharp = next(each for each in choices if delays[each] <= MARGIN * min(delays.values()))
    press = next(each for each in choices if wait(each) <= max(wait(sharp), LASTING_S))
    linger = evidence_needed(RELEASE_SLOPE * (1 - held * (light or 1) / (press / 2)), frame_s)
    return SwitchFit(
        muscle.rest,
        muscle.effort,
        muscle.noise,
        press,
        press / 2,
        strong=max(math.sqrt(light) if light else STRONG, MARGIN * press),
        press_ms=round(1000 * min(wait(sharp), SLOWEST_S), 9),
        release_ms=round(1000 * clamp(linger, RELEASE_S, SLOWEST_S), 9),
        has_light=light is not None,
        sharp=sharp,
    )


def _pace(weights: Floats) -> float:
    return max(float(np.clip(weights, -1, 1).mean()), 1e-9)

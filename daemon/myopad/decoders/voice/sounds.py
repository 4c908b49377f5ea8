"""A mouth click and a hiss, each told from other sounds by the player's own examples."""

import math
from collections.abc import Sequence
from typing import Annotated, Literal

import numpy as np
from msgspec import Meta, Struct

from myopad.conditioning.frames import Frame, Trace, Traits
from myopad.decoders.base import (
    Cue,
    Decoder,
    Fitted,
    Meter,
    Quality,
    Scheme,
    Shape,
    Verdict,
    clamp,
    require_channels,
)
from myopad.decoders.cues import frame_seconds, frames_in, is_cued, widened
from myopad.decoders.voice.bursts import BANDS_HZ, Burst, BurstDetector, shape_of, spectral_distance
from myopad.decoders.voice.hearing import SILENCE, microphone
from myopad.errors import UserError
from myopad.samples import Sense

SLOWEST_RATE = 7000
LONGEST_CLICK_S, SHORTEST_HISS_S = 0.17, 0.2
CLICK_UNLIKE, HISS_UNLIKE, HISS_ENDS = 1.95, 2.6, 4.0  # decibels
OWN_VARIETY, MOST_VARIETY = 0.3, 3.5  # a player whose clicks differ is allowed more
FAINTER = 20.0  # than the faintest example, and it no longer counts
STRAY = 16.0  # fainter than the loudest example, and it was not meant as one
ECHO_S = 0.15
MOST_EXAMPLES = 12
CUES = {
    "click": Cue("click", "Click your tongue, once", 1.5, 1.0, 4),
    "hiss": Cue("hiss", "Hiss", 2.0, 1.5, 2),
}


Spectrum = Annotated[list[float], Meta(min_length=len(BANDS_HZ), max_length=len(BANDS_HZ))]


class Example(Struct, frozen=True):
    shape: Spectrum
    ring: Spectrum
    peak: float
    ms: Annotated[float, Meta(ge=0)]

    @classmethod
    def of(cls, burst: Burst) -> "Example":
        shape, ring = burst.shape.round(2).tolist(), burst.ring.round(2).tolist()
        return cls(shape, ring, burst.peak, round(1000 * burst.length, 6))

    def unlike(self, other: "Example") -> float:
        whole = spectral_distance(np.array(self.shape), np.array(other.shape))
        ring = spectral_distance(np.array(self.ring), np.array(other.ring))
        return 0.75 * whole + 0.25 * ring + abs(math.log((self.ms + 40) / (other.ms + 40)))


class SoundsFit(Struct, frozen=True):
    room: float
    click: list[Example]
    hiss: list[Example]


class Sounds(Scheme, tag="sounds", frozen=True, kw_only=True):
    """A click is a tap, and a hiss is held for as long as it lasts."""

    fit_type = SoundsFit
    sense = Sense.UNKNOWN

    sounds: Annotated[
        tuple[Literal["click", "hiss"], ...],
        Meta(min_length=1, max_length=2, description="The sounds that the player can make."),
    ] = ("click", "hiss")

    def parts(self) -> dict[str, Shape]:
        return dict.fromkeys(self.sounds, Shape.SWITCH)

    def cues(self, name: str) -> list[Cue]:
        return [CUES[sound] for sound in self.parts()]

    def fit(self, name: str, trace: Trace) -> Fitted:
        room, bursts = _bursts(trace, column := microphone(name, trace, SLOWEST_RATE))
        found = {sound: _examples(trace, bursts, sound) for sound in self.parts()}
        missing = [sound for sound, examples in found.items() if not examples]
        if len(missing) == len(found):
            raise UserError(
                f'No {" or ".join(missing)} was heard for "{name}"; move the microphone closer.'
            )
        quality = Quality(
            Verdict.FAIR if missing else Verdict.GOOD,
            f"Learned the {' and the '.join(sound for sound in found if sound not in missing)}.",
            [
                f"No {sound} was heard, so it will do nothing until you calibrate it."
                for sound in missing
            ],
        )
        return Fitted(
            SoundsFit(room, found.get("click", []), found.get("hiss", [])), [column], quality
        )

    def decoder(self, fit: SoundsFit, rate: float, traits: Sequence[Traits]) -> Decoder:
        require_channels(traits, 1)
        if rate < SLOWEST_RATE:
            raise UserError("Mouth sounds need a microphone; choose one as the source.")
        return SoundsDecoder(fit, rate, list(self.parts()))


def _bursts(trace: Trace, column: int) -> tuple[float, list[tuple[int, Burst]]]:
    """The room's loudness, and each burst with the frame in which it ended."""
    dt, frames = frame_seconds(trace), trace.raw[:, :, column]
    detector, loudness = BurstDetector(trace.layout.rate, SILENCE, np.inf), []
    for samples in frames:
        detector.hear(samples, dt)
        loudness.append(detector.loudness)
    room = float(np.quantile(loudness, 0.2))
    detector = BurstDetector(trace.layout.rate, room, max(loudness) - 45)
    heard = ((number, detector.hear(samples, dt)) for number, samples in enumerate(frames))
    return room, [(number, burst) for number, burst in heard if burst and burst.over]


def _examples(trace: Trace, bursts: list[tuple[int, Burst]], sound: str) -> list[Example]:
    asked = np.ones(len(trace.t), dtype=bool)
    if is_cued(trace):
        asked = widened(np.asarray(trace.cues == sound), 0, frames_in(trace, 0.9))
    suited = [
        b
        for end, b in bursts
        if asked[end]
        and (
            round(b.length, 6) <= LONGEST_CLICK_S
            if sound == "click"
            else b.length >= SHORTEST_HISS_S and b.loud_length > 0.06
        )
    ]
    loudest = max((burst.peak for burst in suited), default=0)
    meant = [burst for burst in suited if burst.peak > loudest - STRAY][:MOST_EXAMPLES]
    return [Example.of(burst) for burst in meant]


class SoundsDecoder(Decoder):
    warm_up = SHORTEST_HISS_S

    def __init__(self, fit: SoundsFit, rate: float, sounds: list[str]) -> None:
        self._fit, self._rate, self._sounds = fit, rate, sounds
        self._hisses = [np.array(each.shape) for each in fit.hiss]
        apart = [min(each.unlike(o) for o in fit.click if o is not each) for each in fit.click[1:]]
        self._click_unlike = CLICK_UNLIKE + OWN_VARIETY * min(max(apart, default=0), MOST_VARIETY)
        self._faintest = min((each.peak for each in (*fit.click, *fit.hiss)), default=0) - FAINTER
        self.reset()

    def reset(self) -> None:
        faintest = self._faintest - FAINTER  # so that words are heard whole
        self._bursts = BurstDetector(self._rate, self._fit.room, faintest)
        self._hissing, self._since = False, ECHO_S

    def step(self, frame: Frame) -> Sequence[float]:
        burst = self._bursts.hear(frame.raw[:, 0], frame.dt)
        self._since += frame.dt
        self._hissing = burst is not None and not burst.over and self._is_hiss(burst)
        clicked = False
        if burst and burst.over:
            # Within a word, or just after another sound, a click was not meant.
            clicked = self._since >= burst.length + ECHO_S and self._is_click(burst)
            if clicked or burst.length > LONGEST_CLICK_S:
                self._since = 0.0
        return [float(clicked if sound == "click" else self._hissing) for sound in self._sounds]

    def meter(self) -> Meter:
        return Meter(clamp((self._bursts.loudness - self._faintest) / FAINTER, 0, 1.5))

    def _is_click(self, burst: Burst) -> bool:
        examples = self._fit.click
        return (
            bool(examples)
            and burst.length <= LONGEST_CLICK_S
            and burst.peak > min(each.peak for each in examples) - 0.7 * FAINTER
            and min(map(Example.of(burst).unlike, examples)) < self._click_unlike
        )

    def _is_hiss(self, burst: Burst) -> bool:
        too_faint = self._bursts.loudness < self._faintest
        if burst.length < SHORTEST_HISS_S or too_faint or not self._hisses:
            return False
        shape = shape_of(np.add.reduce(burst.latest))
        unlike = min(spectral_distance(shape, hiss) for hiss in self._hisses)
        if self._hissing:
            return unlike < HISS_ENDS
        return (
            unlike < HISS_UNLIKE
            and min(spectral_distance(burst.shape, h) for h in self._hisses) < HISS_ENDS
        )

"""What every decoding scheme offers: its options, its cues, its fit and its decoder."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Annotated, Any, ClassVar, Literal

from msgspec import Meta, Struct, field, structs

from myopad.conditioning.frames import Frame, Trace, Traits
from myopad.errors import UserError, suggest
from myopad.samples import Sense

LOWEST_THRESHOLD, HIGHEST_THRESHOLD = 0.02, 1.5
NO_STEADYING = LOWEST_THRESHOLD  # seconds; a switch outlasts so brief a dip in any case
LEVEL = "level"  # the last part of a switch that also says how hard it is pressed
SIGNAL_LOST = "An electrode has no signal; check that it is stuck on and plugged in."
NOT_MUSCLE = (
    "The signal is interference, not muscle; "
    "press the electrodes down, and move chargers and motors away."
)


CueName = Annotated[str, Meta(max_length=60, description="Its name in a recording's cue column.")]
Prompt = Annotated[str, Meta(max_length=200, description="What calibration asks the player to do.")]
Levels = Annotated[
    tuple[Literal["light", "strong"], ...],
    Meta(max_length=2, description="Tell a light effort from a strong one."),
]


class Shape(StrEnum):
    """The values that an intent takes."""

    SWITCH = "switch"  # 0 or 1
    LEVEL = "level"  # 0 to 1
    AXIS = "axis"  # -1 to 1, with right and up positive


class Cue(Struct, frozen=True):
    """One thing that calibration asks the player to do."""

    name: str  # as it stands in a recording's cue column
    prompt: str  # in a carer's words, such as "Bite down"
    hold: float = 2.5  # seconds
    rest: float = 2.5
    repeats: int = 3
    target: tuple[float, float] | None = None  # where a stick should point


class Verdict(StrEnum):
    GOOD = "good"
    FAIR = "fair"
    POOR = "poor"


class Answer(Struct, frozen=True):
    """How one movement fared when the calibration was replayed through its own fit."""

    sure: Annotated[float, Meta(ge=0, le=1)]  # the share of it that was decoded as asked
    delay_ms: Annotated[float, Meta(ge=0)] | None = None  # from the muscle's onset, where measured


class Quality(Struct, frozen=True):
    """How well an input separates. Its sentences speak of muscles and movements."""

    verdict: Verdict
    summary: str
    advice: list[str] = field(default_factory=list)
    separation: float | None = None  # effort as a multiple of rest
    confusion: dict[str, dict[str, float]] = field(default_factory=dict)  # asked, decoded, share
    synergies: dict[str, list[float]] = field(default_factory=dict)  # cue, weight of each channel
    crosstalk: dict[str, float] = field(default_factory=dict)  # other cue, share of own effort
    spread: float | None = None  # deviation between tries, as a share of their mean
    answers: dict[str, Answer] = field(default_factory=dict)  # by cue, where it was replayed
    channels: list[str] = field(default_factory=list)  # the names of those that were chosen

    @property
    def merit(self) -> tuple[int, float]:
        return -list(Verdict).index(self.verdict), self.separation or 0

    def advised(self, *advice: str, fault: bool) -> "Quality":
        """Nothing with a fault is called good."""
        verdict = Verdict.FAIR if fault and self.verdict is Verdict.GOOD else self.verdict
        return structs.replace(self, verdict=verdict, advice=[*self.advice, *advice])


@dataclass(frozen=True)
class Fitted:
    fit: Struct  # plain, validated numbers, of the scheme's `fit_type`
    columns: Sequence[int]  # the trace's channels that the decoder will be given, in this order
    quality: Quality
    doubt: str | None = None  # why a refresh should be kept only if the player agrees


class Meter(Struct, frozen=True):
    """For the live view: 0 is rest and 1 is the calibrated effort."""

    level: float
    thresholds: dict[str, float] = field(default_factory=dict)
    steady: float | None = None  # the seconds of a dip that a switch ignores


def share(dt: float, lag: float) -> float:
    """How far a value that lags by `lag` moves towards its target in `dt`."""
    return min(1.0, dt / lag)


def clamp(value: float, low: float, high: float) -> float:
    return low if value < low else high if value > high else value


def require_channels(traits: Sequence[Traits], count: int) -> None:
    if len(traits) != count:
        raise UserError("The calibration does not match its own channels; calibrate again.")


def check_thresholds(thresholds: Mapping[str, float], names: Sequence[str]) -> None:
    for name, value in thresholds.items():
        if name not in names:
            raise UserError(f'There is no threshold "{name}"; {suggest(name, names)}')
        if not LOWEST_THRESHOLD <= value <= HIGHEST_THRESHOLD:
            raise UserError(
                f"A threshold of {value:g} is out of range; "
                f"give one from {LOWEST_THRESHOLD:g} to {HIGHEST_THRESHOLD:g}."
            )


class Decoder(ABC):
    """Turns frames into intents. It reads no clock and touches no device."""

    trouble: str | None = None  # a sentence; while it is set, the engine holds the input neutral
    wants_refresh = False  # the calibration no longer fits the signal, with trouble or without
    faint = False  # an effort stands clear of rest, even if it is too weak to press
    warm_up = 0.1  # seconds after a reset for which its silence proves no rest

    @abstractmethod
    def step(self, frame: Frame) -> Sequence[float]:
        """One value for each of the scheme's parts, in their order. Exactly 0 at rest."""

    @abstractmethod
    def reset(self) -> None:
        """Forget the recent signal after a gap, but not what was learned."""

    def gathering(self) -> bool:
        """Whether the next frame will only be kept, so that the values stay as they are."""
        return False

    def recentre(self) -> None:  # noqa: B027
        """Take the present position as the centre, if the decoder has one."""

    def expect_gentle_holds(self) -> None:  # noqa: B027
        """Its level is in use, so a weak effort that lasts is meant."""

    def meter(self) -> Meter | None:
        return None

    def learned(self) -> Struct | None:
        """The fit as it has adapted during play, if it adapts, to be saved for the player."""
        return None


class Scheme(Struct, tag_field="decoder", kw_only=True, frozen=True, forbid_unknown_fields=True):
    """One `[inputs.NAME]` table of a profile: a subclass's fields are its options.

    Give each option a default, and bounds and a description through `msgspec.Meta`: the profile
    editor builds its form from them. A fit serves every profile with the same input name and
    decoder, so options that tune the feel apply in `decoder`, not in `fit`.
    """

    fit_type: ClassVar[type[Struct]]
    sense: ClassVar[Sense] = Sense.MUSCLE
    takes_back: ClassVar[bool] = False  # a refresh can add an electrode that the fit left out

    player: int = 1
    channels: tuple[int | str, ...] = ()  # left out, calibration finds the ones that respond

    def parts(self) -> dict[str, Shape]:
        """The intents: part "x" of input `wrist` is `wrist.x`, and part "" is `wrist` itself."""
        raise NotImplementedError

    def cues(self, name: str) -> list[Cue]:
        """What a full calibration asks for, besides rest, when the input is called `name`."""
        raise NotImplementedError

    def fit(self, name: str, trace: Trace) -> Fitted:
        """Fit from a trace that may hold other inputs' cues too, or none at all.

        Raises UserError, saying what to try, when the input would not be playable.
        """
        raise NotImplementedError

    def decoder(self, fit: Any, rate: float, traits: Sequence[Traits]) -> Decoder:
        """Raises UserError when the fit cannot serve these options or these channels."""
        raise NotImplementedError

    def refresh_cues(self, name: str) -> list[Cue]:
        """What a refresh asks for after 2.5 s of rest: 12.5 s at most, and perhaps nothing."""
        return [Cue(cue.name, cue.prompt, 1.5, 1.0, 1, cue.target) for cue in self.cues(name)]

    def refresh(self, name: str, fit: Any, trace: Trace) -> Fitted:
        """Fit an earlier calibration to today. The trace holds just that fit's channels."""
        return self.fit(name, trace)

    def refresh_among(self, name: str, fit: Any, trace: Trace, had: list[int]) -> Fitted:
        """The fit's channels are the columns `had`. With `takes_back`, there may be others."""
        return self.refresh(name, fit, trace)

    def tuned(self, fit: Any, thresholds: Mapping[str, float]) -> Struct:
        """The fit with thresholds moved by hand, named and scaled as on the decoder's meter."""
        raise UserError("This input has no thresholds to move; change its options instead.")

    @classmethod
    def tag(cls) -> str:
        return str(cls.__struct_config__.tag)

    def intents(self, name: str) -> dict[str, Shape]:
        return {f"{name}.{part}" if part else name: shape for part, shape in self.parts().items()}

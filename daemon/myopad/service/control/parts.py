"""The parts of protocol 1's messages. They never change, whatever their namesakes inside become."""

from enum import StrEnum
from pkgutil import resolve_name
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Literal

import msgspec
from msgspec import Meta, Struct, field

from myopad.samples import Channel, Layout, Sense
from myopad.sensors.base import Candidate, Source

Activity = Literal["playing", "paused", "calibrating", "held_back", "trouble"]
Corner = Literal["top_left", "top_right", "bottom_left", "bottom_right"]
Speak = Literal["auto", "always", "never"]
State = StrEnum("State", "CONNECTING STREAMING SILENT LOST ENDED")
Verdict = StrEnum("Verdict", "GOOD FAIR POOR")
Kind = StrEnum("Kind", "RAW ENVELOPE")
Mode = StrEnum("Mode", "HOLD TOGGLE TAP TURBO BURST SEQUENCE CYCLE ALTERNATE KEEP SCAN")
PlayerName = Annotated[str, Meta(min_length=1, max_length=40)]

# What is sent in place of a value that protocol 1 does not have.
STAND_INS: dict[object, str] = {
    Activity: "held_back",
    Corner: "top_right",
    Speak: "auto",
    State: State.CONNECTING,
    Verdict: Verdict.FAIR,
    Kind: Kind.ENVELOPE,
    Mode: Mode.HOLD,
    Sense: Sense.UNKNOWN,
}
# Programs build and compare these public classes, so replies hold this much of each.
SHARED: dict[object, tuple[str, ...]] = {
    Source: ("source", "rate", "channels", "identity"),
    Candidate: ("source", "label", "identity"),
    Layout: ("channels", "rate"),
    Channel: ("name", "sense", "limits"),
    Sense: ("unknown", "muscle", "motion", "contact"),
}


class Mirror(Struct, frozen=True):
    """It can turn back into its namesake, whose methods programs may still call on it."""

    mirrors: ClassVar[str]

    def inside(self) -> Any:
        return msgspec.convert(msgspec.to_builtins(self), resolve_name(self.mirrors))

    if not TYPE_CHECKING:

        def __getattr__(self, name):
            return getattr(self.inside(), name)


class Explanation(Struct, frozen=True):
    """The value behind one of a reply's sentences, as `myopad.errors.Problem` has it."""

    cause: str
    remedy: str
    in_window: str
    code: str  # any word: a later release may have more
    subject: str


class SensorStatus(Struct, frozen=True):
    source: str
    state: State
    problem: str | None = None
    layout: Layout | None = None
    identity: str | None = None
    lost_samples: int = 0
    simulated: bool = False
    advice: str | None = None  # it works, but late or poorly


class Found(Struct, frozen=True):
    candidates: list[Candidate]
    problems: list[str]  # why some kinds could not be looked for


class Meter(Struct, frozen=True):
    level: float  # 0 is rest and 1 is the calibrated effort
    thresholds: dict[str, float] = field(default_factory=dict)


class Step(Struct, frozen=True):
    cue: str
    prompt: str
    seconds: float
    target: tuple[float, float] | None = None  # where a stick should point


class Progress(Struct, frozen=True):
    step: Step
    upcoming: Step | None
    number: int  # of the step, from 0
    step_left: float  # seconds
    elapsed: float
    total: float


class Answer(Struct, frozen=True):
    sure: Annotated[float, Meta(ge=0, le=1)]  # the share of a movement that was decoded as asked
    delay_ms: Annotated[float, Meta(ge=0)] | None = None


class Quality(Mirror, frozen=True):
    mirrors = "myopad.decoders.base:Quality"

    verdict: Verdict
    summary: str
    advice: list[str] = field(default_factory=list)
    separation: float | None = None  # effort as a multiple of rest
    confusion: dict[str, dict[str, float]] = field(default_factory=dict)  # asked, decoded, share
    synergies: dict[str, list[float]] = field(default_factory=dict)  # cue, weight of each channel
    crosstalk: dict[str, float] = field(default_factory=dict)  # other cue, share of own effort
    spread: float | None = None  # deviation between tries, as a share of their mean
    answers: dict[str, Answer] = field(default_factory=dict)  # by cue
    channels: list[str] = field(default_factory=list)


class Roughness(Struct, frozen=True):
    rest: float
    least: float
    most: float
    smooth: bool


class Traits(Struct, frozen=True):
    kind: Kind
    step: Annotated[float, Meta(ge=0)] = 1.0
    usual: tuple[float, float] | None = None
    holds_still: bool = False
    rails: tuple[float, float] | None = None
    grain: Roughness | None = None


class FittedChannel(Struct, frozen=True):
    name: str
    position: Annotated[int, Meta(ge=0)]
    traits: Traits


class InputFit(Mirror, frozen=True):
    mirrors = "myopad.calibration.stored:InputFit"

    options: dict[str, Any]  # the profile's table for this input, when it was calibrated
    sensor: str
    rate: Annotated[float, Meta(ge=1.0, le=192_000.0)]
    channels: Annotated[list[FittedChannel], Meta(min_length=1, max_length=64)]
    made: str
    quality: Quality
    fit: dict[str, Any]


class Assignment(Struct, frozen=True):
    movement: str | None  # None while there is no candidate, or several and no choice
    candidates: list[str]


class Row(Struct, frozen=True):
    do: str  # "Jaw twice"
    get: str  # "Jump"
    when: tuple[str, ...]  # as the profile says it; empty for an item of the quick menu
    to: tuple[str, ...]
    mode: Mode = Mode.HOLD
    layer: str = ""


class Card(Struct, frozen=True):
    title: str
    rows: list[Row]
    unreached: list[str]  # the game's actions that no movement works

    @property
    def shortfall(self) -> str | None:
        if not self.unreached:
            return None
        return f"Out of reach with these movements: {', '.join(self.unreached)}."


class Game(Struct, frozen=True):
    title: str
    ids: tuple[str, ...]  # for a profile's `games`
    source: str  # its launcher
    icon: str = ""  # a picture's path, or a name in the desktop's icon theme
    layout: str | None = None  # the game's own, if there is one
    genre: str | None = None  # a layout that its launcher's category suggests
    profile: str | None = None  # one that follows it already


class MenuOptions(Mirror, frozen=True):
    mirrors = "myopad.players.menu_options:MenuOptions"

    corner: Corner = "top_right"
    size: Annotated[int, Meta(ge=50, le=300)] = 100  # per cent
    opacity: Annotated[int, Meta(ge=30, le=100)] = 90  # per cent
    show_efforts: bool = True
    speak: Speak = "auto"
    scan_seconds: Annotated[float, Meta(ge=0.4, le=5)] = 1.0


class Monitor(Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True):
    enabled: bool = False
    address: Annotated[str, Meta(min_length=1)] = "127.0.0.1"
    port: Annotated[int, Meta(ge=1, le=65535)] = 47800
    token: str = ""


class Settings(Mirror, frozen=True, omit_defaults=True, forbid_unknown_fields=True):
    mirrors = "myopad.storage.settings:Settings"

    player: PlayerName = "Player"
    second_player: PlayerName | None = None
    profile: str = "one-switch"
    output: str = "auto"
    on_keys: bool = False
    follow_games: bool = True
    sensors: Annotated[dict[str, Source], Meta(max_length=8)] = field(default_factory=dict)
    monitor: Monitor = Monitor()

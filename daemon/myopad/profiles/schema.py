"""What a profile may say. The editor builds its forms from these structs."""

from enum import StrEnum
from typing import Annotated

from msgspec import Meta, Struct, field

from myopad.decoders.base import LEVEL, Scheme
from myopad.outputs.controls import device_of
from myopad.profiles.targets import controls_named
from myopad.profiles.usual_keys import controls_on_keys

FORMAT = 1
MAX_BYTES = 200_000
MAX_INPUTS = 64  # two whole pads, and muscles besides
MAX_BINDS = 256
MAX_STEPS = 128
MAX_TARGETS = 32
MAX_CHORD = 4
PLAYERS = 2

Word = Annotated[str, Meta(min_length=1, max_length=100)]


class Mode(StrEnum):
    HOLD = "hold"
    TOGGLE = "toggle"
    TAP = "tap"
    TURBO = "turbo"
    BURST = "burst"
    SEQUENCE = "sequence"
    CYCLE = "cycle"
    ALTERNATE = "alternate"
    KEEP = "keep"
    SCAN = "scan"


MODE_DESCRIPTIONS = {
    Mode.HOLD: "Held for as long as the effort lasts",
    Mode.TOGGLE: "One effort turns it on and the next turns it off",
    Mode.TAP: "One short press, however long the effort",
    Mode.TURBO: "Pressed again and again while the effort lasts",
    Mode.BURST: "Pressed a set number of times",
    Mode.SEQUENCE: "Timed steps, one after another",
    Mode.CYCLE: "Each effort moves on to the next step, which stays held",
    Mode.ALTERNATE: "Each effort holds the next step, for as long as it lasts",
    Mode.KEEP: "Stays on from an effort until the player has rested for a while",
    Mode.SCAN: "A highlight moves through the steps, and an effort picks one",
}
STEPPED = (Mode.SEQUENCE, Mode.CYCLE, Mode.ALTERNATE, Mode.SCAN)


class Pick(StrEnum):
    """What picking a step of a scan does."""

    PRESS = "press"
    LATCH = "latch"
    LATCH_NEXT = "latch_next"
    LET_GO = "let_go"


class Sound(StrEnum):
    PRESS = "press"
    LAYER = "layer"
    SCAN = "scan"
    PROFILE = "profile"
    PAUSE = "pause"
    TROUBLE = "trouble"


def _only(*modes: Mode) -> Meta:
    """Tells the editor which modes an option matters in."""
    return Meta(extra={"modes": modes})


class Step(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """One step of a sequence, a cycle or a scan."""

    to: Annotated[
        tuple[Word, ...],
        Meta(max_length=MAX_TARGETS, description="What is held in this step; nothing, to wait"),
    ] = ()
    ms: Annotated[
        int, Meta(ge=10, le=60_000, description="How long the step lasts"), _only(Mode.SEQUENCE)
    ] = 100
    label: Annotated[
        str,
        Meta(max_length=60, description="What the player is told that it does"),
        _only(Mode.CYCLE, Mode.ALTERNATE, Mode.SCAN),
    ] = ""
    group: Annotated[
        str,
        Meta(max_length=60, description="Steps of one group are offered after it is picked"),
        _only(Mode.SCAN),
    ] = ""
    pick: Annotated[
        Pick,
        Meta(description="Press it, latch it, latch the next one picked, or let go of all"),
        _only(Mode.SCAN),
    ] = Pick.PRESS


class Bind(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """One `[[bind]]` table: an effort, and what it does."""

    when: Annotated[
        tuple[Word, ...],
        Meta(min_length=1, max_length=MAX_CHORD, description="The effort; several make a chord"),
    ]
    label: Annotated[str, Meta(max_length=60, description="What the game calls it")] = ""
    mode: Annotated[Mode, Meta(description="How the effort works the control")] = Mode.HOLD
    to: Annotated[
        tuple[Word, ...], Meta(max_length=MAX_TARGETS, description="The controls that it works")
    ] = ()
    layer: Annotated[
        str, Meta(max_length=40, description="The layer in which it applies; empty for always")
    ] = ""
    after_ms: Annotated[
        int, Meta(ge=0, le=10_000, description="How long the effort must last before it counts")
    ] = 0
    refractory_ms: Annotated[
        int, Meta(ge=0, le=10_000, description="How long after one effort counts the next cannot")
    ] = 0
    latch: Annotated[
        bool,
        Meta(description="Keep repeating from one effort until the next"),
        _only(Mode.TURBO, Mode.SEQUENCE),
    ] = False
    group: Annotated[
        str,
        Meta(max_length=60, description="Turning it on turns off the others of the same group"),
        _only(Mode.TOGGLE),
    ] = ""
    repeat: Annotated[
        bool, Meta(description="Start again while the effort lasts"), _only(Mode.SEQUENCE)
    ] = False
    press_ms: Annotated[
        int,
        Meta(ge=10, le=60_000, description="How long each press lasts"),
        _only(Mode.TAP, Mode.TURBO, Mode.BURST, Mode.SEQUENCE),
    ] = 80
    gap_ms: Annotated[
        int,
        Meta(ge=10, le=60_000, description="The time between presses"),
        _only(Mode.TURBO, Mode.BURST, Mode.SEQUENCE),
    ] = 80
    count: Annotated[int, Meta(ge=1, le=100, description="How many presses"), _only(Mode.BURST)] = 3
    keep_ms: Annotated[
        int,
        Meta(ge=100, le=600_000, description="How long it stays on after the last effort"),
        _only(Mode.KEEP),
    ] = 15_000
    scan_ms: Annotated[
        Annotated[int, Meta(ge=200, le=10_000)] | None,
        Meta(description="How long the highlight stays on each step, if not at the player's speed"),
        _only(Mode.SCAN),
    ] = None
    steps: Annotated[
        tuple[Step, ...],
        Meta(max_length=MAX_STEPS, description="The steps; without them, each control is one"),
        _only(*STEPPED),
    ] = ()
    threshold: Annotated[
        float, Meta(ge=0.05, le=1, description="How far a stick or level must go to press")
    ] = 0.4
    diagonals: Annotated[
        bool, Meta(description="Let a stick press two neighbouring directions at once")
    ] = True
    dead_zone: Annotated[
        float, Meta(ge=0, le=0.9, description="Movement smaller than this is ignored")
    ] = 0.0
    gain: Annotated[
        float, Meta(ge=0.05, le=10, description="Above 1, less effort reaches full travel")
    ] = 1.0
    curve: Annotated[
        float, Meta(ge=0.2, le=5, description="Above 1, small movements are finer")
    ] = 1.0
    speed: Annotated[
        float,
        Meta(ge=1, le=20_000, description="Mouse pixels a second; 100 is one click of the wheel"),
    ] = 800.0


class Timing(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """The windows that tell one gesture from another."""

    tap_ms: Annotated[
        int, Meta(ge=50, le=5000, description="A tap, or the first of a double, is shorter")
    ] = 700
    double_ms: Annotated[
        int, Meta(ge=50, le=5000, description="The rest within a double is shorter")
    ] = 600
    long_ms: Annotated[
        int, Meta(ge=50, le=10_000, description="An effort becomes long after this")
    ] = 700
    chord_ms: Annotated[
        int, Meta(ge=10, le=2000, description="How long one effort of a chord waits for the others")
    ] = 200


class Pause(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """The hands-free pause and resume."""

    enabled: Annotated[bool, Meta(description="Whether the gesture pauses and resumes")] = True
    pattern: Annotated[
        str,
        Meta(
            pattern=r"^[.-]+\Z",
            min_length=1,
            max_length=16,
            description="A dot for each short effort and a dash for each long one",
        ),
    ] = "...---..."
    inputs: Annotated[
        tuple[Word, ...],
        Meta(max_length=MAX_INPUTS, description="The inputs that can make it; empty for all"),
    ] = ()
    long_ms: Annotated[
        int, Meta(ge=200, le=10_000, description="The least that a long effort lasts")
    ] = 900
    still_ms: Annotated[
        int, Meta(ge=0, le=10_000, description="The least rest before and after the pattern")
    ] = 2000


class MenuAction(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """Something that the quick menu presses for the player."""

    label: Annotated[str, Meta(min_length=1, max_length=60, description="What the menu shows")]
    to: Annotated[
        tuple[Word, ...], Meta(min_length=1, max_length=MAX_TARGETS, description="What it presses")
    ]
    ms: Annotated[int, Meta(ge=10, le=10_000, description="How long the press lasts")] = 100
    stay: Annotated[
        bool, Meta(description="Keep the menu open, for stepping through the game's own menus")
    ] = False


class Menu(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """What the quick menu knows of the game."""

    pause: Annotated[
        tuple[Word, ...], Meta(max_length=MAX_TARGETS, description="What pauses the game")
    ] = ()
    resume: Annotated[
        tuple[Word, ...],
        Meta(max_length=MAX_TARGETS, description="What makes it go on, if that is different"),
    ] = ()
    pause_on_open: Annotated[
        bool, Meta(description="Pause the game for as long as the menu is open")
    ] = False
    actions: Annotated[
        tuple[MenuAction, ...], Meta(max_length=32, description="Its menu key, and rare actions")
    ] = ()

    @property
    def words(self) -> list[str]:
        return [*self.pause, *self.resume, *(word for each in self.actions for word in each.to)]


class Profile(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    format: Annotated[int, Meta(ge=1, le=FORMAT, description="The version of this format")] = FORMAT
    name: Annotated[str, Meta(max_length=200, description="The title shown in lists")] = ""
    description: Annotated[str, Meta(max_length=2000, description="How it is played")] = ""
    games: Annotated[
        tuple[Annotated[str, Meta(min_length=1, max_length=260)], ...],
        Meta(max_length=200, description="The programs that this profile is for"),
    ] = ()
    layout: Annotated[str, Meta(max_length=80, description="The layout that it was built from")] = (
        ""
    )
    unreached: Annotated[
        tuple[Annotated[str, Meta(max_length=60)], ...],
        Meta(max_length=MAX_BINDS, description="The game's actions that had no movement left"),
    ] = ()
    sounds: Annotated[
        tuple[Sound, ...], Meta(max_length=len(Sound), description="What makes a sound")
    ] = ()
    min_hold_ms: Annotated[
        int, Meta(ge=0, le=1000, description="The shortest press that the game is sent")
    ] = 40
    min_gap_ms: Annotated[
        int, Meta(ge=0, le=1000, description="The shortest gap between two presses of a button")
    ] = 40
    pad_as_keys: Annotated[
        bool, Meta(description="Send the usual keys and mouse movement in place of a gamepad")
    ] = False
    round_sticks: Annotated[
        bool, Meta(description="Keep a stick within its circle, so that diagonals are no faster")
    ] = False
    timing: Annotated[Timing, Meta(description="Taps, doubles, long presses and chords")] = Timing()
    pause: Annotated[Pause, Meta(description="The hands-free pause")] = Pause()
    menu: Annotated[Menu, Meta(description="The game's keys in the quick menu")] = Menu()
    inputs: Annotated[
        dict[str, Scheme], Meta(max_length=MAX_INPUTS, description="The signals that it needs")
    ] = field(default_factory=dict)
    bind: Annotated[
        tuple[Bind, ...], Meta(max_length=MAX_BINDS, description="What each effort does")
    ] = ()

    @property
    def target_words(self) -> list[str]:
        parts: list[Bind | Step] = [*self.bind, *(s for bind in self.bind for s in bind.steps)]
        return [word for part in parts for word in part.to] + self.menu.words

    @property
    def controls(self) -> set[str]:
        """Every control that it can drive."""
        named = {control for word in self.target_words for control in controls_named(word)}
        return controls_on_keys(named) if self.pad_as_keys else named

    @property
    def devices(self) -> set[str]:
        return set(map(device_of, self.controls))

    @property
    def is_for_two(self) -> bool:
        return any(scheme.player > 1 for scheme in self.inputs.values())

    @property
    def graded(self) -> set[str]:
        """The switches whose level is bound."""
        words = (word.split(".") for bind in self.bind for word in bind.when)
        return {name for name, *parts in words if parts[:1] == [LEVEL]}

    @property
    def layers(self) -> list[str]:
        return list(dict.fromkeys(bind.layer for bind in self.bind if bind.layer))

    def plays(self, kind: str) -> bool:
        """Whether a notice of this kind, or a "press", makes a sound."""
        return ("pause" if kind in ("resume", "let_go") else kind) in self.sounds

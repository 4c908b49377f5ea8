"""What a player can do at will, and what each effort costs them, as the calibration measured."""

from collections.abc import Collection, Iterable, Mapping
from typing import NamedTuple

from myopad.calibration.stored import InputFit
from myopad.decoders.base import Answer, Quality, Scheme, Verdict
from myopad.decoders.control import Control
from myopad.profiles.sources import Source, source_words
from myopad.profiles.targets import Target
from myopad.samples import Sense

USUAL_DELAY_S = 0.12  # where the calibration did not measure one
USUAL_SURENESS = {Verdict.GOOD: 0.95, Verdict.FAIR: 0.8, Verdict.POOR: 0.5}
SECONDS_A_MISS = 2.0  # to notice it, and try again
GRADES = ("light", "strong", "level")  # a light effort is slow, and a hurried one is seldom light
BRIEF = ("click",)


class Movement(NamedTuple):
    scheme: Scheme
    quality: Quality | None = None  # None before it is calibrated


class Effort(NamedTuple):
    word: str  # for a profile's `when`
    source: Source
    side: str  # the way that it points, or the side of the body that makes it
    seconds: float  # its delay, and its share of misses
    holds: bool
    combines: bool  # with the other parts of its own movement
    own: Target | None = None  # what it is, on another controller

    @property
    def on_axis(self) -> bool:
        return self.word != self.source.intent

    @property
    def on_a_thumbstick(self) -> bool:
        return bool(self.own) and self.on_axis

    def excludes(self, other: "Effort") -> bool:
        """Whether a player cannot make both at once."""
        mine, theirs = self.source, other.source
        if mine.input != theirs.input or mine.across == theirs.intent:
            return False
        return mine.intent == theirs.intent or not self.combines


def movements_of(fits: Mapping[str, InputFit]) -> dict[str, Movement]:
    """Where one electrode was calibrated under two names, only the later one counts."""
    latest: dict[object, str] = {}
    for name, fit in sorted(fits.items(), key=lambda pair: pair[1].made):
        latest[(place_of(fit), fit.channels[0].position) if _is_one_muscle(fit) else name] = name
    return {n: Movement(fit.scheme, fit.quality) for n, fit in fits.items() if n in latest.values()}


def controls_as_movements(
    controls: Iterable[Control], taken: Collection[str] = ()
) -> dict[str, Movement]:
    """Each under its usual name, unless a muscle has `taken` that."""
    return {each.movement + "_too" * (each.movement in taken): Movement(each) for each in controls}


def place_of(fit: InputFit) -> tuple[str, frozenset[str]]:
    """The sensor and the channels that a movement is made on."""
    channels = fit.channels[:1] if _is_one_muscle(fit) else fit.channels
    return fit.sensor, frozenset(channel.name for channel in channels)


def _is_one_muscle(fit: InputFit) -> bool:
    return "" in fit.scheme.parts() and fit.scheme.sense is Sense.MUSCLE


def efforts_of(movements: Mapping[str, Movement]) -> list[Effort]:
    """The best first."""
    efforts = []
    for name, (scheme, quality) in movements.items():
        cues = [cue.name for cue in scheme.cues(name)]
        combines = any("+" in cue for cue in (quality and quality.answers) or cues)
        ways = scheme.ways(name) if isinstance(scheme, Control) else {}
        for word, when in source_words({name: scheme}).items():
            source, part = when.ways[0], word.removeprefix(name).lstrip(".")
            if source.input and len(when.ways) == 1 and not when.gesture and part not in GRADES:
                side = part or next((s for s in ("left", "right") if s in name.split("_")), "")
                own = ways.get((source.intent, source.sign))
                seconds = 0.0 if own else _seconds(quality, part or cues[0])
                efforts.append(
                    Effort(word, source, side, seconds, part not in BRIEF, combines, own)
                )
    return sorted(efforts, key=lambda effort: effort.seconds)


def _seconds(quality: Quality | None, cue: str) -> float:
    usual = Answer(USUAL_SURENESS[quality.verdict if quality else Verdict.GOOD])
    answer = quality.answers.get(cue, usual) if quality else usual
    delay = USUAL_DELAY_S if answer.delay_ms is None else answer.delay_ms / 1000
    return delay + (1 - answer.sure) * SECONDS_A_MISS

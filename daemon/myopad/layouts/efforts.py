"""What a player can do at will, and what each effort costs them, as the calibration measured."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import NamedTuple

from msgspec.structs import replace

from myopad.calibration.electrodes import bands_of, is_one_muscle, set_off_by
from myopad.calibration.stored import InputFit
from myopad.decoders.base import LEVEL, Answer, Quality, Scheme, Verdict
from myopad.decoders.control import Control
from myopad.decoders.own import Own
from myopad.decoders.switch import Switch
from myopad.profiles.sources import Source, source_words
from myopad.profiles.targets import Target
from myopad.profiles.words import side_named

USUAL_DELAY_S = 0.12  # where the calibration did not measure one
USUAL_SURENESS = {Verdict.GOOD: 0.95, Verdict.FAIR: 0.8, Verdict.POOR: 0.5}
SECONDS_A_MISS = 2.0  # to notice it, and try again
STRONG_SECONDS = 0.1  # for a hard effort to be told from a gentle one
OF_A_SWITCH = ("light", "strong", LEVEL)
BRIEF = ("click",)


class Movement(NamedTuple):
    scheme: Scheme
    quality: Quality | None = None  # None before it is calibrated
    band: str = ""  # of an own movement: shared with those that cannot be made with it
    sets_off: frozenset[str] = frozenset()  # and the other kinds that would answer it too


class Effort(NamedTuple):
    word: str  # for a profile's `when`
    source: Source
    side: str  # the way that it points, or the side of the body that makes it
    seconds: float  # its delay, and its share of misses
    holds: bool
    combines: bool  # with the other parts of its own movement
    own: Target | None = None  # what it is, on another controller
    band: str = ""  # of an own movement
    has_level: bool = False  # a switch that the player is known to be able to grade
    sets_off: tuple[str, ...] = ()  # the words that the same contraction may give

    @property
    def graded(self) -> bool:
        return self.source.graded or self.has_level

    @property
    def gentle(self) -> bool:
        return self.word.endswith(".light")

    @property
    def points(self) -> bool:
        """It is a way of an axis, or the player named it as one."""
        return self.on_axis or bool(self.band and self.side)

    @property
    def on_axis(self) -> bool:
        return self.word != self.source.intent

    @property
    def on_a_thumbstick(self) -> bool:
        return bool(self.own) and self.on_axis

    def excludes(self, other: "Effort") -> bool:
        """Whether a player cannot make both at once."""
        mine, theirs = self.source, other.source
        if self.band and self.band == other.band:
            return True
        if mine.input != theirs.input or mine.across == theirs.intent:
            return False
        return mine.intent == theirs.intent or not self.combines


def movements_of(fits: Mapping[str, InputFit]) -> dict[str, Movement]:
    """Where one electrode was calibrated under two names, only the later one counts.

    Nor does a poor one that own movements set off: the player showed those in its place.
    """
    latest: dict[object, str] = {}
    for name, fit in sorted(fits.items(), key=lambda pair: pair[1].made):
        latest[(place_of(fit), fit.channels[0].position) if is_one_muscle(fit) else name] = name
    found = as_movements({name: fit for name, fit in fits.items() if name in latest.values()})
    set_off = {name for each in found.values() for name in each.sets_off}
    given_up = {name for name in set_off if fits[name].quality.verdict is Verdict.POOR}
    return as_movements({name: fits[name] for name in found if name not in given_up})


def as_movements(fits: Mapping[str, InputFit]) -> dict[str, Movement]:
    bands, movements = bands_of(fits), {}
    for name, fit in fits.items():
        scheme, quality = fit.scheme, fit.quality
        if isinstance(scheme, Own):
            scheme = replace(scheme, levels=(), as_level=False)
            movements[name] = Movement(scheme, quality, bands[name], set_off_by(fit, fits))
        else:
            movements[name] = Movement(scheme, quality)
    return movements


def usable_at_once(movements: Mapping[str, Movement]) -> list[Mapping[str, Movement]]:
    """Where own movements would set off others, the set without the one, and without the other."""
    noisy = {name for name, movement in movements.items() if movement.sets_off}
    others = {name for movement in movements.values() for name in movement.sets_off}
    sets = ({n: each for n, each in movements.items() if n not in out} for out in (noisy, others))
    return list(sets) if noisy else [movements]


def controls_as_movements(
    controls: Iterable[Control], taken: Collection[str] = ()
) -> dict[str, Movement]:
    """Each under its usual name, unless a muscle has `taken` that."""
    return {each.movement + "_too" * (each.movement in taken): Movement(each) for each in controls}


def place_of(fit: InputFit) -> tuple[str, frozenset[str]]:
    """The sensor and the channels that a movement is made on."""
    channels = fit.channels[:1] if is_one_muscle(fit) else fit.channels
    return fit.sensor, frozenset(channel.name for channel in channels)


def efforts_of(movements: Mapping[str, Movement]) -> list[Effort]:
    """The best first."""
    efforts = [effort for pair in movements.items() for effort in _efforts(*pair)]
    return sorted(efforts, key=lambda effort: effort.seconds)


def _efforts(name: str, movement: Movement) -> Iterator[Effort]:
    scheme, quality = movement.scheme, movement.quality
    cues = [cue.name for cue in scheme.cues(name)]
    combines = any("+" in cue for cue in (quality and quality.answers) or cues)
    ways = scheme.ways(name) if isinstance(scheme, Control) else {}
    band = (movement.band or str(scheme.channels)) if isinstance(scheme, Own) else ""
    light = scheme.light_effort(name, quality) if isinstance(scheme, Switch) and quality else None
    has_level = LEVEL in scheme.parts() and bool(band or light)
    for word, when in source_words({name: scheme}).items():
        source, part = when.ways[0], word.removeprefix(name).lstrip(".")
        if source.input and len(when.ways) == 1 and not when.gesture and part not in OF_A_SWITCH:
            own = ways.get((source.intent, source.sign))
            seconds = 0.0 if own else _seconds(_answer(quality, part or cues[0]))
            side, holds = part or side_named(name), part not in BRIEF
            effort = Effort(word, source, side, seconds, holds, combines, own, band, has_level)
            yield from _with_grades(effort, light) if light else [effort]


def _with_grades(whole: Effort, light: Answer) -> Iterator[Effort]:
    """A muscle is used whole, or else as two movements. Both pay for being mixed up."""
    mixed_up = (1 - light.sure) * SECONDS_A_MISS
    prices = {"light": _seconds(light), "strong": whole.seconds + STRONG_SECONDS + mixed_up}
    words = {f"{whole.word}.{grade}": seconds for grade, seconds in prices.items()}
    yield whole._replace(sets_off=tuple(words))
    for word, seconds in words.items():
        source = whole.source._replace(intent=word)
        yield Effort(word, source, whole.side, seconds, True, False, sets_off=(whole.word,))


def _answer(quality: Quality | None, cue: str) -> Answer:
    usual = Answer(USUAL_SURENESS[quality.verdict if quality else Verdict.GOOD])
    return quality.answers.get(cue, usual) if quality else usual


def _seconds(answer: Answer) -> float:
    delay = USUAL_DELAY_S if answer.delay_ms is None else answer.delay_ms / 1000
    return delay + (1 - answer.sure) * SECONDS_A_MISS

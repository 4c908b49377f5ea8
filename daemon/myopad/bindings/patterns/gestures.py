"""The gestures, as patterns that play does not make, and what a player is told of them.

Any single hold, count or rhythm occurs in some game, so each has several parts and stillness
around it. Times are in seconds, as decoded: an effort is about 0.1 longer than it was made.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from enum import Enum, auto
from itertools import combinations, groupby

from myopad.bindings.patterns.efforts import FRESH, Effort
from myopad.bindings.patterns.recogniser import Pattern, Recogniser, Span
from myopad.bindings.schedule import NEVER
from myopad.decoders.base import Shape
from myopad.decoders.control import is_a_helpers
from myopad.profiles.schema import Pause, Profile
from myopad.profiles.words import effort_name, movement_name

NEAR = 1.4  # a gesture may be this many times slower or quicker than the player's own pace
HOLD, USUAL_HOLD = 1.9, 2.35  # a longer hold than usual slows all that follows in proportion
STILL, WARY_STILL = 0.9, 2.9
LONG_OVER_SHORT, STILL_OVER_GAP = 1.5, 1.3


class Gesture(Enum):
    MENU = auto()
    PAUSE = auto()
    PRESS = auto()  # these three work the window, where there is no game to tell them from
    TAP = auto()
    HOLD = auto()


def hold_tap_hold(pace: float) -> Pattern:
    def span(least: float, most: float = NEVER, advice: str = "") -> Span:
        return Span(least * quickest, most * quickest, advice, [1], USUAL_HOLD * quickest)

    quickest = max(1.0, pace / NEAR)
    hold = Span(HOLD * quickest, USUAL_HOLD * pace * NEAR, "Keep holding")
    tap = [span(0, 0.65, "Tap"), span(0, 0.55, "Tap"), span(0, 0.65, "Hold again")]
    efforts = [hold, *tap, span(0.9, 1.65, "Keep holding")]
    wary = [span(WARY_STILL), *efforts, span(WARY_STILL / 2, advice="Relax")]
    return Pattern([span(STILL), *efforts, span(0.65, advice="Relax")], 1, wary)


def tap_hold_together(pace: float) -> Pattern:
    hold = Span(0.75 * max(1.0, pace / NEAR), 1.45 * pace, "Keep holding")
    efforts = [Span(0, 0.55 * pace), Span(0, 0.55 * pace), hold, Span()]
    return Pattern([Span(0.5 * pace), *efforts], 3, [Span(WARY_STILL), *efforts], 0.15 * pace)


def morse(pause: Pause) -> Pattern:
    """Judged against itself, so that it still serves a player whose pace has changed."""
    long, still = pause.long_ms / 1000, pause.still_ms / 1000
    shorts = [2 * number + 1 for number, mark in enumerate(pause.pattern) if mark == "."]
    gaps = range(2, 2 * len(pause.pattern), 2)
    rest = Span(still, like=gaps, usual=still / STILL_OVER_GAP or NEVER)
    dot, dash = Span(0, 10 + long), Span(long, 10 + long, "", shorts, long / LONG_OVER_SHORT)
    spans = [span for mark in pause.pattern for span in (Span(0, 4), dot if mark == "." else dash)]
    return Pattern([rest, *spans[1:], rest], dropout=0.12)


def recognisers(
    profile: Profile, efforts: Sequence[Effort], paces: Mapping[str, float]
) -> Iterator[tuple[Gesture, Recogniser]]:
    for each in (each for each in efforts if each.leading):
        fresh, held = Span(FRESH), Span(HOLD * paces[each.input])
        yield Gesture.PRESS, Recogniser(Pattern([fresh, Span()]), [each])
        yield Gesture.TAP, Recogniser(Pattern([fresh, Span(), Span()]), [each])
        yield Gesture.HOLD, Recogniser(Pattern([fresh, held]), [each])
    for own in _ways_to_the_menu(profile, efforts):
        pattern = hold_tap_hold if len(own) == 1 else tap_hold_together
        firm = (each for each in efforts if each.player == own[0].player and not each.faint)
        others = [each for each in firm if each not in own and replace(each, faint=True) not in own]
        yield Gesture.MENU, Recogniser(pattern(max(paces[e.input] for e in own)), own, others)
    for (name, _), ways in groupby(efforts, lambda each: (each.input, each.faint)):
        if name in openers(profile):
            yield Gesture.PAUSE, Recogniser(morse(profile.pause), list(ways))


def openers(profile: Profile) -> list[str]:
    """The inputs that may pause, which are also those that may open the menu."""
    names = (profile.pause.inputs or profile.inputs) if profile.pause.enabled else ()
    return [name for name in names if not is_a_helpers(profile.inputs[name])]


def _ways_to_the_menu(profile: Profile, efforts: Sequence[Effort]) -> Iterator[list[Effort]]:
    """Each movement, then each pair that can be made at once and is no chord of the profile."""
    able = [each for each in efforts if each.leading and each.input in openers(profile)]
    able.sort(key=lambda each: each.shape is not Shape.SWITCH)
    yield from ([each] for each in able)
    chords = [{word.partition(".")[0] for word in bind.when} for bind in profile.bind]
    for a, b in combinations([each for each in able if not each.faint], 2):
        together = any({a.input, b.input} <= chord for chord in chords)
        if a.player == b.player and a.input != b.input and not (together or a.excludes(b)):
            yield [a, b]


def describe_menu(profile: Profile, efforts: Sequence[Effort], pace: float) -> str:
    def label(each: Effort) -> str:
        return effort_name([each.intent if each.shape is Shape.SWITCH else each.input])

    if not (ways := [list(map(label, own)) for own in _ways_to_the_menu(profile, efforts)]):
        return "This profile has no gesture for the menu."
    names = " or ".join(dict.fromkeys(way[0] for way in ways))
    long, short = (f"{n:g} second{'s' * (n != 1)}" for n in (round(2 * pace, 1), round(pace, 1)))
    sentence = f"For the menu, relax, hold {names} for {long}, tap once, and hold for {short}."
    if both := next((" and ".join(way) for way in ways if len(way) > 1), None):
        return f"{sentence} Or tap {both} together, and then hold both for {short}."
    return sentence


def describe_pause(profile: Profile) -> str:
    pause, lengths = profile.pause, {".": "short", "-": "long"}
    if not (names := " or ".join(map(movement_name, openers(profile)))):
        return "This profile has no hands-free pause."
    runs = ", ".join(f"{len(list(run))} {lengths[mark]}" for mark, run in groupby(pause.pattern))
    efforts = f"make {runs} effort{'s' if len(pause.pattern) > 1 else ''} with {names}"
    if pause.pattern == Pause().pattern:
        efforts += " (SOS)"
    if pause.still_ms:
        efforts = f"relax for {pause.still_ms * 1.5 / 1000:g} seconds, {efforts}, and relax again"
    long = f" Hold a long one for about {round(pause.long_ms / 450, 1):g} seconds."
    return f"To pause or resume, {efforts}.{long if '-' in pause.pattern else ''}"

"""The gestures, as patterns that play does not make, and what a player is told of them.

Any single hold, count or rhythm occurs in some game, so each has several parts and stillness
around it. Times are in seconds, as decoded: an effort is about 0.1 longer than it was made.
"""

from collections.abc import Iterator, Mapping, Sequence
from enum import Enum, auto
from itertools import combinations, groupby

from myopad.bindings.patterns.efforts import FRESH, Effort
from myopad.bindings.patterns.recogniser import Pattern, Recogniser, Span
from myopad.bindings.schedule import NEVER
from myopad.decoders.base import Shape
from myopad.profiles.schema import Pause, Profile
from myopad.profiles.words import movement_name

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


def quickest(pace: float) -> float:
    return max(1.0, pace / NEAR)


def hold_tap_hold(pace: float) -> Pattern:
    def span(least: float, most: float, advice: str) -> Span:
        return Span(least * unit, most * unit, advice, [1], USUAL_HOLD * unit)

    unit = quickest(pace)
    efforts = [
        Span(HOLD * unit, USUAL_HOLD * pace * NEAR, "Keep holding"),
        span(0, 0.65, "Tap"),
        span(0, 0.55, "Tap"),
        span(0, 0.65, "Hold again"),
        span(0.9, 1.65, "Keep holding"),
    ]
    wary = [span(WARY_STILL, NEVER, ""), *efforts, span(WARY_STILL / 2, NEVER, "Relax")]
    spans = [span(STILL, NEVER, ""), *efforts, span(0.65, NEVER, "Relax")]
    return Pattern(spans, 1, wary, withheld=True)


def tap_hold_together(pace: float) -> Pattern:
    brief = Span(0, 0.55 * pace)
    efforts = [brief, brief, Span(0.75 * quickest(pace), 1.45 * pace, "Keep holding"), Span()]
    return Pattern([Span(0.5 * pace), *efforts], 3, [Span(WARY_STILL), *efforts], 0.15 * pace)


def morse(pause: Pause) -> Pattern:
    """Judged against itself, so that it still serves a player whose pace has changed."""
    long, still = pause.long_ms / 1000, pause.still_ms / 1000
    shorts = [2 * number + 1 for number, mark in enumerate(pause.pattern) if mark == "."]
    gaps = range(2, 2 * len(pause.pattern), 2)
    rest = Span(still, like=gaps, usual=still / STILL_OVER_GAP or NEVER)
    marks = {
        ".": Span(0, 10 + long),
        "-": Span(long, 10 + long, "", shorts, long / LONG_OVER_SHORT),
    }
    spans = [span for mark in pause.pattern for span in (Span(0, 4), marks[mark])]
    return Pattern([rest, *spans[1:], rest], dropout=0.12)


def recognisers(
    profile: Profile, efforts: Sequence[Effort], paces: Mapping[str, float]
) -> Iterator[tuple[Gesture, Recogniser]]:
    for each in (each for each in efforts if each.leading):
        pace, fresh = paces[each.input], Span(FRESH)
        yield Gesture.PRESS, Recogniser(Pattern([fresh, Span()]), [each])
        yield Gesture.TAP, Recogniser(Pattern([fresh, Span(), Span()]), [each])
        yield Gesture.HOLD, Recogniser(Pattern([fresh, Span(HOLD * pace)]), [each])
        if each.input in openers(profile):
            yield Gesture.MENU, Recogniser(hold_tap_hold(pace), [each], efforts)
    for pair in _pairs(profile, efforts):
        pattern = tap_hold_together(max(paces[each.input] for each in pair))
        yield Gesture.MENU, Recogniser(pattern, pair, efforts)
    for (name, _), own in groupby(efforts, lambda each: (each.input, each.faint)):
        if name in openers(profile):
            yield Gesture.PAUSE, Recogniser(morse(profile.pause), list(own))


def openers(profile: Profile) -> list[str]:
    """The inputs that may pause, which are also those that may open the menu."""
    return list(profile.pause.inputs or profile.inputs) if profile.pause.enabled else []


def _pairs(profile: Profile, efforts: Sequence[Effort]) -> Iterator[tuple[Effort, Effort]]:
    """Not two inputs that the profile itself asks for together."""
    chords = [{word.partition(".")[0] for word in bind.when} for bind in profile.bind]
    for a, b in combinations(_surest(profile, efforts), 2):
        together = any({a.input, b.input} <= chord for chord in chords)
        if a.player == b.player and a.input != b.input and not together:
            yield a, b


def _surest(profile: Profile, efforts: Sequence[Effort]) -> list[Effort]:
    firm = [e for e in efforts if e.leading and not e.faint and e.input in openers(profile)]
    return sorted(firm, key=lambda each: each.shape is not Shape.SWITCH)


def describe_menu(profile: Profile, efforts: Sequence[Effort], pace: float) -> str:
    if not (names := " or ".join(dict.fromkeys(e.label for e in _surest(profile, efforts)))):
        return "This profile has no gesture for the menu."
    long, short = (f"{n:g} second{'s' * (n != 1)}" for n in (round(2 * pace, 1), round(pace, 1)))
    sentence = f"For the menu, relax, hold {names} for {long}, tap once, and hold for {short}."
    for a, b in _pairs(profile, efforts):
        return f"{sentence} Or tap {a.label} and {b.label} together, then hold both for {short}."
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

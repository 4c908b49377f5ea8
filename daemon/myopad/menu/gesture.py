"""The gestures that open the menu, made so that play does not make them.

One movement: hold, tap, and hold half as long, with stillness on both sides. Two at once: tap both,
then hold both. Each part is judged against the first, so a slow player makes the same gesture
slowly. Whenever play comes near a gesture, the stillness asked for around it grows for a while.

Times are in seconds, as `Efforts` hears them: an effort about 0.15 longer than the muscle made it.
"""

from collections import deque
from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

from myopad.bindings.timer import NEVER
from myopad.decoders.base import Shape
from myopad.menu.efforts import Efforts, Movement
from myopad.profiles.schema import Profile
from myopad.profiles.words import movement_name


class Span(NamedTuple):
    least: float
    most: float
    advice: str


HOLD = Span(1.95, 7.0, "Keep holding")
USUAL_HOLD = 2.4  # a longer one slows all that follows in proportion
AFTER_HOLD = (
    Span(0.0, 0.6, "Tap"),
    Span(0.0, 0.6, "Tap"),
    Span(0.0, 0.6, "Hold again"),
    Span(0.95, 1.7, "Keep holding"),
    Span(0.6, NEVER, "Relax"),
)
SHORTEST_MIDDLE = 0.55  # the tap and its two gaps: a slow hold does not go with a quick tap
USUAL_LENGTH = 4.4  # of the three efforts and the two gaps
BOTH = (Span(0.0, 0.6, ""), Span(0.0, 0.5, ""), Span(0.8, 1.5, "Keep holding"))
TOGETHER = 0.15
STILL, STILL_FOR_BOTH, LONGEST_STILL = 0.85, 0.45, 2.85
WARY_FOR = 600.0
REACTION = 0.3  # the cue to let go comes this early
SPILL = 0.4  # a fist may move its own stick for this long
NEAR_PACE = 1.3
DELAYS_AN_HOUR = 3  # after that many, the gesture's own efforts reach the game too


class Progress(NamedTuple):
    share: float
    advice: str
    ripe: bool = False  # a hold has lasted long enough


class Lately:
    """How often something has happened in the last so many seconds."""

    def __init__(self, seconds: float) -> None:
        self._seconds = seconds
        self._times: deque[float] = deque(maxlen=50)

    def add(self, t: float) -> None:
        self._times.append(t)

    def count(self, t: float) -> int:
        return sum(t - each < self._seconds for each in self._times)

    def clear(self) -> None:
        self._times.clear()


class HoldTapHold:
    def __init__(self, movement: Movement, others: Sequence[Movement]) -> None:
        self.movement, self._others = movement, others
        self._look_alikes, self._delays = Lately(WARY_FOR), Lately(3600)
        self._edges: list[float] = []  # when each effort so far began and ended
        self._slowness = 1.0
        self._still = self._needed = 0.0

    @property
    def under_way(self) -> bool:
        """Past its first hold."""
        return len(self._edges) > 1

    @property
    def pace(self) -> float:
        return (self._edges[-1] - self._edges[0]) / USUAL_LENGTH

    def withholds(self, pace: float) -> bool:
        """Only at the player's known pace, so that a game's other long holds cost it nothing."""
        return (
            self.under_way
            and self.movement.shape is not Shape.AXIS
            and self._delays.count(self._edges[0]) < DELAYS_AN_HOUR
            and 1 / NEAR_PACE <= self._slowness / pace <= NEAR_PACE
        )

    def reset(self) -> None:
        self._edges = []

    def hear(self, t: float, changed: Sequence[Movement]) -> bool:
        """Whether the gesture is now complete."""
        mine = self.movement in changed
        if self._edges and any(self._disturbs(each, t) for each in self._others):
            self.reset()
        if self.under_way:
            span, lasted = self._span(), t - self._edges[-1]
            if span.most == NEVER and lasted >= span.least:
                self._look_alikes.clear()
                self._delays.clear()
                return True
            if lasted > span.most or (mine and (lasted < span.least or self._rushed(t))):
                if len(self._edges) > 2:
                    self._delays.add(t)
                self.reset()
            elif mine:
                self._edges.append(t)
        elif mine and self._edges:
            self._end_hold(t)
        if mine and self.movement.down and not self._edges:
            self._begin(t)
        return False

    def progress(self, t: float) -> Progress | None:
        if not self._edges or self._still < self._needed:
            return None
        span, lasted = self._span(), t - self._edges[-1]
        if lasted > span.most or (not self.under_way and lasted < span.least / 2):
            return None
        ripe = self.movement.down and span.least > 0 and lasted >= span.least - REACTION
        share = len(self._edges) - 1 + (min(1, lasted / span.least) if span.least else 0)
        return Progress(share / (1 + len(AFTER_HOLD)), "Let go" if ripe else span.advice, ripe)

    def _rushed(self, t: float) -> bool:
        return len(self._edges) == 4 and t - self._edges[1] < SHORTEST_MIDDLE * self._slowness

    def _span(self) -> Span:
        if not self.under_way:
            return HOLD
        least, most, advice = AFTER_HOLD[len(self._edges) - 2]
        if most == NEVER and self._needed > STILL:
            least = LONGEST_STILL / 2
        return Span(least * self._slowness, most * self._slowness, advice)

    def _begin(self, t: float) -> None:
        stirred = [each.last_active(t) for each in self._others if self._disturbs(each, None)]
        self._still = t - max([self.movement.ended, *stirred])
        if self._still >= STILL:
            self._edges = [t]
            self._needed = LONGEST_STILL if self._look_alikes.count(t) else STILL

    def _end_hold(self, t: float) -> None:
        lasted = t - self._edges[0]
        self._slowness = max(1.0, lasted / USUAL_HOLD)
        self._edges.append(t)
        if HOLD.least <= lasted <= HOLD.most:
            self._look_alikes.add(t)
            if self._still >= self._needed * self._slowness:
                return
        self.reset()

    def _disturbs(self, other: Movement, t: float | None) -> bool:
        """Now, or with no time given, in its latest effort."""
        if t is None:
            return other.input != self.movement.input or other.ended - other.began > SPILL
        return other.down and (other.input != self.movement.input or t - other.began > SPILL)


class BothTwice:
    def __init__(
        self,
        pair: tuple[Movement, Movement],
        all_movements: Sequence[Movement],
        look_alikes: Lately,
    ) -> None:
        self.movement, self._pair = pair[0], pair
        inputs = {each.input for each in pair}
        self._others = [each for each in all_movements if each.input not in inputs]
        self._look_alikes = look_alikes
        self._edges: list[float] = []

    @property
    def under_way(self) -> bool:
        return len(self._edges) > 1

    def reset(self) -> None:
        self._edges = []

    def hear(self, t: float, changed: Sequence[Movement], pace: float) -> bool:
        a, b = self._pair
        if self._edges and (
            any(each.down for each in self._others)
            or t - self._edges[-1] > BOTH[len(self._edges) - 1].most * pace
        ):
            self.reset()
        if a.down != b.down or (a not in changed and b not in changed):
            return False
        apart = abs(a.began - b.began) if a.down else abs(a.ended - b.ended)
        if apart > TOGETHER * pace or abs(a.began - b.began) > TOGETHER * pace:
            self.reset()
        elif a.down:
            self._begin(t, pace)
        elif t - a.began < BOTH[-1].least and len(self._edges) == 1:
            self._edges.append(t)
        else:
            return self._end_hold(t)
        return False

    def progress(self, t: float) -> Progress | None:
        if len(self._edges) < len(BOTH):
            return None
        span, lasted = BOTH[-1], t - self._edges[-1]
        ripe = lasted >= span.least - REACTION
        return Progress(min(1, lasted / span.least), "Let go" if ripe else span.advice, ripe)

    def _begin(self, t: float, pace: float) -> None:
        began = min(each.began for each in self._pair)
        if len(self._edges) == 2 and all(each.ended <= self._edges[1] for each in self._pair):
            self._edges.append(t)
            return
        stirred = max(each.ended for each in (*self._pair, *self._others))
        needed = STILL_FOR_BOTH * pace * (1 + self._look_alikes.count(t))
        self._edges = [t] if began - stirred >= needed else []

    def _end_hold(self, t: float) -> bool:
        long_enough = t - max(each.began for each in self._pair) >= BOTH[-1].least
        made = long_enough and len(self._edges) == len(BOTH)
        if long_enough and not made:
            self._look_alikes.add(t)
        self.reset()
        return made


class Opening:
    """Listens for either gesture, on every input that may pause."""

    def __init__(self, profile: Profile, efforts: Efforts) -> None:
        allowed = openers(profile)
        leading = [each for each in efforts.leading if each.input in allowed]

        def same_player(movement: Movement) -> list[Movement]:
            return [
                m for m in efforts.movements if m.player == movement.player and m is not movement
            ]

        self._singles = [HoldTapHold(each, same_player(each)) for each in leading]
        joint_holds = Lately(WARY_FOR)
        self._pairs = [
            BothTwice((a, b), same_player(a), joint_holds)
            for a, b in combinations(sorted(leading, key=lambda m: m.shape is not Shape.SWITCH), 2)
            if a.player == b.player and _may_pair(profile, a.input, b.input)
        ]
        self._all: list[HoldTapHold | BothTwice] = [*self._singles, *self._pairs]

    @property
    def under_way(self) -> bool:
        return any(each.under_way for each in self._all)

    def reset(self) -> None:
        for each in self._all:
            each.reset()

    def hear(
        self, t: float, changed: Sequence[Movement], pace: float
    ) -> tuple[Movement, float] | None:
        """The movement that has just made a gesture, and the pace at which it did."""
        for single in self._singles:
            if single.hear(t, changed):
                return single.movement, single.pace
        for pair in self._pairs:
            if pair.hear(t, changed, pace):
                return pair.movement, pace
        return None

    def withheld(self, pace: float) -> str | None:
        """The input whose efforts are being kept from the game."""
        return next((each.movement.input for each in self._singles if each.withholds(pace)), None)

    def progress(self, t: float) -> Progress | None:
        return max(filter(None, (each.progress(t) for each in self._all)), default=None)


def openers(profile: Profile) -> list[str]:
    """The inputs that may pause, which are also those that may open the menu."""
    return list(profile.pause.inputs or profile.inputs) if profile.pause.enabled else []


def _may_pair(profile: Profile, a: str, b: str) -> bool:
    """Not two inputs that the profile itself asks for together."""
    chords = ({word.partition(".")[0] for word in bind.when} for bind in profile.bind)
    return a != b and not any({a, b} <= chord for chord in chords)


def describe(profile: Profile) -> str:
    allowed = openers(profile)
    if not allowed:
        return "This profile has no gesture for the menu."
    leading = [each for each in Efforts(profile.inputs).leading if each.input in allowed]
    names = {
        m.input: (movement_name(m.intent.replace(".", " ") if m.shape is Shape.SWITCH else m.input))
        for m in leading
    }
    sentence = (
        f"For the menu, relax, hold {' or '.join(names.values())} for 2 seconds, "
        "tap once, and hold for 1 second."
    )
    for a, b in combinations(names, 2):
        if profile.inputs[a].player == profile.inputs[b].player and _may_pair(profile, a, b):
            both = f"{names[a]} and {names[b]}"
            return f"{sentence} Or tap {both} together, and then hold both for 1 second."
    return sentence

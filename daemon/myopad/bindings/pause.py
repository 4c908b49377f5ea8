"""The hands-free pause: a pattern of short and long efforts, with stillness on both sides.

Any single hold, count or rhythm occurs in some game. The pattern is judged against itself, long
efforts against short and stillness against gaps, so it suits a slow player as well as a quick one.
"""

from collections import deque
from collections.abc import Mapping
from itertools import groupby, pairwise

from myopad.bindings.timer import NEVER, after
from myopad.profiles.schema import Pause, Profile
from myopad.profiles.words import movement_name

BEGINS_AT, ENDS_AT = 0.3, 0.15
DROPOUT_MS = 120  # a shorter break is part of the same effort
LONG_OVER_SHORT = 1.5
STILL_OVER_GAP = 1.3
LONGEST_GAP_MS = 4000
LONGEST_EFFORT_MS = 10_000


class PauseGesture:
    def __init__(self, profile: Profile) -> None:
        names = (profile.pause.inputs or profile.inputs) if profile.pause.enabled else ()
        self._listeners = [
            _Listener(list(profile.inputs[name].intents(name)), profile.pause) for name in names
        ]
        self.reset()

    def reset(self) -> None:
        self._intents: dict[str, float] = {}
        self.due = NEVER
        for listener in self._listeners:
            listener.reset()

    def step(self, t: float, intents: Mapping[str, float]) -> bool:
        """True once, when any one input has made the whole gesture."""
        if t >= self.due:
            self.reset()
            return True
        if intents != self._intents:
            self._intents = dict(intents)
            self.due = min((each.hear(t, intents) for each in self._listeners), default=NEVER)
        return False


class _Listener:
    """Hears one input, whichever way it moves."""

    def __init__(self, intents: list[str], pause: Pause) -> None:
        self._intents, self._pause = intents, pause
        self.reset()

    def reset(self) -> None:
        self._began: float | None = None
        self._due = NEVER
        # The efforts of the pattern, and the one before them, as beginnings and ends.
        self._efforts = deque([(-NEVER, -NEVER)], maxlen=len(self._pause.pattern) + 1)

    def hear(self, t: float, intents: Mapping[str, float]) -> float:
        """The time at which the gesture will be complete, if the input stays still."""
        strength = max([abs(intents.get(intent, 0.0)) for intent in self._intents])
        if self._began is None and strength >= BEGINS_AT:
            resumed = t < after(self._efforts[-1][1], DROPOUT_MS)
            self._began, self._due = self._efforts.pop()[0] if resumed else t, NEVER
        elif self._began is not None and strength < ENDS_AT:
            self._efforts.append((self._began, t))
            self._began = None
            self._due = after(t, self._stillness_needed())
        return self._due

    def _stillness_needed(self) -> float:
        """In milliseconds; for ever, unless the latest efforts make the pattern."""
        pause = self._pause
        if len(self._efforts) <= len(pause.pattern):
            return NEVER
        _, *lengths = (_ms(end - began) for began, end in self._efforts)
        before, *gaps = (_ms(b[0] - a[1]) for a, b in pairwise(self._efforts))
        shorts = [ms for ms, mark in zip(lengths, pause.pattern, strict=True) if mark == "."]
        longs = [ms for ms, mark in zip(lengths, pause.pattern, strict=True) if mark == "-"]
        still = max(pause.still_ms, STILL_OVER_GAP * max(gaps, default=0)) if pause.still_ms else 0
        shortest_long = min(longs, default=LONG_OVER_SHORT * pause.long_ms)
        made = (
            shortest_long >= max(pause.long_ms, LONG_OVER_SHORT * max(shorts, default=0))
            and max(lengths) <= LONGEST_EFFORT_MS + pause.long_ms
            and max(gaps, default=0) <= LONGEST_GAP_MS
            and before >= still
        )
        return max(still, DROPOUT_MS) if made else NEVER


def _ms(seconds: float) -> float:
    return round(seconds * 1000, 3)


def describe(profile: Profile) -> str:
    pause = profile.pause
    if not pause.enabled:
        return "This profile has no hands-free pause."
    runs = [
        f"{len(list(run))} {'short' if mark == '.' else 'long'}"
        for mark, run in groupby(pause.pattern)
    ]
    names = " or ".join(map(movement_name, pause.inputs or profile.inputs))
    efforts = f"make {', '.join(runs)} effort{'s' if len(pause.pattern) > 1 else ''} with {names}"
    if pause.pattern == Pause().pattern:
        efforts += " (SOS)"
    if pause.still_ms:
        efforts = f"relax for {pause.still_ms * 1.5 / 1000:g} seconds, {efforts}, and relax again"
    long = f" Hold a long one for about {round(pause.long_ms / 450, 1):g} seconds."
    return f"To pause or resume, {efforts}.{long if '-' in pause.pattern else ''}"

"""The one scanner: a highlight visits items in turn, for a binding, the menu or the window."""

from collections.abc import Callable, Sequence
from typing import Annotated, Generic, NamedTuple, TypeVar

from msgspec import Meta, Struct

from myopad.bindings.schedule import NEVER, after
from myopad.calibration.stored import Pace

T = TypeVar("T")

FIRST_STAY = 1.5  # stays; the player has only just relaxed, and has a new page to read


class Speeds(Struct, frozen=True):
    """A player's own. Their pace multiplies both times. Left out, it is the measured one."""

    scan_seconds: Annotated[float, Meta(ge=0.4, le=5)] = 1.0  # on each item
    late_seconds: Annotated[float, Meta(ge=0, le=1)] = 0.15  # a later pick is for the next item
    pace: Pace | None = None


class Page(NamedTuple, Generic[T]):
    title: str
    items: Sequence[T]


class Scanner(Generic[T]):
    """With no pick, it leaves a page for the first one after so many rounds, and then closes.

    `speed` gives the times as they are to be used, with the pace already in them.
    """

    def __init__(self, speed: Callable[[], Speeds], first: float, inner: float) -> None:
        self.pages: list[Page[T]] = []  # the way to the one that shows; none while it is closed
        self.at = self._passed = 0
        self.due, self._late_until = NEVER, -NEVER
        self.first_stay = FIRST_STAY
        self._speed, self._rounds = speed, (first, inner)

    @property
    def item(self) -> T:
        return self.pages[-1].items[self.at]

    def show(self, t: float, pages: list[Page[T]]) -> None:
        self.pages, self.at, self._late_until = pages, 0, -NEVER
        self.wait(t)

    def wait(self, t: float, stays: float = 0) -> None:
        """The player is at work, so the highlight stands still."""
        stays, self._passed = stays or self.first_stay, 0
        self.due = after(t, self._speed().scan_seconds * stays) if self.pages else NEVER

    def move(self, t: float, by: int) -> None:
        self.at, self._late_until = (self.at + by) % len(self.pages[-1].items), -NEVER
        self.wait(t)

    def pick(self, t: float) -> T:
        self.move(t, -1 if t < self._late_until else 0)
        return self.item

    def wake(self, t: float) -> None:
        """`due` has come."""
        count, inner, speeds = len(self.pages[-1].items), len(self.pages) > 1, self._speed()
        self._passed += 1
        if self._passed < count * self._rounds[inner]:
            self.at, self.due = (self.at + 1) % count, after(t, speeds.scan_seconds)
            self._late_until = after(t, min(speeds.late_seconds, speeds.scan_seconds / 2))
        else:
            self.show(t, self.pages[:1] if inner else [])
            self.wait(t, 1)

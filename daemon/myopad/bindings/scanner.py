"""The one scanner: a highlight visits items in turn, for a binding, the menu or the window."""

from collections.abc import Callable, Sequence
from typing import Annotated, Generic, NamedTuple, TypeVar

from msgspec import Meta, Struct

from myopad.bindings.schedule import NEVER, after
from myopad.calibration.stored import Pace

T = TypeVar("T")

FIRST_STAY = 1.5  # stays; the player has only just relaxed, and has a new page to read


class Speeds(Struct, frozen=True):
    """A player's choices. Their pace multiplies both times; with none, it is the measured one."""

    scan_seconds: Annotated[float, Meta(ge=0.4, le=5)] = 1.0
    late_seconds: Annotated[float, Meta(ge=0, le=1)] = 0.15
    pace: Pace | None = None

    def at(self, pace: float) -> "ScanSpeed":
        return ScanSpeed(self.scan_seconds * pace, self.late_seconds * pace)


class ScanSpeed(NamedTuple):
    stay: float  # on each item
    late: float  # a pick this soon after a move was meant for the item before


class Page(NamedTuple, Generic[T]):
    title: str
    items: Sequence[T]


class Scanner(Generic[T]):
    """With no pick, it leaves a page for the first one after so many rounds, and then closes."""

    def __init__(self, speed: Callable[[], ScanSpeed], first: float, inner: float) -> None:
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
        self._passed = 0
        self.due = after(
            t, self._speed().stay * (stays or self.first_stay) if self.pages else NEVER
        )

    def move(self, t: float, by: int) -> None:
        self.at, self._late_until = (self.at + by) % len(self.pages[-1].items), -NEVER
        self.wait(t)

    def pick(self, t: float) -> T:
        self.move(t, -1 if t < self._late_until else 0)
        return self.item

    def wake(self, t: float) -> None:
        """`due` has come."""
        count, inner, (stay, late) = len(self.pages[-1].items), len(self.pages) > 1, self._speed()
        self._passed += 1
        if self._passed < count * self._rounds[inner]:
            self.at, self.due = (self.at + 1) % count, after(t, stay)
            self._late_until = after(t, min(late, stay / 2))
        else:
            self.show(t, self.pages[:1] if inner else [])
            self.wait(t, 1)

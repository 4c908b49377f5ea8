"""Waiting, and the one scheduler of timed presses. Every time is in seconds."""

import math
from collections import deque
from collections.abc import Iterable
from typing import Generic, TypeVar

from myopad.outputs.pacing import SLACK

T = TypeVar("T")

NEVER = math.inf


def after(t: float, seconds: float) -> float:
    """A deadline that `t >= deadline` meets exactly that much later, whatever the rounding."""
    return t + seconds - SLACK


class Schedule(Generic[T]):
    """Steps that are held one after another, each for its own time."""

    def __init__(self, nothing: T) -> None:
        self.held = self._nothing = nothing
        self.steps: deque[tuple[T, float]] = deque()  # the one that is held, and those to come
        self.due = NEVER  # when `wake` is next needed

    def add(self, t: float, steps: Iterable[tuple[T, float]]) -> None:
        idle = not self.steps
        self.steps += steps
        if idle:
            self._begin(t)

    def wake(self, t: float) -> None:
        """Go on to the next step."""
        self.steps.popleft()
        self._begin(t)

    def reset(self) -> None:
        """Hold nothing and owe nothing."""
        self.steps.clear()
        self.held, self.due = self._nothing, NEVER

    def _begin(self, t: float) -> None:
        self.held, seconds = self.steps[0] if self.steps else (self._nothing, NEVER)
        self.due = after(t, seconds)

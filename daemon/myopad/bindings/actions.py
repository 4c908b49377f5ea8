"""What a press does. Every mode but scanning is one of these actions."""

from collections.abc import Sequence

from myopad.bindings.schedule import Schedule
from myopad.profiles.targets import LAYER
from myopad.profiles.wiring import Targets

MAX_RUNS_OWED = 2


def layers_of(targets: Targets) -> Targets:
    return tuple(each for each in targets if each.name.startswith(LAYER))


class Action(Schedule[Targets]):
    """Each effort holds the next of its turns, for as long as it lasts."""

    def __init__(self, *turns: Targets) -> None:
        super().__init__(())
        self.latched: Targets = ()  # what it holds with no effort
        self._turns, self._presses = turns, 0

    def press(self, t: float) -> None:
        self.held = self._turns[self._presses % len(self._turns)]
        self._presses += 1

    def release(self, t: float) -> None:
        self.held = self.latched

    def reset(self, keep_layer: bool = False) -> None:
        """With `keep_layer`, a layer that was switched on stays on."""
        super().reset()
        self.latched, self._presses = (), 0


class Alternate(Action):
    """So that one muscle can steer both ways."""

    @property
    def upcoming(self) -> Targets:
        """Once the player has begun, and so may have lost count."""
        return self._turns[self._presses % len(self._turns)] if self._presses else ()


class Cycle(Action):
    """Each turn stays held until the next effort."""

    def press(self, t: float) -> None:
        super().press(t)
        self.latched = self.held

    def reset(self, keep_layer: bool = False) -> None:
        if keep_layer and (layers := layers_of(self.held)):
            self.held = self.latched = layers
        else:
            super().reset()


class Keep(Action):
    """Held from a press until the player has been still for a while."""

    def __init__(self, targets: Targets, seconds: float) -> None:
        super().__init__(targets)
        self._seconds = seconds

    def press(self, t: float) -> None:
        self.reset()
        self.held = self.latched = self._turns[0]

    def release(self, t: float) -> None:
        self.add(t, [(self.held, self._seconds)])

    def wake(self, t: float) -> None:
        self.reset()


class Timeline(Action):
    """Timed steps: once through for each press, or round and round until it is stopped."""

    def __init__(
        self, run: Sequence[tuple[Targets, float]], repeat: bool = False, latch: bool = False
    ) -> None:
        super().__init__()
        self._run, self._repeat, self._latch = run, repeat or latch, latch

    def press(self, t: float) -> None:
        if self._latch and self.steps:
            self.reset()
        elif len(self.steps) <= MAX_RUNS_OWED * len(self._run):
            self.add(t, self._run)
            self.latched = tuple(each for held, _ in self._run for each in held if self._latch)

    def release(self, t: float) -> None:
        if self._repeat and not self._latch:
            self.reset()

    def wake(self, t: float) -> None:
        super().wake(t)
        if self._repeat and not self.steps:
            self.add(t, self._run)

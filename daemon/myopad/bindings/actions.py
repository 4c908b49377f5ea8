"""What a press does. Every mode but scanning is one of these actions."""

from myopad.bindings.schedule import Schedule
from myopad.profiles.targets import LAYER
from myopad.profiles.wiring import Targets

MAX_RUNS_OWED = 2

Run = list[tuple[Targets, float]]  # what is held, and for how many seconds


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
        layers = tuple(each for each in self.latched if keep_layer and each.name.startswith(LAYER))
        super().reset()
        self.held = self.latched = layers
        self._presses = self._presses if layers else 0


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


class Timeline(Action):
    """Timed steps: once through for each press, or round and round until it is stopped."""

    def __init__(self, run: Run, repeat: bool = False, latch: bool = False) -> None:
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

    def reset(self, keep_layer: bool = False) -> None:
        super().reset()  # with its time stopped, a layer would stay on for good


class Keep(Timeline):
    """Held from a press until the player has been still for the length of its one step."""

    def press(self, t: float) -> None:
        self.reset()
        self.held = self.latched = self._run[0][0]

    def release(self, t: float) -> None:
        self.add(t, self._run)

    def wake(self, t: float) -> None:
        self.reset()

"""One wire at work: decides which efforts count, and passes them to its action."""

from collections.abc import Callable, Collection, Iterator, Mapping

from myopad.bindings.gestures import Gestures
from myopad.bindings.modes import action_for
from myopad.bindings.scanner import Speeds
from myopad.bindings.schedule import NEVER, after
from myopad.bindings.shaping import Gate, shaped
from myopad.decoders.control import Control
from myopad.outputs.controls import CONTROLS, Motion
from myopad.outputs.pacing import SLACK, Pacer
from myopad.profiles.schema import Bind, Mode, Profile
from myopad.profiles.sources import Gesture
from myopad.profiles.targets import Target, target_of
from myopad.profiles.wiring import Wire

PIXELS_A_WHEEL_CLICK = 100


class Binding:
    def __init__(self, wire: Wire, profile: Profile, speed: Callable[[], Speeds]) -> None:
        self.wire, self.bind = wire, wire.bind
        limits = wire.bind.threshold, wire.bind.diagonals
        self.keys = frozenset(Gate(s, *limits) if s.graded else Gate(s) for s in wire.sources)
        self._timing = profile.timing
        self.action = action_for(wire, profile, speed)
        self.live = False  # whether the open layers leave it in force
        self.ways = {(source.intent, source.sign) for source in wire.sources}
        self.only_passes = _only_passes(wire, profile)
        # A graded effort moves a graded control in proportion; all else is on or off.
        plain = self.bind.mode is Mode.HOLD and len(wire.sources) == 1 and not wire.gesture
        proportional = plain and wire.sources[0].graded
        self.follows = tuple(each for each in wire.targets if proportional and each.graded)
        # The ledger paces buttons, but cannot know that a switch is behind an axis.
        stepped = (target_of(word) for step in self.bind.steps for word in step.to)
        paced = not proportional and any(each.graded for each in (*wire.targets, *stepped))
        self._pace = (profile.min_hold_ms / 1000, profile.min_gap_ms / 1000) if paced else (0, 0)
        self.reset()

    def reset(self, keep_layer: bool = False) -> None:
        self.action.reset(keep_layer)
        self.due = self._counts_at = NEVER
        self._ready_at = -NEVER
        self._effort = self._counted = False
        self._pacer, self._gestures = Pacer(), Gestures(self._timing)

    def step(self, t: float, effort: bool, bound: Collection[Gesture | None]) -> None:
        """A press counts only in a live binding, but its release always does."""
        if self.wire.gesture:
            effort = self._gestures.step(t, effort, bound) is self.wire.gesture
        if not effort:
            self._counts_at, self._counted = NEVER, False
        elif not self._effort and self.live and t >= self._ready_at:
            self._counts_at = after(t, self.bind.after_ms / 1000)
        self._effort = effort
        if t >= self._counts_at:
            self._counts_at, self._counted = NEVER, True
            self._ready_at = after(t, self.bind.refractory_ms / 1000)
        if t >= self.action.due:
            self.action.wake(t)
        was_on = self._pacer.on
        self._pacer.ask(self._counted)
        if self._pacer.step(t, *self._pace) != was_on:
            (self.action.release if was_on else self.action.press)(t)
        paced_at = self._pacer.free_at - SLACK if self._pacer.owed else NEVER
        self.due = min(self._counts_at, self.action.due, self._gestures.due, paced_at)

    def switched(self) -> Iterator[tuple[str, float]]:
        for target in self.action.held:
            if target not in self.follows:
                amount = min(self.bind.gain, 1.0) * self._full(target) if target.graded else 1
                yield target.name, amount

    def proportional(self, intents: Mapping[str, float]) -> Iterator[tuple[str, float]]:
        for target in self.follows if self.live else ():
            yield target.name, shaped(self.wire.sources[0], self.bind, intents) * self._full(target)

    def _full(self, target: Target) -> float:
        if CONTROLS[target.name] is not Motion.RELATIVE:
            return target.sign
        unit = PIXELS_A_WHEEL_CLICK if target.name == "mouse.wheel" else 1
        return target.sign * self.bind.speed / unit


def _only_passes(wire: Wire, profile: Profile) -> bool:
    """Whether it leaves another controller's control just where it is."""
    (source, *others), bind = wire.sources, wire.bind
    scheme = profile.inputs.get(source.input)
    plain = Bind(when=bind.when, to=bind.to, label=bind.label, layer=bind.layer, speed=bind.speed)
    if others or wire.gesture or bind != plain or not isinstance(scheme, Control):
        return False
    return wire.targets == (scheme.ways(source.input)[source.intent, source.sign],)

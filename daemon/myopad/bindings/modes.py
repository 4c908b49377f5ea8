"""Each mode of a profile, as an action."""

from collections.abc import Callable

from myopad.bindings.actions import Action, Alternate, Cycle, Keep, Run, Timeline
from myopad.bindings.scanner import Speeds
from myopad.bindings.scanning import Scan
from myopad.profiles.schema import Mode, Profile, Step
from myopad.profiles.wiring import Targets, Wire, targets_of


def action_for(wire: Wire, profile: Profile, speed: Callable[[], Speeds]) -> Action:
    bind = wire.bind
    steps = bind.steps or [Step(to=(word,)) for word in bind.to]
    turns = [targets_of(step.to) for step in steps]

    def timed(targets: Targets, ms: int) -> tuple[Targets, float]:
        return targets, max(ms, profile.min_hold_ms if targets else profile.min_gap_ms) / 1000

    def press(targets: Targets) -> Run:
        return [timed(targets, bind.press_ms), timed((), bind.gap_ms)]

    match bind.mode:
        case Mode.HOLD:
            return Action(wire.targets)
        case Mode.TOGGLE:
            return Cycle(wire.targets, ())
        case Mode.CYCLE:
            return Cycle(*turns, ())
        case Mode.ALTERNATE:
            return Alternate(*turns)
        case Mode.KEEP:
            return Keep([(wire.targets, bind.keep_ms / 1000)])
        case Mode.TAP:
            return Timeline([timed(wire.targets, bind.press_ms), timed((), 0)])
        case Mode.TURBO:
            return Timeline(press(wire.targets), repeat=True, latch=bind.latch)
        case Mode.BURST:
            return Timeline(press(wire.targets) * bind.count)
        case Mode.SEQUENCE if bind.steps:
            timeline = [timed(targets_of(step.to), step.ms) for step in steps]
            return Timeline([*timeline, timed((), 0)], bind.repeat, bind.latch)
        case Mode.SEQUENCE:
            presses = [part for turn in turns for part in press(turn)]
            return Timeline(presses, bind.repeat, bind.latch)
        case Mode.SCAN if own := bind.scan_ms:
            return Scan(steps, lambda: Speeds(own / 1000, speed().late_seconds))
        case Mode.SCAN:
            return Scan(steps, speed)

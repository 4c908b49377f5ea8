"""A button, trigger or stick of another controller, as a movement. It needs no calibration."""

import math
from collections.abc import Iterable, Mapping
from typing import Annotated

from msgspec import Meta

from myopad.decoders.base import Cue, Scheme, Shape
from myopad.errors import UserError, suggest
from myopad.outputs.controls import CONTROLS, Motion, name_of
from myopad.profiles.mistakes import quoted
from myopad.profiles.targets import STICKS, Target, controls_named, target_of
from myopad.profiles.words import control_name
from myopad.samples import Sense

# Each stick and d-pad as a whole, each button and trigger, and the keys of a switch box.
WORKABLE = (
    *(word for word in STICKS if word.startswith("pad.")),
    *(name for name, motion in CONTROLS.items() if motion in (Motion.BUTTON, Motion.TRIGGER)),
)
STICK_WAYS = (("y", 1), ("y", -1), ("x", -1), ("x", 1))  # in the order of a stick's controls
NOTHING_TO_CALIBRATE = (
    "A controller needs no calibration, and there is no muscle here; choose a profile that has one."
)

Way = tuple[str, int]  # an intent, and its sign


class Control(Scheme, tag="controller", frozen=True, kw_only=True):
    """A button, trigger or stick of another controller."""

    sense = Sense.CONTACT

    control: Annotated[
        str, Meta(max_length=40, description='Which one, such as "pad.a" or "pad.left_stick".')
    ] = "pad.a"
    helper: Annotated[bool, Meta(description="It is on the helper's controller.")] = False
    dead_zone: Annotated[
        float,
        Meta(ge=0, le=0.9, description="A stick or trigger rests within this share of the reach."),
    ] = 0.2
    reach: Annotated[
        float, Meta(ge=0.1, le=1, description="How far the player can push a stick or trigger.")
    ] = 1.0

    def parts(self) -> dict[str, Shape]:
        if self.control in STICKS:
            return {"x": Shape.AXIS, "y": Shape.AXIS}
        return {"": Shape.LEVEL if Target(self.control).graded else Shape.SWITCH}

    def cues(self, name: str) -> list[Cue]:
        return []

    def ways(self, name: str) -> dict[Way, Target]:
        """The control behind each."""
        if self.control not in STICKS:
            return {(name, 1): Target(self.control)}
        pairs = zip(STICK_WAYS, STICKS[self.control], strict=True)
        return {(f"{name}.{axis}", sign): target_of(word) for (axis, sign), word in pairs}

    def read(self, name: str, held: Mapping[str, float]) -> dict[str, float]:
        """Its intents. The dead zone is round, and travel begins at its edge."""
        values = dict.fromkeys(self.intents(name), 0.0)
        for (intent, sign), target in self.ways(name).items():
            pushed = target.sign * held.get(target.name, 0) / self.reach
            values[intent] += sign * min(1.0, max(0.0, pushed))
        if (length := math.hypot(*values.values())) >= 1:
            return values
        if length <= self.dead_zone:
            return dict.fromkeys(values, 0.0)
        scale = (length - self.dead_zone) / (1 - self.dead_zone) / length
        return {intent: value * scale for intent, value in values.items()}

    @property
    def movement(self) -> str:
        """Its usual name as an input: "a_button" for "pad.a"."""
        is_key = self.control.startswith("key.")
        name = f"{name_of(self.control)} key" if is_key else control_name(self.control)
        words = name.lower().replace("(second pad)", "2").split()
        return "_".join(["helper"] * self.helper + words)


def calibrated(inputs: Mapping[str, Scheme]) -> dict[str, Scheme]:
    """Those that a sensor gives, and so need a calibration."""
    return {name: each for name, each in inputs.items() if not isinstance(each, Control)}


def is_a_helpers(scheme: Scheme) -> bool:
    return isinstance(scheme, Control) and scheme.helper


def workable(words: Iterable[str]) -> list[str]:
    """In their usual order, and with a d-pad's four ways as one."""
    chosen = {word.strip().lower() for word in words}
    for word in sorted(chosen - set(WORKABLE)):
        raise UserError(no_such_control(word))
    for whole, ways in STICKS.items():
        if whole in WORKABLE and (whole in chosen or chosen.issuperset(ways)):
            chosen = chosen.difference(ways) | {whole}
    return [word for word in WORKABLE if word in chosen]


def no_such_control(word: str) -> str:
    whole = (stick for stick in WORKABLE if word in controls_named(stick) or stick == f"pad.{word}")
    remedy = suggest(next(whole, word), WORKABLE)
    return f"A controller has no button, trigger or stick {quoted(word)}; {remedy}"

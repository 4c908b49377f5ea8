"""A button, trigger or stick of another controller, as a movement. It needs no calibration."""

from typing import Annotated

from msgspec import Meta

from myopad.decoders.base import Cue, Scheme, Shape
from myopad.outputs.controls import CONTROLS, Motion, name_of
from myopad.profiles.targets import STICKS, Target, target_of
from myopad.profiles.words import control_name
from myopad.samples import Sense

# Each stick and d-pad as a whole, each button and trigger, and the keys of a switch box.
WORKABLE = (
    *(word for word in STICKS if word.startswith("pad.")),
    *(name for name, motion in CONTROLS.items() if motion in (Motion.BUTTON, Motion.TRIGGER)),
)
STICK_WAYS = (("y", 1), ("y", -1), ("x", -1), ("x", 1))  # in the order of a stick's controls


class Control(Scheme, tag="controller", frozen=True, kw_only=True):
    """A button, trigger or stick of another controller."""

    sense = Sense.CONTACT

    control: Annotated[
        str, Meta(max_length=40, description='Which one, such as "pad.a" or "pad.left_stick".')
    ] = "pad.a"
    helper: Annotated[bool, Meta(description="It is on the helper's controller.")] = False
    dead_zone: Annotated[
        float, Meta(ge=0, le=0.9, description="A stick or trigger rests within this much.")
    ] = 0.2

    def parts(self) -> dict[str, Shape]:
        if self.control in STICKS:
            return {"x": Shape.AXIS, "y": Shape.AXIS}
        return {"": Shape.LEVEL if Target(self.control).graded else Shape.SWITCH}

    def cues(self, name: str) -> list[Cue]:
        return []

    def ways(self, name: str) -> dict[tuple[str, int], Target]:
        """The control behind each intent and sign."""
        if self.control not in STICKS:
            return {(name, 1): Target(self.control)}
        pairs = zip(STICK_WAYS, STICKS[self.control], strict=True)
        return {(f"{name}.{axis}", sign): target_of(word) for (axis, sign), word in pairs}

    @property
    def movement(self) -> str:
        """Its usual name as an input: "a_button" for "pad.a"."""
        is_key = self.control.startswith("key.")
        name = f"{name_of(self.control)} key" if is_key else control_name(self.control)
        words = name.lower().replace("(second pad)", "2").split()
        return "_".join(["helper"] * self.helper + words)

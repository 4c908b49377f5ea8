"""From a device's events to the controls that changed."""

from collections.abc import Mapping

from myopad.controllers.linux.layouts import Layout
from myopad.controllers.linux.node import Source
from myopad.system.linux_input import EV_ABS, EV_KEY

RESTING = 0.25  # a stick or trigger nearer to rest than this is inside a game's dead zone


class Decoder:
    """An axis reads 0 until the device first reports it, and for many 0 is hard left or up. So an
    axis counts only once it has read something else, and the layout waits for the first that does.
    """

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._wires = layout({})
        self._settled = False
        self._readings: dict[Source, int] = {}
        self._held: dict[str, float] = {}

    @property
    def at_rest(self) -> bool:
        pressed = any(kind == EV_KEY for kind, _ in self._readings)
        return not pressed and all(abs(value) < RESTING for value in self._held.values())

    def note(self, kind: int, code: int, value: int) -> None:
        if kind == EV_KEY and not value:
            self._readings.pop((kind, code), None)
        elif kind in (EV_KEY, EV_ABS):
            self._readings[kind, code] = value

    def replace(self, state: Mapping[Source, int]) -> None:
        heard = self._readings
        self._readings = {each: value for each, value in state.items() if value or each in heard}

    def changes(self) -> dict[str, float]:
        """Since the last call."""
        if not self._settled and any(kind == EV_ABS for kind, _ in self._readings):
            self._wires, self._settled = self._layout(self._readings), True
        sums: dict[str, float] = {}
        for source, control, value in self._wires:
            if source in self._readings:
                sums[control] = sums.get(control, 0.0) + value(self._readings[source])
        before = self._held
        self._held = {control: max(-1.0, min(1.0, sum_)) for control, sum_ in sums.items() if sum_}
        now = dict.fromkeys(before, 0.0) | self._held
        return {control: value for control, value in now.items() if value != before.get(control)}

"""From intents to the controls wanted now: gates, chords, gestures, then each binding."""

from collections.abc import Callable, Collection, Mapping

from myopad.bindings.actions import Alternate
from myopad.bindings.binding import Binding
from myopad.bindings.chords import Chords, Keys
from myopad.bindings.notices import Chime, Recentre, SwitchProfile
from myopad.bindings.pad_as_keys import pad_as_keys
from myopad.bindings.scanner import Scanner, Speeds
from myopad.bindings.scanning import Item, Scan
from myopad.bindings.schedule import NEVER
from myopad.bindings.shaping import Gate, round_off
from myopad.outputs.controls import CONTROLS, Motion
from myopad.profiles.schema import Profile
from myopad.profiles.sources import Gesture
from myopad.profiles.targets import FLIP, LAYER, LIFT, PROFILE, RECENTRE, Target
from myopad.profiles.wiring import wires_of


class Mapper:
    def __init__(self, profile: Profile, speed: Callable[[], Speeds]) -> None:
        self.notices: list[Chime | Recentre | SwitchProfile] = []  # the engine takes these
        self.scanning: str | None = None
        self._on_keys, self._round = profile.pad_as_keys, profile.round_sticks
        self._bindings = [Binding(wire, profile, speed) for wire in wires_of(profile)]
        self._gates = {gate for binding in self._bindings for gate in binding.keys}
        self._chords = Chords(profile.timing.chord_ms / 1000)
        self._down: set[Gate] = set()
        self._switched: dict[str, float] = {}
        self._acting: list[str] = []  # layers, flips and the like, oldest first
        self._wanted: dict[str, float] = {}
        self._intents: dict[str, float] = {}
        self.due = -NEVER
        self._open_layers([])

    @property
    def layer(self) -> str | None:
        return self._layers[-1] if self._layers else None

    @property
    def scanner(self) -> Scanner[Item] | None:
        scans = (each.scanner for each in self._live if isinstance(each, Scan))
        return next((scanner for scanner in scans if scanner.pages), None)

    @property
    def latched(self) -> list[Target]:
        """The controls that stay held with no effort."""
        targets = (each for binding in self._bindings for each in binding.action.latched)
        return list(dict.fromkeys(each for each in targets if each.name in CONTROLS))

    @property
    def upcoming(self) -> list[Target]:
        """What the next effort will hold, where efforts take turns."""
        return [t for each in self._live if isinstance(each, Alternate) for t in each.upcoming]

    def step(self, t: float, intents: Mapping[str, float]) -> Mapping[str, float]:
        """Absent controls are neutral; relative ones are in units a second."""
        if t < self.due and intents == self._intents:
            return self._wanted
        self._intents = dict(intents)
        down = {gate for gate in self._gates if gate.is_on(intents, gate in self._down)}
        if t >= self.due or down != self._down:
            self._down = down
            self._switch(t)
        self._wanted = self._mix(intents)
        return self._wanted

    def release(self, inputs: Collection[str], keep_layer: bool) -> None:
        """Drop all that these inputs hold or have scheduled, firing nothing."""
        gates = {g for g in self._gates if g.source.input in inputs or not g.source.input}
        self._down -= gates
        self._chords.drop(gates)
        for binding in self._bindings:
            if binding.keys & gates:
                binding.reset(keep_layer)
        self._gather()
        self.notices.clear()
        self.due = -NEVER

    def _switch(self, t: float) -> None:
        on = self._chords.step(t, self._down, self._bound)
        for binding in self._bindings:
            was_off, group = not binding.action.latched, binding.bind.group
            binding.step(t, binding.keys in on, self._bound.get(binding.keys, ()))
            for other in self._bindings if group and was_off and binding.action.latched else ():
                if other is not binding and other.bind.group == group:
                    other.action.reset()
        self._gather()
        self.due = min([self._chords.due, *(binding.due for binding in self._bindings)])

    def _gather(self) -> None:
        """Sum what the bindings hold, and carry out what is not a control."""
        held: dict[str, float] = {}
        for binding in self._bindings:
            for name, amount in binding.switched():
                held[name] = held.get(name, 0) + amount
        self._switched = {name: amount for name, amount in held.items() if name in CONTROLS}
        begun = [name for name in held if name not in CONTROLS and name not in self._acting]
        self._acting = [name for name in self._acting if name in held] + begun
        for name in begun:
            if name.startswith(PROFILE):
                self.notices.append(SwitchProfile(name.removeprefix(PROFILE)))
            elif name.startswith(RECENTRE):
                self.notices.append(Recentre(name.removeprefix(RECENTRE)))
        layers = [name.removeprefix(LAYER) for name in self._acting if name.startswith(LAYER)]
        if layers[-1:] != self._layers[-1:]:
            self.notices.append(Chime.LAYER)
        if layers != self._layers:
            self._open_layers(layers)
        label = scanner.item.label if (scanner := self.scanner) else None
        if label != self.scanning:
            self.scanning = label
            self.notices.append(Chime.SCAN)

    def _open_layers(self, layers: list[str]) -> None:
        """For each effort, the newest open layer that binds it is the one in force."""
        self._layers = layers
        height = {layer: n for n, layer in enumerate(["", *layers])}
        offered = [b for b in self._bindings if b.bind.layer in height]
        offered.sort(key=lambda binding: height[binding.bind.layer])
        top = {binding.wire.effort: binding.bind.layer for binding in offered}
        self._bound: dict[Keys, set[Gesture | None]] = {}
        in_force = [b for b in offered if top[b.wire.effort] == b.bind.layer]
        self.in_use = {way for each in in_force if not each.only_passes for way in each.ways}
        for binding in self._bindings:
            binding.live = binding in in_force and binding.ways <= self.in_use
            if binding.live:
                self._bound.setdefault(binding.keys, set()).add(binding.wire.gesture)
        self._live = [binding.action for binding in self._bindings if binding.live]

    def _mix(self, intents: Mapping[str, float]) -> dict[str, float]:
        total = dict(self._switched)
        for binding in self._bindings:
            for name, amount in binding.proportional(intents):
                total[name] = total.get(name, 0) + amount
        wanted = {}
        for name, amount in total.items():
            if CONTROLS[name] is not Motion.RELATIVE:
                amount = min(max(amount, -1), 1)
            if amount and LIFT + name not in self._acting:
                wanted[name] = -amount if FLIP + name in self._acting else amount
        if self._round:
            round_off(wanted)
        return pad_as_keys(wanted, self._wanted) if self._on_keys else wanted

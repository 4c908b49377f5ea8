"""From intents to the controls wanted now: gates, chords, gestures, then each binding."""

from collections.abc import Callable, Collection, Mapping

from myopad.bindings.actions import Alternate
from myopad.bindings.binding import Binding
from myopad.bindings.chords import Chords, Keys
from myopad.bindings.gestures import Gestures
from myopad.bindings.notices import Chime, Recentre, SwitchProfile
from myopad.bindings.pad_as_keys import pad_as_keys
from myopad.bindings.scanner import Scanner, ScanSpeed
from myopad.bindings.scanning import Item, Scan
from myopad.bindings.schedule import NEVER
from myopad.bindings.shaping import Gate, round_off
from myopad.outputs.controls import CONTROLS, Motion
from myopad.profiles.schema import Profile
from myopad.profiles.sources import ANY, Gesture, Source
from myopad.profiles.targets import FLIP, LAYER, LIFT, PROFILE, RECENTRE, Target
from myopad.profiles.wiring import Wire, wires_of


class Mapper:
    def __init__(self, profile: Profile, speed: Callable[[], ScanSpeed]) -> None:
        self.notices: list[Chime | Recentre | SwitchProfile] = []  # the engine takes these
        self.layer: str | None = None
        self.scanning: str | None = None
        self._on_keys, self._round = profile.pad_as_keys, profile.round_sticks
        self._gates: dict[tuple[Source, float, bool], Gate] = {}
        self._bindings = [Binding(w, self._keys(w), profile, speed) for w in wires_of(profile)]
        self._chords = Chords(profile.timing.chord_ms / 1000)
        self._gestures = {
            b.keys: Gestures(profile.timing) for b in self._bindings if b.wire.gesture
        }
        self._timed: list[Chords | Gestures | Binding] = [
            self._chords,
            *self._gestures.values(),
            *self._bindings,
        ]
        self._down: set[Gate] = set()
        self._switched: dict[str, float] = {}
        self._acting: list[str] = []  # layers, flips and the like, oldest first
        self._wanted: dict[str, float] = {}
        self._intents: dict[str, float] = {}
        self.due = -NEVER
        self._open_layers([])

    @property
    def scanner(self) -> Scanner[Item] | None:
        return next((scan.scanner for scan in self._scans if scan.scanner.pages), None)

    @property
    def latched(self) -> list[Target]:
        """The controls that stay held with no effort."""
        targets = (each for binding in self._bindings for each in binding.action.latched)
        return list(dict.fromkeys(each for each in targets if each.name in CONTROLS))

    @property
    def upcoming(self) -> list[Target]:
        """What the next effort will hold, where efforts take turns."""
        actions = (binding.action for binding in self._bindings if binding.live)
        return [t for each in actions if isinstance(each, Alternate) for t in each.upcoming]

    def step(self, t: float, intents: Mapping[str, float]) -> Mapping[str, float]:
        """Absent controls are neutral; relative ones are in units a second."""
        if t < self.due and intents == self._intents:
            return self._wanted
        self._intents = dict(intents)
        down = {gate for gate in self._gates.values() if gate.step(intents)}
        if t >= self.due or down != self._down:
            self._down = down
            self._switch(t)
        self._wanted = self._mix(intents)
        return self._wanted

    def release(self, inputs: Collection[str], keep_layer: bool) -> None:
        """Drop all that these inputs hold or have scheduled, firing nothing."""
        gates = {g for g in self._gates.values() if g.source.input in inputs or g.source is ANY}
        for gate in gates:
            gate.on = False
        self._chords.drop(gates)
        for keys, gestures in self._gestures.items():
            if keys & gates:
                gestures.reset()
        for binding in self._bindings:
            if binding.keys & gates:
                binding.reset(keep_layer)
        told = len(self.notices)
        self._gather()
        del self.notices[told:]
        self.due = -NEVER

    def _keys(self, wire: Wire) -> Keys:
        bind = wire.bind
        kinds = [
            (s, bind.threshold, bind.diagonals) if s.graded else (s, 0.5, True)
            for s in wire.sources
        ]
        return frozenset(self._gates.setdefault(kind, Gate(*kind)) for kind in kinds)

    def _switch(self, t: float) -> None:
        on = self._chords.step(t, self._down, self._bound)
        made = {
            keys: gestures.step(t, keys in on, self._bound.get(keys, ()))
            for keys, gestures in self._gestures.items()
        }
        for binding in self._bindings:
            gesture = binding.wire.gesture
            binding.step(t, made[binding.keys] is gesture if gesture else binding.keys in on)
        self._gather()
        self.due = min(each.due for each in self._timed)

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
        for binding in self._bindings:
            binding.live = top.get(binding.wire.effort) == binding.bind.layer
            if binding.live:
                self._bound.setdefault(binding.keys, set()).add(binding.wire.gesture)
        live = [binding for binding in self._bindings if binding.live]
        self._following = [binding for binding in live if binding.follows]
        self._scans = [binding.action for binding in live if isinstance(binding.action, Scan)]
        if (layer := layers[-1] if layers else None) != self.layer:
            self.layer = layer
            self.notices.append(Chime.LAYER)

    def _mix(self, intents: Mapping[str, float]) -> dict[str, float]:
        total = dict(self._switched)
        for binding in self._following:
            for name, amount in binding.proportional(intents):
                total[name] = total.get(name, 0) + amount
        wanted = {}
        for name, amount in total.items():
            if CONTROLS[name] is not Motion.RELATIVE:
                amount = min(max(amount, -1), 1)
            if amount and not (self._acting and LIFT + name in self._acting):
                wanted[name] = -amount if self._acting and FLIP + name in self._acting else amount
        if self._round:
            round_off(wanted)
        return pad_as_keys(wanted, self._wanted) if self._on_keys else wanted

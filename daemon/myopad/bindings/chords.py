"""Tells efforts made together from efforts made alone."""

from collections.abc import Collection, Iterable

from myopad.bindings.schedule import NEVER, after
from myopad.bindings.shaping import Gate

Keys = frozenset[Gate]  # one gate alone, or the gates of a chord


class Chords:
    """A member waits for the others. If they come, it stays silent until it is released."""

    def __init__(self, seconds: float) -> None:
        self.due = NEVER
        self._seconds = seconds
        self._waiting: dict[Gate, float] = {}
        self._spent: set[Gate] = set()
        self._on: set[Keys] = set()

    def step(self, t: float, down: set[Gate], bound: Collection[Keys]) -> set[Keys]:
        """What is on now, given the gates that are down and what the open layers bind."""
        chords = [keys for keys in bound if len(keys) > 1]
        self._on = {keys for keys in self._on if keys <= down}
        brief = set()  # an effort that ended while it was waiting still counts
        for keys in () if down.issuperset(self._waiting) else self._candidates(chords):
            if not keys <= down:
                brief.add(keys)
                self._spend(keys)
        self._spent &= down
        for gate in down.difference(self._waiting, self._spent, *self._on):
            if any(gate in chord for chord in chords):
                self._waiting[gate] = after(t, self._seconds)
            else:
                self._on.add(_alone(gate))
        for keys in self._candidates(chords):
            waited = all(t >= self._waiting.get(gate, t) for gate in keys)
            if keys in bound and (waited or not any(keys < chord for chord in chords)):
                self._on.add(keys)
                self._spend(keys)
        self.due = t if brief else min((d for d in self._waiting.values() if d > t), default=NEVER)
        return self._on | brief

    def drop(self, gates: Collection[Gate]) -> None:
        self._on = {keys for keys in self._on if keys.isdisjoint(gates)}
        self._waiting = {gate: due for gate, due in self._waiting.items() if gate not in gates}
        self._spent.difference_update(gates)

    def _candidates(self, chords: list[Keys]) -> Iterable[Keys]:
        """Largest first, those that are complete and have a member still waiting."""
        for keys in [*sorted(chords, key=len, reverse=True), *map(_alone, self._waiting)]:
            free = self._spent.difference(*self._on).union(self._waiting)
            if keys <= free and not keys.isdisjoint(self._waiting):
                yield keys

    def _spend(self, keys: Keys) -> None:
        self._waiting = {gate: due for gate, due in self._waiting.items() if gate not in keys}
        self._spent |= keys


def _alone(gate: Gate) -> Keys:
    return frozenset([gate])

"""One switch picks from many controls: first a group, then a step within it."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from myopad.bindings.actions import Action
from myopad.bindings.scanner import Page, Scanner, Speeds
from myopad.bindings.schedule import NEVER
from myopad.profiles.schema import Pick, Step
from myopad.profiles.wiring import Targets, targets_of

ROUNDS_AWAKE = 3  # with no pick, before the highlight stops until the next effort
ROUNDS_IN_GROUP = 1
PICK_LABELS = {Pick.LATCH_NEXT: "Hold the next", Pick.LET_GO: "Let go of all"}


class Item(NamedTuple):
    label: str
    step: Step
    inside: list["Item"]  # empty unless it is a group


def menu_of(steps: Sequence[Step]) -> list[Item]:
    menu: dict[str | int, Item] = {}
    for number, step in enumerate(steps):
        item = Item(step.label or PICK_LABELS.get(step.pick) or " + ".join(step.to), step, [])
        if step.group:
            menu.setdefault(step.group, Item(step.group, step, [])).inside.append(item)
        else:
            menu[number] = item
    return list(menu.values())


class Scan(Action):
    def __init__(self, steps: Sequence[Step], speed: Callable[[], Speeds]) -> None:
        super().__init__()
        self.scanner = Scanner[Item](speed, ROUNDS_AWAKE, ROUNDS_IN_GROUP)
        self._top, self._latch_next = Page("", menu_of(steps)), False

    def reset(self, keep_layer: bool = False) -> None:
        super().reset(keep_layer)
        self.scanner.show(0, [])

    def press(self, t: float) -> None:
        self.due = NEVER  # the highlight stands still during an effort
        if not self.scanner.pages:
            self._latch_next = False
            self.scanner.show(t, [self._top])
        elif (item := self.scanner.pick(t)).inside:
            self.scanner.show(t, [self._top, Page(item.label, item.inside)])
        else:
            self._pick(t, item.step, targets_of(item.step.to))

    def release(self, t: float) -> None:
        self.scanner.wait(t)
        self.held, self.due = self.latched, self.scanner.due

    def wake(self, t: float) -> None:
        self.scanner.wake(t)
        self.due = self.scanner.due

    def _pick(self, t: float, step: Step, targets: Targets) -> None:
        latch = step.pick is Pick.LATCH or self._latch_next
        fresh = () if set(targets) <= set(self.latched) else targets
        names = {target.name for target in targets}  # so that left replaces right
        others = tuple(target for target in self.latched if target.name not in names)
        self.latched = () if step.pick is Pick.LET_GO else others + (fresh if latch else ())
        self.held = self.latched + (() if latch else fresh)
        self._latch_next = step.pick is Pick.LATCH_NEXT and not self._latch_next
        if latch or step.pick is not Pick.PRESS:
            self.scanner.show(t, [self._top])

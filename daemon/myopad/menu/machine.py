"""The open menu. One movement picks; the others steer the highlight, or else it scans."""

from collections.abc import Callable, Sequence

from myopad.bindings.patterns.efforts import FRESH, Effort
from myopad.bindings.scanner import FIRST_STAY, Page, Scanner, Speeds
from myopad.decoders.base import Shape
from myopad.errors import UserError, suggest
from myopad.menu.commands import Lock, Picked, Say
from myopad.menu.pages import KEEP_IT, Item, Pages
from myopad.profiles.schema import Profile
from myopad.profiles.words import side_named

ROUNDS = 2  # with no effort, before it goes back to the first page, and then to sleep
STEERED_STAY = 6.0  # stays with no steering before it scans after all: that muscle may have failed
STEERS_AFTER = 0.1  # a direction that is gone sooner was a slip
TAKES_OVER_AFTER = 5.0  # a movement held this long picks from then on, and stops no scan


def _points_back(way: Effort) -> bool:
    """Up or left: of an axis, or as the player named an own movement."""
    if way.shape is Shape.AXIS:
        return (way.sign > 0) == way.intent.endswith(".y")
    return bool(way.band) and side_named(way.input) in ("up", "left")


class QuickMenu:
    def __init__(self, profile: Profile, speed: Callable[[], Speeds]) -> None:
        self.pages, self.scanner = Pages(profile), Scanner[Item](speed, ROUNDS, ROUNDS)
        self.picker: Effort | None = None  # the movement that opened the menu, and so works
        self._steering: Effort | None = None

    def use(self, t: float, profile: Profile) -> None:
        """Pages that were made for another profile are left."""
        if profile != self.pages.profile:
            self.pages.profile = profile
            kept = [page for page in self.scanner.pages if page.title == KEEP_IT]
            self.scanner.show(t, [self.pages.top(), *kept])

    def show(self, t: float, *pages: Page[Item]) -> Say:
        """These pages lead on from the first."""
        self.pages.player = self.picker.player if self.picker else None
        self.scanner.show(t, [self.pages.top(), *pages])
        return Say(f"{self.scanner.pages[-1].title.rstrip('?')}: {self.scanner.item.label}")

    def move(self, t: float, by: int) -> Say:
        self.scanner.move(t, by)
        return Say(self.scanner.item.label)

    def named(self, label: str) -> Item:
        items = {item.label.casefold(): item for item in self.scanner.pages[-1].items}
        if label.casefold() not in items:
            raise UserError(f'The menu has no "{label[:60]}" here; {suggest(label, items)}')
        return items[label.casefold()]

    def pick(self, t: float, item: Item) -> list[Picked]:
        way = [] if item.commands else self.scanner.pages[1:]
        if item.then:
            return [*item.commands, self.show(t, *way, *filter(None, [item.then()]))]
        self.scanner.wait(t)
        return list(item.commands) or [self.show(t, *way[:-1])]

    def hear(self, t: float, working: Sequence[Effort], changed: Sequence[Effort]) -> list[Picked]:
        scanner, ours = self.scanner, self._of_the_player(working)
        down = [each for each in ours if each.down]
        at_work = any(t - each.began < TAKES_OVER_AFTER for each in down)
        stay = STEERED_STAY if len(ours) > 1 else FIRST_STAY
        if at_work or stay != scanner.first_stay:
            scanner.first_stay = stay
            scanner.wait(t)
        if down and not at_work:
            self.picker = down[0]
        begun = [each for each in down if each in changed]
        if begun and all(t - each.ended >= FRESH for each in ours):
            self._steering = begun[0] if begun == down and ours[0] not in begun else None
            if ours[0] in begun:
                return self.pick(t, scanner.pick(t))
        if (way := self._steering) and (not way.down or t - way.began >= STEERS_AFTER):
            self._steering = None
            only_way = way.band and all(map(_points_back, ours[1:]))
            back = _points_back(way) and not only_way
            return [self.move(t, -1 if back else 1)] if way.down else []
        return self._scan(t) if t >= scanner.due else []

    def _scan(self, t: float) -> list[Picked]:
        self.scanner.wake(t)
        if self.scanner.pages:
            return [Say(self.scanner.item.label)]
        self.show(t)
        return [Lock(asleep=True), Say("Paused")]

    def _of_the_player(self, working: Sequence[Effort]) -> list[Effort]:
        """The one that picks, and then those that steer. None steers beside a faint one."""
        ranked = sorted(working, key=lambda e: (e != self.picker, e.faint, e.shape != Shape.SWITCH))
        steering = [e for e in ranked[1:] if e.player == ranked[0].player and not e.faint]
        return ranked[:1] + ([] if ranked and ranked[0].faint else steering)

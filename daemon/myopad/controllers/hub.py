"""Keeps the ticked controllers open, whenever and wherever they are plugged in."""

import logging
import threading
from collections.abc import Callable, Iterable, Mapping
from functools import cache
from time import monotonic

from myopad.controllers import base
from myopad.controllers.base import Found, Kind, Opened
from myopad.controllers.taken import PLUGGED, Taken
from myopad.controllers.ticks import Tick
from myopad.errors import Problem, UserError

log = logging.getLogger(__name__)

LOOK_EVERY, RETRY_AFTER = 0.5, 3.0

Take = Callable[[list[Taken]], None]  # it gives them their time


class Link:
    """One open controller. After its last event, which says that it has gone, there is no other."""

    def __init__(self, found: Found, tick: Tick, pad: str, label: str, take: Take) -> None:
        self.found, self.pad, self.label = found, pad, label
        self.held: dict[str, float] = {}
        self.hiding, self.alive = False, True
        self._helper, self._take, self._lock = tick.helper, take, threading.Lock()
        self._announced = False
        self.device: Opened = base.system().open(found, self._changed, self._lost)
        self._changed({})

    def close(self) -> None:
        self._lost()
        self.device.close()

    def _changed(self, changes: Mapping[str, float]) -> None:
        with self._lock:
            if self.alive:
                self.held = {c: value for c, value in {**self.held, **changes}.items() if value}
                self._send(changes if self._announced else {PLUGGED: 1, **changes})
                self._announced = True

    def _lost(self) -> None:
        with self._lock:
            if self.alive:
                self.alive, self.held = False, {}
                self._send({PLUGGED: 0})

    def _send(self, changes: Mapping[str, float]) -> None:
        moved = ((control.replace("pad.", f"{self.pad}.", 1), v) for control, v in changes.items())
        if events := [Taken(0, control, v, self.label, self._helper) for control, v in moved]:
            self._take(events)


class Hub:
    """`links` and `problems` are replaced whole, so any thread may read them with no lock."""

    def __init__(self, take: Take, may_hide: Callable[[Kind], bool]) -> None:
        self.links: dict[Tick, Link] = {}
        self.problems: dict[Tick, Problem] = {}  # of those that are plugged in
        self.wanted: Mapping[Tick, str] = {}  # and the pad of ours that each passes through to
        self._take, self._may_hide = take, may_hide
        self._changed = threading.Condition()
        self._looking, self._retry_at = False, 0.0

    def use(self, wanted: Mapping[Tick, str]) -> None:
        with self._changed:
            self.wanted, self._retry_at = wanted, 0.0
            self._look()
            if wanted and not self._looking:
                self._looking = True
                threading.Thread(target=self._keep_looking, name="controllers", daemon=True).start()

    def rumble(self, pad: str, strong: float, weak: float) -> None:
        for link in self.links.values():
            if link.pad == pad:
                link.device.rumble(strong, weak)

    def _keep_looking(self) -> None:
        with self._changed:
            while not self._changed.wait_for(lambda: not self.wanted, LOOK_EVERY):
                self._look()
            self._looking = False

    def _look(self) -> None:
        for tick, link in self.links.items():
            if not link.alive or self.wanted.get(tick) != link.pad:
                self.links = {each: kept for each, kept in self.links.items() if each != tick}
                link.close()
        failed = self.problems if monotonic() < self._retry_at else {}
        problems = {tick: problem for tick, problem in failed.items() if tick in self.wanted}
        find = cache(lambda: base.system().find())  # once, however many are unplugged
        for tick in (each for each in self.wanted if each not in failed):
            try:
                self._attend(tick, find)
            except Exception as error:
                problems[tick], self._retry_at = _problem(tick, error), monotonic() + RETRY_AFTER
        for problem in set(problems.values()) - set(self.problems.values()):
            log.warning("%s", problem)
        self.problems = problems

    def _attend(self, tick: Tick, find: Callable[[], list[Found]]) -> None:
        """It is hidden only while a device of ours stands in for it."""
        if tick not in self.links and (found := self.matched(find()).get(tick)):
            self._open(tick, found)
        if (link := self.links.get(tick)) and link.hiding != self._may_hide(link.found.kind):
            link.device.hide(not link.hiding)
            link.hiding = not link.hiding

    def matched(self, found: Iterable[Found]) -> dict[Tick, Found]:
        return matched(self.wanted, found, {t: link.found for t, link in self.links.items()})

    def _open(self, tick: Tick, found: Found) -> None:
        label = f"{list(self.wanted).index(tick) + 1} {tick.name}"
        while any(label == link.label for link in self.links.values()):
            label += "+"
        self.links = self.links | {tick: Link(found, tick, self.wanted[tick], label, self._take)}
        log.info("Reading %s.", tick.name)


def matched(
    ticks: Iterable[Tick], found: Iterable[Found], open_now: Mapping[Tick, Found]
) -> dict[Tick, Found]:
    """Of two of one model, each tick takes the one in its own socket; else, one that is spare."""
    pairs, found = dict(open_now), list(found)
    for anywhere in (False, True):
        for tick in (each for each in ticks if each not in pairs):
            taken = {each.path for each in pairs.values()}
            alike = (f for f in found if f.identity == tick.identity and f.path not in taken)
            if one := next((f for f in alike if anywhere or f.place == tick.place), None):
                pairs[tick] = one
    return pairs


def _problem(tick: Tick, error: Exception) -> Problem:
    if isinstance(error, UserError):
        return error.problem
    return Problem(f"{tick.name} could not be read ({error!r})", "unplug it, and plug it in again.")

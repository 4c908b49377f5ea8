"""What the overlay has to say about a glance, as rows. With nothing to say there are none."""

import math
from collections.abc import Iterator
from typing import Literal, NamedTuple

from myopad.profiles.words import movement_name
from myopad.service.control import messages as m
from myopad.service.control.messages import Card
from myopad_configurator.problem_words import for_carer

Tone = Literal["plain", "faint", "heading", "title", "paused", "fault", "chosen"]

ITEMS_SHOWN, CARD_ROWS = 9, 8
STIRRING = 0.1  # of the calibrated effort
EFFORT_STAYS, CARD_STAYS = 2.0, 8.0
IN_FULL_FOR, BADGE_FOR = 30.0, 600.0  # a fault or a pause, once the player has gone still


class Row(NamedTuple):
    text: str
    tone: Tone = "plain"
    bar: float | None = None  # from 0 to 1
    mark: float | None = None  # a threshold on the bar
    aside: str = ""  # at the right


class Rows:
    def __init__(self) -> None:
        self.card: Card | None = None
        self._stirred = self._changed = self._profile_since = -math.inf
        self._gist: object = None
        self._profile: str | None = None

    def of(self, glance: m.Glance | None, now: float) -> list[Row]:
        self._notice_changes(glance, now)
        quiet = now - max(self._stirred, self._changed)
        if glance is None:
            stopped = self._profile and quiet < IN_FULL_FOR
            return [Row("myopad has stopped", "fault")] if stopped else []
        if glance.cue:
            step = glance.cue.step
            left = glance.cue.step_left / step.seconds
            return [Row("Refreshing", "faint"), Row(step.prompt, "heading", left), *_meters(glance)]
        if glance.state == "calibrating" or quiet > BADGE_FOR:
            return []
        if glance.menu and not glance.menu.asleep:
            return [*_menu(glance.menu), *_notes(glance), *self._card(), *_meters(glance)]
        rows = [*_state(glance, quiet < IN_FULL_FOR), *_notes(glance), *_play(glance)]
        if now - self._profile_since < CARD_STAYS and self.card:
            rows += [Row(self.card.title or glance.profile, "heading"), *self._card()]
        if now - self._stirred < EFFORT_STAYS and (rows or glance.options.show_efforts):
            rows += _meters(glance)
            if glance.shielded and not glance.in_window:
                rows.append(Row("No keys are sent while myopad's window is in front.", "faint"))
        return rows

    def _notice_changes(self, glance: m.Glance | None, now: float) -> None:
        gist = glance and (glance.state, glance.problems, glance.menu, glance.trial is None)
        if gist != self._gist:
            self._gist, self._changed = gist, now
        if glance and any(meter.level > STIRRING for meter in glance.meters.values()):
            self._stirred = now
        if glance and glance.profile != self._profile:
            self._profile_since = now if self._profile else -math.inf
            self._profile = glance.profile

    def _card(self) -> list[Row]:
        rows = [row for row in self.card.rows if row.when and not row.layer] if self.card else []
        return [Row(row.do, "faint", aside=row.get) for row in rows[:CARD_ROWS]]


def _menu(menu: m.MenuView) -> Iterator[Row]:
    yield Row(menu.title, "title")
    first = max(0, min(menu.at - ITEMS_SHOWN // 2, len(menu.items) - ITEMS_SHOWN))
    for number in range(first, min(first + ITEMS_SHOWN, len(menu.items))):
        yield Row(menu.items[number], "chosen" if number == menu.at else "plain")


def _state(glance: m.Glance, in_full: bool) -> Iterator[Row]:
    if glance.in_window:
        yield Row("Hold an effort to get the menu.", "faint")
    elif glance.state == "paused":
        yield Row("Paused", "paused")
        if in_full:
            yield Row("Hold, tap and hold to get the menu.", "faint")
    if glance.problems:
        yield Row("Needs attention", "fault")
        yield from (Row(for_carer(problem)) for problem in glance.problems[:2] if in_full)


def _notes(glance: m.Glance) -> Iterator[Row]:
    if glance.menu and not glance.menu.asleep:
        yield from (Row(for_carer(problem), "faint") for problem in glance.problems[:1])
    if glance.news:
        yield Row(for_carer(glance.news), "faint" if glance.menu else "plain")
    if trial := glance.trial:
        if not glance.menu:
            yield Row(trial.advice)
        yield Row(f"It is undone in {math.ceil(trial.seconds_left)} s.", "faint")


def _play(glance: m.Glance) -> Iterator[Row]:
    if glance.layer:
        yield Row("Controls", "faint", aside=movement_name(glance.layer))
    if glance.latched:
        yield Row("Held", "faint", aside=", ".join(glance.latched))
    if glance.upcoming:
        yield Row("Next", "faint", aside=", ".join(glance.upcoming))
    if scan := glance.scan:
        yield Row(scan.title or "Choose a group", "faint")
        yield Row(scan.items[scan.at], "chosen")
        yield Row("Next", "faint", aside=scan.items[(scan.at + 1) % len(scan.items)])
    if gesture := glance.gesture:
        yield Row(f"Menu: {gesture.advice.lower()}", "plain", gesture.share)


def _meters(glance: m.Glance) -> list[Row]:
    return [
        Row(movement_name(name), "faint", meter.level, meter.thresholds.get("press"))
        for name, meter in glance.meters.items()
    ]

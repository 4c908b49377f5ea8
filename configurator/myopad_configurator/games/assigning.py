"""Choosing between movements, where more than one could do a job in a profile."""

import re
from collections.abc import Callable
from functools import partial

from msgspec.structs import replace
from PySide6.QtWidgets import QWidget

from myopad.api.tray.profiles import SECOND
from myopad.profiles.words import movement_name
from myopad.service.control import messages as m
from myopad.service.control.messages import Assignment
from myopad.service.control.messages import Card as ProfileCard
from myopad_configurator.link import Link
from myopad_configurator.widgets.basics import Card, Fold, Row, button, field
from myopad_configurator.widgets.sheet import Dialog

NAMED_JOBS, MANY_QUESTIONS = 3, 3
SWAP = "Swap which movement does what"

Assignments = dict[str, Assignment]


def can_fill(entry: m.ProfileEntry) -> bool:
    """Whether the player has the movements for it, perhaps after choosing among them."""
    filling = entry.movements.items()
    movements = {(n.endswith(SECOND), able) for n, each in filling for able in each.candidates}
    enough = len(movements) >= len(entry.needs)
    return not entry.problem and enough and all(e.candidates for e in entry.movements.values())


def as_played(name: str, movement: str | None) -> str:
    """What an input is called once it is filled. The second player's "arm_2" keeps its name."""
    return name if movement in (None, name.removesuffix(SECOND)) else str(movement)


def use_profile(
    parent: QWidget, link: Link, entry: m.ProfileEntry, then: Callable[[], object]
) -> None:
    """Asks first which movement does what, if that is still open."""

    def use() -> None:
        link.use_profile(entry.name, lambda _: then())

    def decide(now: Assignments) -> None:
        if (entry.missing or not _settled(now)) and can_fill(replace(entry, movements=now)):
            _ask_which(parent, link, entry, use)
        else:
            use()

    if link.second:
        use()
    else:
        link.ask(m.GetAssignments(entry.name), decide)  # the entry may be out of date


def _settled(assignments: Assignments) -> bool:
    return all(each.movement for each in assignments.values())


def _ask_which(
    parent: QWidget, link: Link, entry: m.ProfileEntry, then: Callable[[], object]
) -> None:
    def chosen(assignments: Assignments) -> None:
        if _settled(assignments):
            dialog.accept()
            then()

    dialog = Dialog(parent, entry.title)
    dialog.sheet.body.add(assigning := Assigning(link, chosen))
    dialog.sheet.offer(button("Cancel", dialog.reject))
    assigning.load(entry.name, dialog.open)


class Assigning(Card):
    def __init__(self, link: Link, chosen: Callable[[Assignments], object]) -> None:
        super().__init__()
        self._link, self._chosen, self._unfolded = link, chosen, False
        self.hide()

    def load(self, profile: str, then: Callable[[], object] = str) -> None:
        def show(assignments: Assignments, card: ProfileCard) -> None:
            open_to = {
                name: each
                for name, each in assignments.items()
                if each.candidates != [each.movement] and each.candidates
            }
            questions = [self._question(profile, *pair, card) for pair in open_to.items()]
            if len(questions) >= MANY_QUESTIONS and _settled(assignments):
                remember = partial(setattr, self, "_unfolded")
                questions = [Fold(SWAP, *questions, is_open=self._unfolded, toggled=remember)]
            self.fill(*questions)
            self.setVisible(bool(open_to))
            then()

        def ask_card(assignments: Assignments) -> None:
            self._link.ask(m.GetCard(profile), partial(show, assignments), refused=str)

        self._link.ask(m.GetAssignments(profile), ask_card, refused=str)

    def _question(self, profile: str, name: str, now: Assignment, card: ProfileCard) -> QWidget:
        mine = [
            r.get
            for r in card.rows
            if any(w.split(".")[0] == as_played(name, now.movement) for w in r.when)
        ]
        jobs = ", ".join(re.split(r"[:,(]", job)[0].strip() for job in mine[:NAMED_JOBS]) + (
            "…" if len(mine) > NAMED_JOBS else ""
        )
        buttons = []
        for movement in now.candidates:
            said = movement_name(movement)
            choose = partial(self._choose, profile, name, movement)
            buttons.append(button(said, choose, name=f"{said} for {jobs}"))
            buttons[-1].setCheckable(True)
            buttons[-1].setChecked(movement == now.movement)
        return field(f"Which movement is for {jobs}?", Row(*buttons))

    def _choose(self, profile: str, name: str, movement: str) -> None:
        def kept(assignments: Assignments) -> None:
            self.load(profile, lambda: self._chosen(assignments))

        self._link.ask(m.Assign(profile, {name: movement}), kept)

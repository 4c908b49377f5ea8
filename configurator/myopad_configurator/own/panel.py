"""The player's own movements: adding, redoing, renaming and dropping one, each with an undo."""

from collections.abc import Callable
from datetime import date, datetime
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from myopad.api.tray.profiles import name_for
from myopad.service.control import messages as m
from myopad_configurator.link import Link
from myopad_configurator.movements import OWN, Calibrate
from myopad_configurator.own.cards import MovementCard
from myopad_configurator.own.questions import ignore_question, name_question
from myopad_configurator.own.trying import Trying
from myopad_configurator.own.words import SHOW_ME, cues_for, title_of, worded
from myopad_configurator.widgets.basics import Card, Column, Row, button, label
from myopad_configurator.widgets.tiles import Grid
from myopad_configurator.widgets.verdict import VERDICTS

Job = Callable[[], object]
HOW_MANY = "One movement is enough to play. Two can steer left and right, and four make a stick."
MAY_HAVE_MOVED = (
    "The other movements were shown on an earlier day, and the electrodes may sit differently "
    "now. A refresh takes one short try of each, and then this goes on by itself."
)


class OwnPanel(Column):
    changed = Signal()  # the list of movements has
    spoke = Signal()  # there is news at its top

    def __init__(self, link: Link, calibrate: Calibrate, lasting: bool = False) -> None:
        """`lasting` keeps the meters live for as long as it shows."""
        self._link, self._calibrate = link, calibrate
        self.known: dict[str, m.OwnMovement] = {}
        self._problems: dict[str, str] = {}
        self._cards: list[MovementCard] = []
        self._unrefreshed_on: date | None = None  # the day on which a refresh was turned down
        self._on_trial = False
        self.news, self._trying, self._grid = Card(), Trying(link, lasting), Grid(ems=15.8)
        self._trying.add(self._grid, label(HOW_MANY, "faint"))
        super().__init__(self.news, self._trying)
        self.forget()
        link.player_changed.connect(self.forget)
        link.status_came.connect(self._on_status)
        link.view_came.connect(self._on_view)

    @property
    def playable(self) -> list[str]:
        return [name for name, each in self.known.items() if not each.ignored]

    def forget(self) -> None:
        self._unrefreshed_on, self._problems = None, {}
        self.news.hide()
        self._list({})

    def load(self, then: Job = str) -> None:
        def take(known: dict[str, m.OwnMovement]) -> None:
            self._list(known)
            then()

        self._link.ask(m.GetOwnMovements(), take)

    def calibrated(self, outcome: m.Outcome) -> None:
        """Of a calibration that began elsewhere."""
        self._problems = outcome.refusals
        self.news.hide()
        self.load()

    def ways_on(self, main: bool) -> list[QWidget]:
        if not self.playable:
            return [button(SHOW_ME, self.add_one, main, icon="sparkles")]
        return [
            button("Another movement", self.add_one, main, icon="plus"),
            button("One to ignore", self._ask_what_to_ignore, icon="ban"),
        ]

    def add_one(self, words: str = "", ignored: bool = False) -> None:
        taken = {*self.known, *(each.cue for each in self.known.values())}
        self._learn(name_for(words, taken, ignored))

    def _ask_what_to_ignore(self) -> None:
        self._tell(*ignore_question(partial(self.add_one, ignored=True)), self._or_cancel())

    def _learn(self, name: str) -> None:
        def go_straight_on() -> None:
            self._unrefreshed_on = date.today()
            self._learn(name)

        others = [self.known[each] for each in self.playable if each != name]
        if self._unrefreshed_on != date.today() and any(map(_is_old, others)):
            refresh = button("Refresh first", partial(self._refresh, name), True, icon="refresh-cw")
            skip = button("Go on without it", go_straight_on)
            heading = label("Refresh first?", "heading")
            self._tell(heading, label(MAY_HAVE_MOVED), self._or_cancel(refresh, skip))
        else:
            self._show(name)

    def _refresh(self, before: str) -> None:
        def ended(outcome: m.Outcome) -> None:
            self.calibrated(outcome)
            if outcome.qualities.keys() >= set(self.playable):
                self._show(before)

        self._calibrate(m.Calibrate(dict.fromkeys(self.playable, OWN), refresh=True), then=ended)

    def _show(self, name: str) -> None:
        def ended(outcome: m.Outcome) -> None:
            self._problems = {}
            self.news.hide()
            if name in outcome.qualities:
                self._after_a_change(partial(self._learned, name, is_new))
            elif name in outcome.refusals:
                self._refused(name, outcome.refusals[name])

        is_new = name not in self.known
        self._calibrate(m.Calibrate({name: OWN}), cues_for(name, self.known), ended)

    def _refused(self, name: str, why: str) -> None:
        kept = f"{title_of(name)} stays as it was." if name in self.known else "Nothing is lost."
        self._tell(
            label("That one did not work", "title"),
            label(worded(why, [name, *self.known]), "poor"),
            label(kept, "faint"),
            self._or_cancel(button("Try again", partial(self._show, name), True), leave="Leave it"),
        )

    def _learned(self, name: str, is_new: bool, restore: Job) -> None:
        if not (movement := self.known.get(name)):
            return
        quality, title = movement.quality, title_of(name)
        summary = worded(quality.summary, self.known)
        if quality.verdict == "good" and movement.ignored:
            summary = "It will press nothing."
        elif quality.verdict == "good" and len(self.known) == 1:
            summary = "It is told from rest."
        redo = button("Show it again", partial(self._show, name), icon="refresh-cw")
        undo = button(
            "Forget it" if is_new else "Go back to the earlier one",
            partial(self._undo, m.DropMovement(name)) if is_new else restore,
            icon="undo-2",
        )
        nameless = name == movement.cue and not movement.ignored
        self._tell(
            label(f"{title} is learned", "title"),
            label(f"{VERDICTS[quality.verdict]}. {summary}", quality.verdict),
            *(label(worded(line, self.known)) for line in quality.advice),
            *(self._name_question(name) if nameless else ()),
            Row(redo, undo),
        )
        if self._trying.by_hand:
            self._trying.begin()

    def _name_question(self, name: str) -> list[QWidget]:
        taken = [*map(title_of, self.known)]
        return name_question(taken, self.known[name].ignored, partial(self._rename, name))

    def _ask_for_a_name(self, name: str) -> None:
        heading = label(f"Rename {title_of(name)}", "heading")
        self._tell(heading, *self._name_question(name), self._or_cancel())

    def _rename(self, name: str, words: str) -> None:
        def renamed() -> None:
            back = partial(self._undo, m.RenameMovement(to, name))
            self._tell(label(f"{title_of(name)} is now called {title_of(to)}."), _undo_row(back))

        if name in self.known:
            to = name_for(words, self.known.keys() - {name}, self.known[name].ignored)
            if to == name:
                self.news.hide()
            else:
                self._link.ask(m.RenameMovement(name, to), lambda _: self.load(renamed))

    def _drop(self, name: str) -> None:
        def dropped(done: m.Done) -> None:
            missed = " The game in use needs another movement in its place." * bool(done.note)
            said = f"{title_of(name)} is dropped.{missed}"
            self._after_a_change(lambda restore: self._tell(label(said), _undo_row(restore)))

        self._link.ask(m.DropMovement(name), dropped, is_safe=self._trying.by_hand, noted=str)

    def _after_a_change(self, then: Callable[[Job], None]) -> None:
        """`then` is given the way back to how things were just before."""

        def note(fits: m.Fits) -> None:
            key = fits.history[0].key if fits.history else ""
            self.load(partial(then, partial(self._undo, m.RestoreFits(key))))

        self._link.ask(m.GetFits(), note)

    def _undo(self, request: m.Request[m.Done]) -> None:
        undone = partial(self._tell, label("That is undone."))
        self._link.ask(request, lambda _: self.load(undone), is_safe=True)

    def _or_cancel(self, *buttons: QWidget, leave: str = "Cancel") -> Row:
        return Row(*buttons, button(leave, self.news.hide))

    def _tell(self, *parts: QWidget) -> None:
        self.news.fill(*parts)
        self.news.show()
        self.spoke.emit()

    def _list(self, known: dict[str, m.OwnMovement]) -> None:
        self.known = known
        actions = {"Redo": self._learn, "Rename": self._ask_for_a_name, "Drop": self._drop}
        self._cards = [
            MovementCard(name, known, self._problems.get(name), actions)
            for name in sorted(known, key=lambda name: known[name].ignored)
        ]
        self._grid.fill(*self._cards)
        self._trying.setVisible(bool(known))
        self.changed.emit()

    def _on_status(self, status: m.Status | None) -> None:
        """A change on trial may undo itself."""
        was, self._on_trial = self._on_trial, bool(status and status.trial)
        if status and was and not self._on_trial and self.isVisible():
            before = self.known
            self.load(lambda: self.news.hide() if self.known != before else None)

    def _on_view(self, view: m.View) -> None:
        for card in self._cards if self.isVisible() else ():
            card.show_view(view)


def _undo_row(undo: Job) -> Row:
    return Row(button("Undo", undo, name="Undo that", icon="undo-2"))


def _is_old(movement: m.OwnMovement) -> bool:
    try:
        return datetime.fromisoformat(movement.made).astimezone().date() < date.today()
    except ValueError:
        return True

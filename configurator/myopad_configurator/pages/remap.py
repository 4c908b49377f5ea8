"""Changing what each movement does, and copying, importing and exporting profiles."""

import itertools
from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QApplication, QWidget

from myopad.api.tray.files import file_name, read_text, save
from myopad.api.tray.profiles import Document, Place, name_of
from myopad.errors import UserError
from myopad.profiles.schema import MAX_BYTES
from myopad.profiles.words import WAYS
from myopad.service.control import messages as m
from myopad_configurator.games.assigning import as_played
from myopad_configurator.link import Link
from myopad_configurator.pages.page import Page
from myopad_configurator.pages.play import profile_title
from myopad_configurator.remap.binding import BindingEditor
from myopad_configurator.remap.board import Board
from myopad_configurator.remap.draft import Draft, listed
from myopad_configurator.remap.parts import MENU, outline, part_rows
from myopad_configurator.remap.shortcuts import shortcut_warning
from myopad_configurator.widgets.basics import (
    Card,
    Choice,
    Column,
    Fold,
    Row,
    button,
    choose_file,
    label,
)
from myopad_configurator.widgets.game_view import ways_held
from myopad_configurator.widgets.layouts import Beside
from myopad_configurator.widgets.problems import Problems
from myopad_configurator.widgets.tiles import Grid, Tile
from myopad_configurator.words import control_label, controls_label, follow_keyboard

NAME_ROOM = 70  # of a profile's 80 characters; the rest is for a copy's number


class RemapPage(Page):
    views = True

    def __init__(self, link: Link, calibrate: Callable[[m.Calibrate], None]) -> None:
        super().__init__("Remap", link)
        self.draft = draft = Draft(link)
        self._calibrate, self._editor = calibrate, BindingEditor(self, draft, link)
        self._entries: dict[str, m.ProfileEntry] = {}
        self._place: Place | None = None
        self._in_use = self._chosen = ""
        self._profiles = Choice("Profile to edit", self.edit)
        self._profiles.setMinimumContentsLength(20)
        self._board = Board(draft, self._clicked, lambda: self.open(None))
        self._list, self._parts, self._form = Grid(ems=9.5), Row(), Card()
        self._mistake, self._undo = label(style="poor"), button("Undo", draft.undo, icon="undo-2")
        self._undo.setEnabled(False)
        self._use = button("Use it", lambda: link.ask(m.UseProfile(draft.name)), main=True)
        self._delete, self._deleted = button("Delete", self._delete_it), Card()
        self._deleted.hide()
        files = Row(
            button("Duplicate", self._duplicate),
            button("Import…", lambda: choose_file(self, "Import a profile", self.import_from)),
            button("Export…", self._export),
            self._delete,
        )
        self._part = Column()
        self._whole = Fold("The whole profile", files, self._parts, self._part)
        add = button("Add another", self._add, icon="plus")
        self._shift = button("Add a shift", self._add_a_shift, icon="arrow-big-up")
        self._pair = button("Steer with two", self._add_a_pair, icon="move-horizontal")
        self._remove = button(
            "Remove this one", lambda: draft.remove(self._place or ()), icon="trash-2"
        )
        listing = Card("", self._list, Row(add, self._pair, self._shift, self._remove))
        self.heading.hide()
        editing = Beside(Column(listing), Column(self._form), (4, 5))
        self._undelivered = Problems(link)
        self._warning = label(style="fair")
        self.add(self._deleted, self._undelivered, self._mistake, self._warning)
        self.add(self._board, editing, Card("", self._whole))
        self.offer(self._profiles, self._use, self._undo)
        QShortcut(QKeySequence.StandardKey.Undo, self, draft.undo)
        draft.changed.connect(self._show_draft)

    def refresh(self) -> None:
        """The link's status may not yet show a game just chosen, so the daemon is asked afresh."""
        chosen = self._chosen

        def follow(status: m.Status) -> None:
            if status.profile != self._in_use and chosen == self._chosen and not self._unsaved:
                self._chosen = status.profile
            self._in_use = status.profile

        self.link.ask(m.GetStatus(), follow)
        self._list_profiles()

    def on_player(self) -> None:
        """Or an edit would save the last player's game as this one's."""
        self._in_use = self._chosen = self.draft.name = ""
        self._deleted.hide()
        self.body.setEnabled(False)
        self.draft.undone.clear()
        self._undo.setEnabled(False)
        super().on_player()

    def _list_profiles(self) -> None:
        def offer(entries: list[m.ProfileEntry]) -> None:
            self._entries = {entry.name: entry for entry in entries}
            self._editor.profiles = list(self._entries)
            name = self._chosen
            self._profiles.offer({name: name} | {e.name: profile_title(e) for e in entries}, name)
            self._delete.setEnabled(name in self._entries and self._entries[name].saved)
            if not self._unsaved:
                self._read(name)

        follow_keyboard()
        self.link.ask(m.GetFits(), self.draft.know)
        self.link.ask(m.GetControllers(), self._know_controllers)
        self.link.ask(m.ListProfiles(), offer)

    def on_status(self, status: m.Status) -> None:
        in_use = self.draft.name == status.profile
        self._undelivered.show_problems(status.undelivered.values() if in_use else ())
        self._use.setVisible(self.draft.name not in ("", status.profile))

    def on_view(self, view: m.View) -> None:
        held = ways_held(view.held) if self._use.isHidden() else {}
        for picture in self._board.pictures:
            if held != picture.held:
                picture.held = held
                picture.update()

    def edit(self, name: str) -> None:
        self._chosen = name
        self._read(name)
        self._list_profiles()

    def import_from(self, path: Path) -> None:
        """A broken file opens for repair, and is saved once it is mended."""
        try:
            self._start(name_of(path), read_text(path, 4 * MAX_BYTES))
        except UserError as error:
            self.link.said.emit(str(error))

    def export_to(self, path: Path) -> None:
        try:
            save(path, self.draft.document.text.encode())
        except UserError as error:
            self.link.said.emit(str(error))

    def _own_name(self) -> str:
        """A profile that was given as a path goes by its file's name."""
        name = self.draft.name
        return name if name in self._entries else name_of(Path(name))

    def _export(self) -> None:
        suggested = f"{file_name(self._own_name())}.toml"
        choose_file(self, "Export the profile", self.export_to, suggested)

    @property
    def _unsaved(self) -> bool:
        return bool(self._chosen and self._chosen == self.draft.name and self.draft.mistake)

    def _read(self, name: str) -> None:
        """The answer is dropped if the user has since chosen another profile, or made a change."""
        shown = self.draft.document.text

        def answered(text: str) -> None:
            if (name, shown) == (self._chosen, self.draft.document.text):
                self._load(name, text)

        def refused(why: str) -> None:
            if name == self._chosen:
                self.link.said.emit(why)
                self._chosen = self.draft.name

        self.link.ask(m.ReadProfile(name), answered, refused)

    def _load(self, name: str, text: str) -> None:
        self._chosen = name
        movements = self._entries[name].movements if name in self._entries else {}
        filled = {
            each: as_played(each, by.movement) for each, by in movements.items() if by.movement
        }
        self.body.setEnabled(True)
        if (name, text) != (self.draft.name, self.draft.document.text):
            self._place, self._board.layer, self.draft.filled = None, "", filled
            self.draft.open(name, text)
            self.link.ask(m.GetEarlier(name), partial(self.draft.recall, name), refused=str)
        elif filled != self.draft.filled:
            self.draft.filled = filled
            self._show_draft(True)

    def _delete_it(self) -> None:
        name, text = self.draft.name, self.draft.document.text

        def bring_back() -> None:
            self._deleted.hide()
            self.link.ask(m.SaveProfile(name, text), lambda _: self.edit(name))

        def deleted(_: m.Done) -> None:
            self._deleted.fill(
                label(f"{name} is deleted."), Row(button("Bring it back", bring_back))
            )
            self._deleted.show()
            self._chosen, self.draft.name = self._in_use, ""
            self.refresh()
            self.to_top()

        self.link.ask(m.DeleteProfile(name), deleted)

    def _duplicate(self) -> None:
        title = f"{self.draft.get(('name',), self.draft.name)} (copy)"
        self._start(self._own_name(), self.draft.document.text)
        self.draft.set(("name",), title, True)

    def _start(self, stem: str, text: str) -> None:
        stem, taken = stem[:NAME_ROOM].strip() or "profile", {n.casefold() for n in self._entries}
        names = itertools.chain([stem], (f"{stem}-{n}" for n in itertools.count(2)))
        self._load(name := next(each for each in names if each.casefold() not in taken), text)
        if not self.draft.mistake:
            self.link.ask(m.SaveProfile(name, text))
        QTimer.singleShot(0, self._list_profiles)

    def _clicked(self, control: str) -> None:
        """A control that has a movement opens it, and any other asks for one."""
        moves, layer = self.draft.moves, self._board.layer
        for wire in moves.in_force(layer) if moves else ():
            if moves and control in moves.controls(wire):
                return self.open(("bind", moves.number(wire)))
        return self._editor.ask_effort(
            f"Which movement is for {control_label(control)}?",
            layer,
            lambda when: len(when.ways) == 1,
            lambda when: self._give(when, control),
        )

    def _add(self) -> None:
        ask_control = partial(self._ask_control, self._give)
        self._editor.ask_effort("Which movement?", self._board.layer, lambda _: True, ask_control)

    def _ask_control(self, then: Callable[[str, str], None], when: str) -> None:
        ways = len(self.draft.efforts()[when].ways)
        title = f"What should {self.draft.effort([when])} work?"
        self._editor.ask_control(title, ways, partial(then, when))

    def _know_controllers(self, now: m.Controllers) -> None:
        self.draft.know_controllers(now)
        self._offer_what_takes_two()

    def _offer_what_takes_two(self) -> None:
        movements, graded = self.draft.movements(), len(self.draft.graded())
        parts = sum(len(each.parts()) for each in movements.values())
        at_once = any(self.draft.at_once(a, b) for a in movements for b in movements)
        self._shift.setVisible(at_once and parts - graded > 1)
        self._pair.setVisible(graded > 1)

    def _add_a_pair(self) -> None:
        """So that two movements are one axis."""

        def ask(way: str, taken: str, then: Callable[[str], None]) -> None:
            able = set(self.draft.graded()) - {taken}
            self._editor.ask_effort(
                f"Which movement goes {way}?",
                self._board.layer,
                lambda when: when.ways[0].intent in able and not when.gesture,
                then,
            )

        def ask_the_first(axis: str) -> None:
            less, more = WAYS.get(axis[-1], WAYS["y"])
            ask(less, "", lambda first: ask(more, first, partial(pair, axis, first)))

        def pair(axis: str, first: str, second: str) -> None:
            def change(document: Document) -> None:
                number = self.draft.pair(document, (first, second), axis, self._board.layer)
                self._place = ("bind", number)

            self.draft.edit(change)

        self._editor.ask_control("What should the two movements steer?", 2, ask_the_first)

    def _add_a_shift(self) -> None:
        """So that one stick both walks and looks."""

        def ask_the_other(held: str) -> None:
            [holder] = self.draft.efforts()[held].ways
            self._editor.ask_effort(
                f"Which movement has a second job while {self.draft.effort([held])} is held?",
                "",
                lambda when: (
                    self.draft.at_once(held, when.ways[0].input)
                    and all(way.input and way.intent != holder.intent for way in when.ways)
                ),
                partial(self._ask_control, partial(shift, held)),
            )

        def shift(held: str, when: str, control: str) -> None:
            def change(document: Document) -> None:
                self._place = ("bind", self.draft.shift(document, held, when, control))

            self.draft.edit(change)

        self._editor.ask_effort(
            "Which movement will be held, like a Shift key?",
            "",
            lambda when: len(when.ways) == 1 and bool(when.ways[0].input) and not when.gesture,
            ask_the_other,
        )

    def _give(self, when: str, control: str) -> None:
        def change(document: Document) -> None:
            self._place = ("bind", self.draft.give(document, when, control, self._board.layer))

        self.draft.edit(change)

    def open(self, place: Place | None) -> None:
        self._place = place
        self._show_draft(True)
        if place:
            form = self._part if self._form.isHidden() else self._form
            QTimer.singleShot(0, self, partial(self.bring_into_sight, form))

    def _show_draft(self, rebuild: bool) -> None:
        draft, mistake = self.draft, self.draft.mistake
        numbers, parts = range(draft.binding_count), outline(draft)
        places: list[Place] = [*(("bind", n) for n in numbers), *parts]
        if self._place not in places:
            blamed = [place for place in places if mistake and mistake.place[: len(place)] == place]
            here = [("bind", n) for n in numbers if draft.layer_of(n) == self._board.layer]
            self._place = max(blamed, key=len) if blamed else [*here, *places][0]
        assert self._place is not None
        number = int(self._place[1]) if self._place[:1] == ("bind",) else None
        if number is not None:
            self._board.layer = draft.layer_of(number)
        focused = QApplication.focusWidget()
        name = focused.accessibleName() if focused and self.body.isAncestorOf(focused) else None
        self._board.show_draft(number)
        shown = [n for n in numbers if mistake or draft.layer_of(n) == self._board.layer]
        self._list.fill(*(self._tile(n, n == number) for n in shown))
        self._parts.fill(*(button(title, partial(self.open, at)) for at, title in parts.items()))
        self._undo.setEnabled(bool(draft.undone))
        said = (
            mistake and f"Not in use until this is mended. Line {mistake.line}: {mistake.sentence}"
        )
        self._mistake.setText(said or "")
        self._mistake.setVisible(bool(mistake))
        self._warning.setText(shortcut_warning(draft))
        self._warning.setVisible(bool(self._warning.text()))
        self._form.setVisible(number is not None)
        self._remove.setEnabled(number is not None)
        self._offer_what_takes_two()
        self._part.setVisible(number is None)
        if rebuild and number is not None:
            self._form.fill(*self._editor.rows(number))
        elif rebuild:
            title = label(parts[self._place], "heading")
            menu = self._editor.menu_rows() if self._place == MENU else None
            self._part.fill(title, *(menu or part_rows(draft, self._place, self._calibrate)))
            self._whole.open(True)
        for widget in self.body.findChildren(QWidget) if name else ():
            if widget.accessibleName() == name:
                widget.setFocus()  # the newest of that name is the last

    def _tile(self, number: int, chosen: bool) -> Tile:
        draft, place = self.draft, ("bind", number)
        when, to, steps = (
            [*map(str, listed(draft.get((*place, k))))] for k in ("when", "to", "steps")
        )
        does = f"{len(steps)} steps" if steps else controls_label(to)
        action = draft.get((*place, "label"))
        note = f"{action} ({does})" if action else does
        return Tile(draft.effort(when), note, None, partial(self.open, place), chosen)

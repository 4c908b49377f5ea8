"""The editor of whatever works a control: a movement, or an action of the quick menu."""

from collections.abc import Callable
from functools import partial

from msgspec import Struct
from PySide6.QtWidgets import QWidget

from myopad.api.tray.profiles import (
    AXES,
    NOTHING,
    PROFILE,
    STICKS,
    Control,
    Document,
    Place,
    When,
    target_words,
)
from myopad.profiles.schema import MODE_DESCRIPTIONS, STEPPED, Bind, Menu, MenuAction, Mode, Step
from myopad_configurator.link import Link
from myopad_configurator.movements import is_a_level
from myopad_configurator.remap.draft import Draft, listed
from myopad_configurator.remap.forms import form
from myopad_configurator.remap.moves import one_or_list
from myopad_configurator.remap.pickers import ControlPicker, EffortPicker, Offered
from myopad_configurator.widgets.basics import Card, Choice, Column, Fold, Row, button, field
from myopad_configurator.words import control_label, controls_label

Picked = Callable[[str], None]
RARE = {
    "label",
    "layer",
    "after_ms",
    "refractory_ms",
    "threshold",
    "diagonals",
    "dead_zone",
    "curve",
}


class BindingEditor:
    def __init__(self, page: QWidget, draft: Draft, link: Link) -> None:
        self._page, self._draft, self._link = page, draft, link
        self._more_open, self._item = False, 0
        self.profiles: list[str] = []

    def rows(self, number: int) -> list[QWidget]:
        draft, place = self._draft, ("bind", number)
        mode = str(draft.get((*place, "mode"), "hold")).lower()
        ways = self._ways(self._words((*place, "when")))
        modes = {
            m.value: words
            for m, words in MODE_DESCRIPTIONS.items()
            if ways == 1 or m not in STEPPED
        }
        options = form(
            draft, place, Bind, {"when", "to", "mode", "steps"}, mode, draft.needless(number)
        )
        rows: list[QWidget] = [field("Do this", self._efforts(number))]
        if not draft.get((*place, "steps")):
            rows.append(field("Get that", self._controls((*place, "to"), ways)))
        rows.append(Choice("How it presses", partial(self._set_mode, place), modes, mode))
        rows += [row for name, row in options.items() if name not in RARE]
        if mode in STEPPED or draft.get((*place, "steps")):
            rows.append(self._steps(mode, (*place, "steps")))
        more = Fold(
            "More options",
            *(row for name, row in options.items() if name in RARE),
            is_open=self._more_open,
            toggled=partial(setattr, self, "_more_open"),
        )
        return [*rows, more]

    def ask_effort(
        self, title: str, layer: str, fits: Callable[[When], bool], then: Picked
    ) -> None:
        draft = self._draft
        does = {
            tuple(draft.moves.when(wire)): controls_label(draft.moves.controls(wire))
            for wire in (draft.moves.in_force(layer) if draft.moves else ())
            if draft.moves
        }
        behind = {
            way: target
            for name, scheme in draft.movements().items()
            if isinstance(played := draft.controls.get(draft.as_made(name), scheme), Control)
            for way, target in played.ways(name).items()
        }
        far = set(filter(draft.is_far, draft.controls))
        efforts = {
            word: Offered(
                when,
                draft.effort([word]),
                does.get((word,), ""),
                [behind[way] for each in when.ways if (way := (each.intent, each.sign)) in behind],
                when.ways[0].input in far,
            )
            for word, when in draft.efforts().items()
            if fits(when) and not (when.gesture and is_a_level(word))
        }
        EffortPicker(self._page, title, self._link, efforts, draft.as_made, then).open()

    def ask_control(self, title: str, ways: int, then: Picked) -> None:
        draft = self._draft
        single = [w for w in target_words(draft.layers(), draft.inputs()) if w not in AXES]
        words = {4: [*STICKS], 2: AXES}.get(ways, [*single, *(PROFILE + n for n in self.profiles)])
        ControlPicker(self._page, title, words, then).open()

    def _words(self, place: Place) -> list[str]:
        return [str(word) for word in listed(self._draft.get(place))]

    def _ways(self, when: list[str]) -> int:
        meant = self._draft.efforts().get(when[0]) if len(when) == 1 else None
        return len(meant.ways) if meant else 1

    def _set_mode(self, place: Place, mode: str) -> None:
        steps = [
            self._words((*place, "steps", n, "to"))
            for n in range(len(self._words((*place, "steps"))))
        ]

        def change(document: Document) -> None:
            document.set((*place, "mode"), mode)
            if steps and Mode(mode) not in STEPPED:
                document.remove((*place, "steps"))
                document.set((*place, "to"), one_or_list(next(filter(None, steps), [NOTHING])))

        self._draft.edit(change)

    def _efforts(self, number: int) -> QWidget:
        """A movement that is taken changes places with this one."""
        draft, place = self._draft, ("bind", number, "when")
        words, layer = self._words(place), draft.layer_of(number)
        ways = self._ways(words)

        def put(new: list[str]) -> None:
            def change(document: Document) -> None:
                for other in range(draft.binding_count):
                    if (self._words(("bind", other, "when")), draft.layer_of(other)) == (
                        new,
                        layer,
                    ):
                        document.set(("bind", other, "when"), one_or_list(words))
                document.set(place, one_or_list(new))
                draft.bring_in(document, new)

            draft.edit(change)

        def ask(alone: bool, picked: Picked) -> None:
            def fits(when: When) -> bool:
                at_once = all(draft.at_once(word, when.ways[0].input) for word in words)
                return len(when.ways) == ways and (alone or (at_once and not when.gesture))

            self.ask_effort("Which movement?", layer, fits, picked)

        meant = [*map(draft.efforts().get, words)]
        joins = all(when and len(when.ways) == 1 and not when.gesture for when in meant)
        more = "Together with…" if joins else ""
        return _chips(words, "movement", lambda word: draft.effort([word]), ask, put, more)

    def _controls(self, place: Place, ways: int) -> QWidget:
        words = self._words(place)
        way_by_way = ways > 1 and len(words) == ways and STICKS.keys().isdisjoint(words)

        def ask(_: bool, picked: Picked) -> None:
            self.ask_control("Which control?", 1 if way_by_way else ways, picked)

        def put(new: list[str]) -> None:
            self._draft.set(place, one_or_list(new), True)

        return _chips(words, "control", control_label, ask, put, "And also…" if ways == 1 else "")

    def menu_rows(self) -> list[QWidget]:
        """What the quick menu presses in this game."""
        draft, place = self._draft, ("menu",)
        new = {"label": "A new action", "to": "key.enter"}
        return [
            field("What pauses the game", self._controls((*place, "pause"), 1)),
            field("What makes it go on, if that differs", self._controls((*place, "resume"), 1)),
            *form(draft, place, Menu, {"pause", "resume", "actions"}).values(),
            self._items("action", (*place, "actions"), MenuAction, "", lambda _: [new]),
        ]

    def _steps(self, mode: str, place: Place) -> QWidget:
        def new(document: Document) -> list[dict[str, str]]:
            """The first steps are the controls that it had."""
            words = self._words((*place[:-1], "to")) or ["key.space"]
            document.remove((*place[:-1], "to"))
            return [{"to": word} for word in words]

        return self._items("step", place, Step, mode, new)

    def _items(
        self,
        noun: str,
        place: Place,
        kind: type[Struct],
        mode: str,
        new: Callable[[Document], list[dict[str, str]]],
    ) -> QWidget:
        """A list of tables that each work some controls, shown one at a time."""
        draft = self._draft

        def add(document: Document) -> None:
            for table in new(document):
                document.append(place, table)
            self._item = len(document.get(place)) - 1

        def show(n: int) -> None:
            self._item = n
            card.fill(
                self._controls((*place, n, "to"), 1),
                *form(draft, (*place, n), kind, {"to"}, mode).values(),
                Row(button(f"Remove this {noun}", partial(draft.remove, (*place, n)))),
            )

        def title(n: int) -> str:
            does = draft.get((*place, n, "label")) or controls_label(self._words((*place, n, "to")))
            return f"{noun.capitalize()} {n + 1}: {does or 'nothing'}"

        titles = {n: title(n) for n in range(len(listed(draft.get(place))))}
        card = Card()
        adding = Row(button(f"Add one more {noun}", partial(draft.edit, add), icon="plus"))
        if not titles:
            return adding
        show(min(self._item, len(titles) - 1))
        return Column(Choice(f"Which {noun}", show, titles, self._item), card, adding)


def _chips(
    words: list[str],
    noun: str,
    named: Callable[[str], str],
    ask: Callable[[bool, Picked], None],
    put: Callable[[list[str]], None],
    more: str,
) -> Row:
    """A button to change each word. With `more`, words can also be added and taken away."""

    def replace(index: int, word: str | None) -> None:
        put([*words[:index], *filter(None, [word]), *words[index + 1 :]])

    chips = []
    for index, word in enumerate(words):
        change = partial(ask, len(words) == 1, partial(replace, index))
        chips.append(
            button(named(word), change, True, f"Change the {noun} {named(word)}", "pencil")
        )
        if more and len(words) > 1:
            chips.append(button("✕", partial(replace, index, None), name=f"Remove {named(word)}"))
    if more or not words:
        add = partial(ask, not words, partial(replace, len(words)))
        chips.append(button(more if words else "Choose…", add, name=f"Add a {noun}"))
    return Row(*chips)

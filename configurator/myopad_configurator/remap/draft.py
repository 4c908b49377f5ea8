"""A profile being edited. Each change that leaves it valid is saved and used at once."""

import contextlib
from collections.abc import Callable, Set
from typing import Any

from msgspec import inspect
from PySide6.QtCore import QObject, Signal

from myopad.api.tray.profiles import (
    LAYER,
    LEVEL,
    Control,
    Document,
    Mistake,
    Place,
    Scheme,
    When,
    as_written,
    conform,
    is_any,
    parse_profile,
    plain_key,
    scheme_from,
    source_words,
)
from myopad.errors import UserError
from myopad.profiles.words import effort_name
from myopad.service.control import messages as m
from myopad_configurator.controllers.pressing import within_reach
from myopad_configurator.link import Link
from myopad_configurator.movements import is_own
from myopad_configurator.remap.moves import Moves, one_or_list


def listed(value: Any) -> list[Any]:
    return (
        list(value)
        if isinstance(value, list | tuple)
        else []
        if value in (None, False)
        else [value]
    )


class Draft(QObject):
    changed = Signal(bool)  # whether the form must be built again

    def __init__(self, link: Link) -> None:
        super().__init__()
        self._link = link
        self.filled: dict[str, str] = {}  # the player's movement for each input
        self.calibrated: dict[str, dict[str, Any]] = {}
        self._sensors: dict[str, str] = {}  # that each of the player's own movements is made on
        self.controls: dict[str, Control] = {}  # of the player's controllers, by their usual names
        self.can: list[str] = []
        self.open("", "")

    def open(self, name: str, text: str) -> None:
        self.name, self.document = name, Document(text)
        self.undone: list[str] = []
        self._check()
        self.changed.emit(True)

    def recall(self, name: str, earlier: list[str]) -> None:
        """So that Undo reaches back to before it was opened, whatever changed it."""
        if name == self.name and not self.undone and earlier:
            self.undone = earlier[::-1]
            self.changed.emit(False)

    @property
    def is_toml(self) -> bool:
        return self.get(()) is not None

    def get(self, place: Place, default: Any = None) -> Any:
        return self.document.get(place, default)

    def set(self, place: Place, value: Any, rebuild: bool = False) -> None:
        self.edit(lambda document: document.set(place, value), rebuild)

    def remove(self, place: Place) -> None:
        self.edit(lambda document: document.remove(place))

    def append(self, place: Place, table: dict[str, Any]) -> None:
        self.edit(lambda document: document.append(place, table))

    def rewrite(self, text: str) -> None:
        self.edit(lambda document: setattr(document, "text", text))

    def edit(self, change: Callable[[Document], None], rebuild: bool = True) -> None:
        before = self.document.text
        try:
            change(self.document)
        except UserError as error:
            self._link.said.emit(str(error))
        if self.document.text != before:
            self.undone.append(before)
            self._apply(rebuild)

    def undo(self) -> None:
        if self.undone:
            self.document = Document(self.undone.pop())
            self._apply(True)

    def inputs(self) -> dict[str, Scheme]:
        """Those that make sense, even while the rest does not."""
        found = {}
        for name, table in (
            tables.items() if isinstance(tables := self.get(("inputs",)), dict) else ()
        ):
            with contextlib.suppress(UserError):
                found[plain_key(name)] = conform(table, inspect.type_info(Scheme), ("inputs", name))
        return found

    def know(self, fits: m.Fits) -> None:
        self.calibrated = {name: fit.options for name, fit in fits.current.items()}
        self._sensors = {n: fit.sensor for n, fit in fits.current.items() if is_own(fit.options)}

    def at_once(self, first: str, second: str) -> bool:
        """Whether the player can make both. Own movements on one sensor come one at a time."""
        held, other = (self.as_made(w).partition(".")[0] for w in (first, second))
        return held not in self._sensors or self._sensors[held] != self._sensors.get(other)

    def know_controllers(self, now: m.Controllers) -> None:
        controls = (Control(control=w, reach=now.reach.get(w, 1.0)) for w in within_reach(now))
        self.controls, self.can = {each.movement: each for each in controls}, now.can

    def movements(self) -> dict[str, Scheme]:
        """Its own inputs, and the player's other movements and controls."""
        own = self.inputs()
        taken = {*own, *self.filled.values()}
        others = {n: scheme_from(table) for n, table in self.calibrated.items()}
        others |= {n: each for n, each in self.controls.items() if n not in others}
        return own | {n: each for n, each in others.items() if n not in taken}

    def efforts(self) -> dict[str, When]:
        return source_words(self.movements())

    def is_far(self, name: str) -> bool:
        """Whether it is a control that the player has not been seen to work, and is unused."""
        unused = self.get(("inputs", name)) is None and name not in self.calibrated
        return unused and name in self.controls and self.controls[name].control not in self.can

    def effort(self, words: list[str]) -> str:
        return (
            "Any movement"
            if words and all(map(is_any, words))
            else effort_name(map(self.as_made, words))
        )

    def as_made(self, word: str) -> str:
        """With the movement that fills its input in that input's place."""
        name, dot, rest = word.partition(".")
        return self.filled.get(name, name) + dot + rest

    def bring_in(self, document: Document, words: list[str]) -> None:
        """Add the inputs that these efforts need."""
        tables = {name: as_written(each) for name, each in self.controls.items()} | self.calibrated
        for name in {word.partition(".")[0] for word in words} & tables.keys():
            if document.get(("inputs", name)) is None:
                table = tables[name]
                document.set(
                    ("inputs", name), {key: value for key, value in table.items() if value}
                )

    def give(self, document: Document, when: str, control: str, layer: str) -> int:
        """Make a movement work this control, and no longer what it did. Returns its binding."""
        self.bring_in(document, [when])
        if taken := self.moves and self.moves.rewired(when, control, layer):
            document.remove(("bind", taken[0], "label"))  # it named what the old control did
            document.set(("bind", taken[0], "to"), one_or_list(taken[1]))
            return taken[0]
        document.append(
            ("bind",), {"when": when, "to": control} | ({"layer": layer} if layer else {})
        )
        return self.binding_count - 1

    def graded(self) -> list[str]:
        """The movements that are a button and a level at once."""
        return [name for name, each in self.movements().items() if LEVEL in each.parts()]

    def pair(self, document: Document, movements: tuple[str, str], axis: str, layer: str) -> int:
        """Make each movement push one way, by how hard it is made. Returns the last binding."""
        for name, sign in zip(movements, "-+", strict=True):
            level = f"{name}.{LEVEL}"
            as_button = self.moves and self.moves.rewired(name, axis, layer)
            number = self.give(document, name if as_button else level, axis + sign, layer)
            for option in set(document.get(("bind", number))) - {"when", "to", "layer"}:
                document.remove(("bind", number, option))
            document.set(("bind", number, "when"), level)
        return number

    def shift(self, document: Document, held: str, when: str, control: str) -> int:
        """Make a movement work this control only while another is `held`. Returns its binding."""
        opened = [
            word.removeprefix(LAYER)
            for wire in (self.moves.in_force("") if self.moves else ())
            for word in wire.bind.to
            if wire.bind.when == (held,) and word.startswith(LAYER)
        ]
        layer = opened[0] if opened else plain_key(self.as_made(held).replace(".", "_"))
        if not opened:
            document.remove(("bind", self.give(document, held, LAYER + layer, ""), "mode"))
        return self.give(document, when, control, layer)

    def needless(self, number: int) -> Set[str]:
        return self.moves.needless(number) if self.moves else frozenset()

    @property
    def binding_count(self) -> int:
        return len(listed(self.get(("bind",))))

    def layer_of(self, number: int) -> str:
        name = self.get(("bind", number, "layer"))
        return plain_key(name) if isinstance(name, str) else ""

    def layers(self) -> list[str]:
        return [*filter(None, dict.fromkeys(map(self.layer_of, range(self.binding_count))))]

    def _apply(self, rebuild: bool) -> None:
        self._check()
        if not self.mistake:
            self._link.ask(m.SaveProfile(self.name, self.document.text))
        self.changed.emit(rebuild)

    def _check(self) -> None:
        self.mistake: Mistake | None = None
        self.moves: Moves | None = None
        try:
            self.moves = Moves(parse_profile(self.document.text, self.name))
        except UserError as error:
            self.mistake = error if isinstance(error, Mistake) else Mistake((), str(error))

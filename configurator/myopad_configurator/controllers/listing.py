"""Every controller that was found, and whose it is."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QHBoxLayout, QWidget

from myopad.service.control import messages as m
from myopad_configurator.link import Link
from myopad_configurator.widgets.basics import Card, Column, Fold, button, label, restyle, tick
from myopad_configurator.widgets.game_view import pressing
from myopad_configurator.widgets.glyphs import Glyph
from myopad_configurator.widgets.problems import Problems
from myopad_configurator.widgets.sheet import Dialog
from myopad_configurator.widgets.tiles import Grid
from myopad_configurator.words import own_label

USES: dict[m.ControllerUse, str] = {"player": "The player's", "helper": "A helper's"}
ICONS = {"pad": "gamepad-2", "keyboard": "keyboard"}
NONE_FOUND = "No controller was found. Plug in a gamepad, a joystick or a switch box."
TELLING_APART = (
    "Some switch boxes act as keyboards. Unplug yours and plug it in again, and it will appear "
    "above. Leave alone any keyboard that somebody types on."
)
CONSENT = (
    "myopad will read every key of this device, and keep it from other programs where it can. "
    "Its keys will also be in any recording that you make.",
    "If somebody types on it, choose Cancel.",
)

Use = Callable[[m.UseController], None]


def is_keyboard(entry: m.ControllerEntry) -> bool:
    return entry.kind == "keyboard"


def _standing(entry: m.ControllerEntry) -> tuple[str, str]:
    if not entry.plugged:
        return "It is not plugged in.", "fair"
    if not entry.use:
        return "It acts as a keyboard." if is_keyboard(
            entry
        ) else "myopad is not using it.", "faint"
    if entry.hidden:
        return "It is hidden from games, which get its presses through myopad.", "good"
    return "It is not hidden, so games see it too.", "fair"


class ControllerCard(Card):
    def __init__(self, link: Link, entry: m.ControllerEntry, use: Use) -> None:
        self._entry, self._use = entry, use
        self._standing, self._held, self._problems = label(), label(style="strong"), Problems(link)
        restyle(self._problems, "")
        self._problems.box.setContentsMargins(0, 0, 0, 0)
        self._ticks = {
            whose: tick(words, False, partial(self._tick, whose), f"{words}: {entry.name}")
            for whose, words in USES.items()
        }
        line = QHBoxLayout(title := QWidget())
        line.setContentsMargins(0, 0, 0, 0)
        line.setSpacing(10)
        line.addWidget(Glyph(ICONS.get(entry.kind, "joystick"), 1.5))
        line.addWidget(label(entry.name, "heading"), 1)
        super().__init__(
            "",
            title,
            Grid(*self._ticks.values(), ems=9),
            self._standing,
            self._problems,
            self._held,
        )
        self.box.setSpacing(5)

    def show_entry(self, entry: m.ControllerEntry) -> None:
        self._entry = entry
        for whose, box in self._ticks.items():
            box.setChecked(whose == entry.use)
        words, style = _standing(entry)
        self._standing.setText(words)
        restyle(self._standing, style)
        self._problems.show_problems([entry.problem])
        self._held.setText(pressing(entry.held, own_label))
        self._held.setVisible(entry.plugged and bool(entry.use))

    def _tick(self, whose: m.ControllerUse, on: bool) -> None:
        entry = self._entry
        request = m.UseController(entry.id, whose if on else None, consent=is_keyboard(entry))
        if is_keyboard(entry) and not entry.use:
            _ask_consent(self.window(), entry.name, partial(self._use, request))
        else:
            self._use(request)


def _ask_consent(parent: QWidget, name: str, given: Callable[[], None]) -> None:
    dialog = Dialog(parent, f"Is {name} a switch box?")
    dialog.sheet.body.add(*map(label, CONSENT))
    dialog.sheet.offer(
        button("Cancel", dialog.reject, main=True), button("Yes, read its keys", dialog.accept)
    )
    dialog.accepted.connect(given)
    dialog.open()


class ControllerList(Column):
    """A keyboard that was there from the start is likely the computer's, so it is folded away."""

    def __init__(self, link: Link, use: Use) -> None:
        self._link, self._use = link, use
        self._cards: dict[str, ControllerCard] = {}
        self._folded: set[str] | None = None
        self._shape: object = None
        self._problems, self._listed, self._keyboards = Problems(link), Column(), Column()
        fold = Fold("A switch box is not in the list", label(TELLING_APART), self._keyboards)
        self.others = Card("", fold)
        super().__init__(self._problems, self._listed)

    def fold_keyboards(self) -> None:
        self._folded = None

    def show_controllers(self, now: m.Controllers) -> None:
        idle = {each.id for each in now.entries if is_keyboard(each) and not each.use}
        folded = idle if self._folded is None else self._folded & idle
        self._folded = None if now.problem else folded
        if (shape := [(each.id, each.id in folded) for each in now.entries]) != self._shape:
            self._shape = shape
            self._cards = {e.id: ControllerCard(self._link, e, self._use) for e in now.entries}
            listed: list[Card] = [card for key, card in self._cards.items() if key not in folded]
            self._listed.fill(*listed or [Card("", label(NONE_FOUND))])
            self._keyboards.fill(*(card for key, card in self._cards.items() if key in folded))
        for entry in now.entries:
            self._cards[entry.id].show_entry(entry)
        self._problems.show_problems([now.problem])

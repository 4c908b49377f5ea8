"""Press what you can: the controls that the player works with comfort."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QCheckBox

from myopad.api.tray.profiles import STICKS, WORKABLE, device_of
from myopad.service.control import messages as m
from myopad_configurator.controllers.listing import is_keyboard
from myopad_configurator.holding import Hold
from myopad_configurator.link import Link
from myopad_configurator.movements import is_a_control
from myopad_configurator.pictures.keyboard import KeyboardPicture
from myopad_configurator.pictures.pad import PadPicture
from myopad_configurator.widgets.basics import Card, Choice, Column, Row, button, label, tick
from myopad_configurator.widgets.game_view import ways_held
from myopad_configurator.widgets.layouts import Beside
from myopad_configurator.widgets.tiles import Grid
from myopad_configurator.words import own_label

OF_A_PAD = [word for word in WORKABLE if device_of(word) == "pad"]
WHOLE = {way: word for word in OF_A_PAD for way in STICKS.get(word, ())}
USUAL = [word for word in OF_A_PAD if word not in WHOLE]
QUIET_MS = 8000
ASKING = (
    "Have the player work every stick, button and switch that they comfortably can. "
    "Untick any that was pressed by accident, or with strain."
)
KEPT = "Games that you add leave these controls to the player, and give any muscles the rest."


def players_own(now: m.Controllers) -> list[m.ControllerEntry]:
    return [entry for entry in now.entries if entry.use == "player"]


def within_reach(now: m.Controllers) -> list[str]:
    """Every control that the player's controllers may have."""
    devices = {"key" if is_keyboard(entry) else "pad" for entry in players_own(now)}
    return [word for word in WORKABLE if device_of(word) in devices or word in now.can]


class PressWhatYouCan(Card):
    def __init__(self, link: Link, answered: Callable[[m.Controllers], None], ends: bool) -> None:
        """If it `ends` by itself, it has buttons for that. Otherwise its owner calls `keep`."""
        self._link, self._answered, self._ends = link, answered, ends
        self._now = m.Controllers([], [], [])
        self._asked: str | None = None  # the player who is being asked
        self._by_hand: dict[str, bool] = {}
        self._ticks: dict[str, QCheckBox] = {}
        self._reach: list[str] = []
        self._words, self._grid = label(), Grid(ems=10)
        self._pictures = PadPicture(11), KeyboardPicture(9)
        self._pictures[0].legends = {}
        self._another = Choice("Tick another control", lambda word: self._set(word, True))
        self._another.setPlaceholderText("Tick another control")
        self._again = button("Press them afresh", self.begin, icon="refresh-cw")
        self._endings = (
            button("Keep these", self.keep, main=True, icon="check"),
            button("Cancel", self.drop, name="Keep the earlier controls"),
        )
        super().__init__(
            "Press what you can",
            self._words,
            Row(*self._endings, self._again),
            Beside(Column(*self._pictures), Column(self._grid, Row(self._another)), (2, 3)),
        )
        for picture in self._pictures:
            picture.accept_clicks()
            picture.picked.connect(self._clicked)
        self._hold = Hold(link, self)
        self._quiet = QTimer(self, singleShot=True, interval=QUIET_MS)
        self._quiet.timeout.connect(lambda: self._hold.keep(False))
        self.hide()

    @property
    def chosen(self) -> list[str]:
        found = self._now.can if self._asked is None else self._now.worked
        return [word for word in WORKABLE if self._by_hand.get(word, word in found)]

    def begin(self) -> None:
        def begun(now: m.Controllers) -> None:
            self._asked, self._by_hand = self._link.player, {}
            self._keep_from_scanning()
            self._answered(now)

        if self._asked is None:
            self._link.ask(m.ChooseControls(None), begun)

    def keep(self) -> None:
        """If nothing was pressed, the earlier controls stay."""
        if self._asked == self._link.player and self.chosen:
            self._link.ask(m.ChooseControls(self.chosen), self._answered)
        self.drop()

    def drop(self) -> None:
        self._asked, self._by_hand = None, {}
        self._hold.keep(False)

    def show_controllers(self, now: m.Controllers) -> None:
        before, self._now = self._now, now
        own, asking = players_own(now), self._asked is not None
        if asking and now.worked != before.worked:
            self._keep_from_scanning()
        self.setVisible(bool(own))
        self._words.setText(ASKING if asking else KEPT)
        self._again.setVisible(not asking)
        for ending in self._endings:
            ending.setVisible(asking and self._ends)
        chosen = self.chosen
        self._list(within_reach(now), chosen)
        held = ways_held({word: value for each in own for word, value in each.held.items()})
        marked = {way for word in chosen for way in STICKS.get(word, (word,))}
        devices = set(map(device_of, self._reach))
        for picture in self._pictures:
            picture.setVisible(picture.device in devices)
            if (held, marked) != (picture.held, picture.chosen):
                picture.held = held
                picture.label({}, marked)

    def _list(self, reach: list[str], chosen: list[str]) -> None:
        """A control stays in the list once it is there, so that nothing moves under a click."""
        usual = (word for word in USUAL if word in reach)
        kept = self._ticks if reach == self._reach else ()
        words = list(dict.fromkeys([*usual, *kept, *chosen]))
        if (words, reach) != (list(self._ticks), self._reach):
            self._reach = reach
            self._ticks = {w: tick(own_label(w), False, partial(self._set, w)) for w in words}
            self._grid.fill(*self._ticks.values())
            self._another.offer({w: own_label(w) for w in reach if w not in words}, None)
        for word, box in self._ticks.items():
            box.setChecked(word in chosen)

    def _clicked(self, spot: str) -> None:
        word = spot if spot in self.chosen else WHOLE.get(spot, spot)
        if word in WORKABLE:
            self._set(word, word not in self.chosen)

    def _set(self, word: str, on: bool) -> None:
        def settled(now: m.Controllers) -> None:
            if self._asked is None and self._by_hand.get(word) == on:
                del self._by_hand[word]
            self._answered(now)

        self._by_hand[word] = on
        if self._asked is None:
            self._link.ask(m.ChooseControls(self.chosen), settled, self._refused)
        self.show_controllers(self._now)

    def _refused(self, why: str) -> None:
        self.drop()
        self._link.said.emit(why)

    def _keep_from_scanning(self) -> None:
        """A control that is a movement would also pick things here. It may again after a lull."""
        inputs = self._link.status.inputs.values() if self._link.status else ()
        self._hold.keep(any(is_a_control(each.options) for each in inputs))
        self._quiet.start()

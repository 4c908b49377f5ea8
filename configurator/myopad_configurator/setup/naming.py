"""Saying whose set-up this is, before anything of anybody's is changed."""

from collections.abc import Callable
from functools import partial

from myopad.service.control import messages as m
from myopad_configurator.link import Link
from myopad_configurator.players.dialogs import movements_of
from myopad_configurator.widgets.basics import Card, Column, Row, button, field, label, text_field
from myopad_configurator.widgets.tiles import Grid, Tile


class NamingStep(Column):
    def __init__(self, link: Link, chosen: Callable[[str], None]) -> None:
        self._link, self._chosen = link, chosen
        self._nameless = ""  # the only player, while nobody has been named or set up
        self._name, self._known = text_field("Player's name", ""), Card()
        onward = button("Next", self._add, main=True)
        self._name.returnPressed.connect(onward.click)
        hint = "Each player has their own calibration, games and sensor."
        self._new = Card("A new player", field("Their name", self._name, hint), Row(onward))
        super().__init__(self._new, self._known)

    def look(self) -> None:
        self._link.ask(m.GetPlayers(), self._offer)

    def _offer(self, players: m.Players) -> None:
        first_start = players.movements == {m.Settings().player: []}
        self._nameless = players.current if first_start else ""
        self._name.setPlaceholderText(self._nameless)
        if self.isVisible():
            self._name.setFocus()
        tiles = (
            Tile(name, movements_of(players, name), "user", partial(self._use, players, name))
            for name in players.movements
        )
        self._known.fill(label("Or set someone up again", "heading"), Grid(*tiles))
        self._known.setVisible(not first_start)

    def _add(self) -> None:
        if self._nameless and not self._name.text().strip():
            self._chosen(self._nameless)
        else:
            self._link.ask(m.AddPlayer(self._name.text()), self._go_on)

    def _use(self, players: m.Players, name: str) -> None:
        if (players.current, players.second) == (name, None):
            self._chosen(name)
        else:
            self._link.ask(m.UsePlayer(name), self._go_on)

    def _go_on(self, players: m.Players) -> None:
        self._name.clear()
        self._chosen(players.current)

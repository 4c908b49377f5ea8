"""Choosing the movements, and putting the electrodes on."""

from collections.abc import Callable, Collection
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from myopad.api.tray.profiles import scheme_from
from myopad.profiles.words import movement_name
from myopad.service.control import messages as m
from myopad.service.control.messages import SensorStatus, Source
from myopad_configurator.movements import (
    MOVEMENTS,
    OTHERS,
    SITES,
    SWITCH,
    TWO_LEVELS,
    USUAL,
    has_room_for_own,
)
from myopad_configurator.own.words import SHOW_ME
from myopad_configurator.pictures.body import BodyPicture, illustrated
from myopad_configurator.widgets.basics import Card, Column, Fold, label, tick
from myopad_configurator.widgets.layouts import Beside
from myopad_configurator.widgets.signals import Contacts, SignalPlot
from myopad_configurator.widgets.tiles import Grid, Tile

SAFETY = "Use a sensor that runs on a battery, or a USB isolator. Clean the skin first."
ANY_MOVEMENTS = "myopad learns whichever movements the player has, one at a time, from two tries."


class PlacingStep(Column):
    def __init__(self, changed: Callable[[], None]) -> None:
        self._changed, self._together, self._graded = changed, False, False
        self._suited: set[tuple[str, int]] = set()
        self._tiles = {
            name: Tile(movement_name(name), each.note, each.icon, self._choose_usual, False)
            for name, each in MOVEMENTS.items()
        }
        self._own = Tile(SHOW_ME, ANY_MOVEMENTS, "sparkles", self._choose_own, False)
        self._own.hide()
        self._sites, self._rehearsal, self._levels = Card(), Card(), Column()
        self.plot, self._contacts = SignalPlot(4, 9), Contacts()
        self._others = others = Fold(
            "Other movements", Grid(*(self._tiles[name] for name in OTHERS))
        )
        signal = Card(
            "Tense and relax: the line should swell and settle", self.plot, self._contacts
        )
        usual = Grid(*(self._tiles[name] for name in USUAL))
        super().__init__(
            Card("What can the player move?", Grid(self._own, ems=99), usual, self._levels, others),
            Beside(self._sites, signal),
            self._rehearsal,
        )
        self._show_sites(tell=False)

    @property
    def inputs(self) -> dict[str, dict[str, Any]]:
        """One try of each bend is enough to start with."""
        brief = {"tries": 1, "together": self._together}
        return {
            name: TWO_LEVELS
            if self._graded and table == SWITCH
            else table | (brief if name == "wrist" else {})
            for name, table in self._ticked().items()
        }

    @property
    def shows_own(self) -> bool:
        return self._own.isChecked()

    def forget(self) -> None:
        for tile in (self._own, *self._tiles.values()):
            tile.setChecked(False)
        self._together = self._graded = False
        self._show_sites(tell=False)

    def suit(self, sensors: Collection[SensorStatus]) -> None:
        """Offer only what these sensors have the channels for, and show a microphone's uses."""
        kinds = {(Source(s.source).kind, len(s.layout.channels)) for s in sensors if s.layout}
        if kinds and kinds != self._suited:
            self._suited = kinds
            self._others.open("mic" in dict(kinds))
            for name, tile in self._tiles.items():
                tile.setEnabled(MOVEMENTS[name].channels <= max(count for _, count in kinds))
                tile.setChecked(tile.isChecked() and tile.isEnabled())
            self._own.setVisible(has_room_for_own(sensors))
            self._own.setChecked(self.shows_own and has_room_for_own(sensors))
            self._show_sites()

    def on_view(self, view: m.View) -> None:
        self.plot.take(view.chunks)
        self._contacts.check(self.plot)

    def _ticked(self) -> dict[str, dict[str, Any]]:
        return {n: MOVEMENTS[n].table for n, tile in self._tiles.items() if tile.isChecked()}

    def _choose_own(self) -> None:
        """Own movements read every electrode, and so leave none for the usual ones."""
        for tile in self._tiles.values():
            tile.setChecked(False)
        self._show_sites()

    def _choose_usual(self) -> None:
        self._own.setChecked(False)
        self._show_sites()

    def _show_sites(self, tell: bool = True) -> None:
        chosen = self._ticked()
        sites = ["anywhere"] if self.shows_own else [MOVEMENTS[name].site for name in chosen]
        self._sites.fill(label("Where the electrodes go", "heading"))
        for site in dict.fromkeys(sites):
            self._sites.add(illustrated(site, label(SITES[site])))
        self._sites.add(label(SAFETY if sites else "Choose one or more movements to see.", "faint"))
        self._levels.setVisible(SWITCH in chosen.values())
        self._levels.fill(
            tick("Both gently and hard", self._graded, partial(setattr, self, "_graded")),
            label("One muscle can then do two jobs. It takes twice as many tries.", "faint"),
        )
        self._rehearsal.setVisible("wrist" in chosen)
        cues = scheme_from(MOVEMENTS["wrist"].table).cues("wrist")
        self._rehearsal.fill(
            label(
                "What the player will be asked to do, with the thumb up as in a handshake",
                "heading",
            ),
            Grid(*(_captioned(BodyPicture("band", c.name, 7), c.prompt) for c in cues), ems=11),
            tick("Also a fist with each bend", self._together, partial(setattr, self, "_together")),
            label("That is for running and jumping at once, and takes 20 s more.", "faint"),
        )
        if tell:
            self._changed()


def _captioned(picture: QWidget, words: str) -> Column:
    caption = label(words, "small")
    caption.setAlignment(Qt.AlignmentFlag.AlignCenter)
    return Column(picture, caption)

"""Choosing a game, and its kind where myopad does not know it. That makes its profile."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QWidget

from myopad.service.control import messages as m
from myopad.service.control.messages import Game
from myopad_configurator.games.assigning import can_fill, use_profile
from myopad_configurator.games.helping import has_a_helper, helper_question
from myopad_configurator.link import Link
from myopad_configurator.widgets.basics import Card, Column, Fold, Row, button, label, text_field
from myopad_configurator.widgets.tiles import Grid, Tile

SHOWN_GAMES = 16
GENRE_ICONS = {
    "adventure": "map",
    "falling-blocks": "blocks",
    "fighting": "swords",
    "first-person": "crosshair",
    "one-button": "circle-dot",
    "platformer": "footprints",
    "point-and-click": "mouse-pointer-click",
    "racing": "car",
    "role-playing": "castle",
    "shoot-em-up": "rocket",
    "sports": "volleyball",
}


def icon_of(game: Game | None) -> str | QIcon:
    if game and game.icon:
        icon = QIcon(game.icon) if Path(game.icon).is_absolute() else QIcon.fromTheme(game.icon)
        if not icon.pixmap(32).isNull():
            return icon
    return "gamepad-2"


def _note(game: Game) -> str:
    if game.profile:
        return "Set up already"
    return "myopad knows its keys" if game.layout else game.source.replace("Desktop", "")


class GameChooser(Column):
    def __init__(self, link: Link, chosen: Callable[[], None], turned: Callable[[], None]) -> None:
        """`turned` is called when it shows another question."""
        super().__init__()
        self._link, self._chosen, self._turned = link, chosen, turned
        self.movements: list[str] | None = None  # to fit the game to; None for all
        self._layouts: list[m.LayoutEntry] = []
        self._profiles: dict[str, m.ProfileEntry] = {}

    def look(self, game: Game | None = None) -> None:
        """With a game, that one is chosen already."""
        self.fill(label("Looking for games…"))
        self._link.ask(m.ListLayouts(), partial(setattr, self, "_layouts"))
        self._link.ask(m.ListProfiles(), partial(self._know, game))

    def _know(self, game: Game | None, entries: list[m.ProfileEntry]) -> None:
        self._profiles = {entry.name: entry for entry in entries if can_fill(entry)}
        if game:
            self._choose(game)
        else:
            self._link.ask(m.ListGames(), self._offer)

    def _offer(self, games: list[Game]) -> None:
        games.sort(key=lambda game: not (game.profile or game.layout))
        installed = {game.layout for game in games}
        known = [
            Tile(each.title, "", "gamepad-2", partial(self._build, each.name, None))
            for each in self._layouts
            if not (each.genre or each.problem or each.name in installed)
        ]
        ready = [
            Tile(
                e.title,
                e.description,
                None,
                partial(use_profile, self, self._link, e, self._chosen),
            )
            for e in self._profiles.values()
            if not e.games
        ]
        self.fill(
            *([self._installed(games)] if games else []),
            Card(
                "Any other game, by its kind" if games else "What kind of game?", self._genres(None)
            ),
            Card(
                "",
                Fold("Free games that myopad knows", Grid(*known)),
                Fold("Ready-made profiles", Grid(*ready, ems=18)),
            ),
        )

    def _installed(self, games: list[Game]) -> Card:
        grid, more = Grid(), Row()

        def show(words: str = "", most: int = SHOWN_GAMES) -> None:
            found = [game for game in games if words.casefold() in game.title.casefold()]
            grid.fill(
                *(
                    Tile(
                        g.title,
                        _note(g),
                        icon_of(g),
                        partial(self._choose, g),
                    )
                    for g in found[:most]
                )
            )
            rest = button(f"Show all {len(found)}", partial(show, words, len(found)))
            more.fill(*[rest] * (len(found) > most))

        card = Card("On this computer")
        if len(games) > SHOWN_GAMES:
            card.add(search := text_field("Search the games", ""))
            search.setPlaceholderText("Search")
            search.textChanged.connect(show)
        card.add(grid, more)
        show()
        return card

    def _genres(self, game: Game | None) -> QWidget:
        genres = [each for each in self._layouts if each.genre and not each.problem]
        genres.sort(key=lambda each: not game or each.name != game.genre)
        return Grid(
            *(
                Tile(
                    each.title,
                    ", ".join(each.actions[:2]),
                    GENRE_ICONS.get(each.name, "joystick"),
                    partial(self._build, each.name, game),
                )
                for each in genres
            )
        )

    def _choose(self, game: Game) -> None:
        if entry := self._profiles.get(game.profile or ""):
            use_profile(self, self._link, entry, self._chosen)
        elif game.layout:
            self._build(game.layout, game)
        else:
            another = Row(button("Another game", self.look))
            self.fill(Card(f"What kind of game is {game.title}?", self._genres(game), another))
            self._turned()

    def _build(self, layout: str, game: Game | None) -> None:
        def ask_about_a_helper(now: m.Controllers) -> None:
            entry = next((each for each in self._layouts if each.name == layout), None)
            if entry and has_a_helper(now):
                fit = partial(self._fit, layout, game)
                self.fill(helper_question((game or entry).title, entry.actions, fit))
                self._turned()
            else:
                self._fit(layout, game, [])

        self.fill(label("Working out the controls…"))
        self._link.ask(m.GetControllers(), ask_about_a_helper)

    def _fit(self, layout: str, game: Game | None, helper: list[str]) -> None:
        def use(built: m.Built) -> None:
            self._link.use_profile(built.name, lambda _: self._chosen(), refused)

        def refused(reason: str) -> None:
            self._link.said.emit(reason)
            self.look()

        title, ids = (game.title, game.ids) if game else ("", ())
        self.fill(label("Working out the controls…"))
        self._link.ask(m.FitGame(layout, title, ids, self.movements, helper=helper), use, refused)

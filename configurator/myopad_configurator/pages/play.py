"""The first page: the player's games, and how the chosen one is played."""

from collections.abc import Callable
from functools import partial

from myopad.api.tray.profiles import SECOND
from myopad.profiles.words import movement_name
from myopad.service.control import messages as m
from myopad.service.control.messages import Game
from myopad_configurator.games.assigning import can_fill, use_profile
from myopad_configurator.games.chooser import GameChooser, icon_of
from myopad_configurator.games.guide import Guide
from myopad_configurator.link import Link
from myopad_configurator.movements import can_calibrate
from myopad_configurator.pages.page import Page
from myopad_configurator.players.dialogs import choose_partner, together_button
from myopad_configurator.widgets.basics import Card, Choice, Column, button
from myopad_configurator.widgets.problems import Problems
from myopad_configurator.widgets.tiles import Grid, Tile

FIRST_TILES = 7  # installed games that have no profile yet fill the list up to this


def toggle_pause(link: Link) -> None:
    link.ask(m.Resume() if link.status and link.status.paused else m.Pause())


def playing(link: Link) -> str:
    return " and ".join(filter(None, (link.player, link.second)))


def profile_title(entry: m.ProfileEntry) -> str:
    return (
        f"{entry.title} ({lack[0].lower() + lack[1:]})" if (lack := _lack(entry)) else entry.title
    )


def _lack(entry: m.ProfileEntry) -> str:
    if entry.problem:
        return "Broken"
    if can_fill(entry) or not entry.missing:
        return ""
    if _needs_a_partner(entry):
        return "For two players"
    return f"Needs {', '.join(map(movement_name, entry.missing))}"


def _needs_a_partner(entry: m.ProfileEntry) -> bool:
    return bool(entry.missing) and all(name.endswith(SECOND) for name in entry.missing)


class PlayPage(Page):
    views = True

    def __init__(self, link: Link, calibrate: Callable[[m.Calibrate], None]) -> None:
        super().__init__("Games", link)
        self._calibrate = calibrate
        self._shown: object = None
        self._paused = False
        self._entries: list[m.ProfileEntry] = []
        self._installed: list[Game] = []
        self._problems, self._tiles, self._guide = Problems(link), Grid(), Guide(link)
        self._home = Column(self._problems, Card("", self._tiles), self._guide)
        self._chooser = GameChooser(link, self._show_home, self.to_top)
        self._chooser.hide()
        self.add(self._home, self._chooser)

    def refresh(self) -> None:
        self._show_home()
        self.link.ask(m.ListGames(), self._take_games, refused=str)

    def _show_home(self) -> None:
        self._chooser.hide()
        self._home.show()
        self._shown = self._state()
        self.link.ask(m.ListPlayers(), self._offer_actions)
        self._guide.refresh()
        self.link.ask(m.ListProfiles(), self._take_entries)

    def on_status(self, status: m.Status) -> None:
        self._problems.show_problems(status.problems)
        self._guide.on_status(status)
        if self._state() != self._shown and self._home.isVisible():
            self._show_home()
        if self._paused != status.paused:
            self._paused = status.paused
            self.link.ask(m.ListPlayers(), self._offer_actions)

    def on_view(self, view: m.View) -> None:
        self._guide.on_view(view)

    def _state(self) -> object:
        now = self.link.status
        return now and (now.profile, now.outcome, can_calibrate(now))

    def _offer_actions(self, players: list[str]) -> None:
        if not (status := self.link.status) or self._home.isHidden():
            return
        self.heading.setText(f"Games for {playing(self.link)}" if len(players) > 1 else "Games")
        text, icon = ("Resume", "play") if status.paused else ("Pause", "pause")
        pause = button(text, partial(toggle_pause, self.link), True, "Pause or resume", icon)
        refresh = button(
            "Refresh the calibration (15 s)",
            lambda: self._calibrate(m.Calibrate(refresh=True)),
            icon="refresh-cw",
        )
        who = Choice(
            "Player",
            lambda name: self.link.ask(m.UsePlayer(name)),
            {name: name for name in players},
            status.player,
        )
        several = [who, together_button(self, self.link)] * (len(players) > 1)
        self.offer(pause, *[refresh] * can_calibrate(status), *several)

    def _take_entries(self, entries: list[m.ProfileEntry]) -> None:
        self._entries = entries
        self._list()

    def _take_games(self, games: list[Game]) -> None:
        if games != self._installed:
            self._installed = games
            self._list()

    def _list(self) -> None:
        current = self.link.status.profile if self.link.status else ""
        games = {each: game for game in self._installed for each in game.ids}
        tiles = [
            Tile(
                entry.title,
                _lack(entry) or ("In use" if entry.name == current else "Ready"),
                icon_of(next(filter(None, map(games.get, entry.games)), None)),
                partial(self._use, entry),
                entry.name == current,
            )
            for entry in self._entries
            if entry.saved or entry.name == current
        ]
        followed = {each for entry in self._entries for each in entry.games}
        new = [
            game for game in self._installed if not game.profile and followed.isdisjoint(game.ids)
        ]
        new.sort(key=lambda game: not game.layout)
        tiles += [
            Tile(game.title, "Not set up yet", icon_of(game), partial(self._choose, game))
            for game in new[: max(0, FIRST_TILES - len(tiles))]
        ]
        self._tiles.fill(*tiles, Tile("Add a game", "", "plus", partial(self._choose, None)))

    def _use(self, entry: m.ProfileEntry) -> None:
        if _needs_a_partner(entry) and not self.link.second:
            choose_partner(self, self.link, entry.name)
        else:
            use_profile(self, self.link, entry, self._show_home)
        self._list()  # it is marked only once it is in use

    def _choose(self, game: Game | None) -> None:
        self._home.hide()
        self._chooser.show()
        self._chooser.look(game)
        self.heading.setText("Add a game")
        self.offer(button("Back", self._show_home))

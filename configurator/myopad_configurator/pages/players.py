"""Who is playing, and looking after each player's set-up."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from myopad.service.control import messages as m
from myopad_configurator.link import Link
from myopad_configurator.pages.page import Page
from myopad_configurator.players import backups, dialogs
from myopad_configurator.widgets.basics import Card, Choice, Row, button, choose_file, label
from myopad_configurator.widgets.tiles import Grid, Tile


class PlayersPage(Page):
    def __init__(self, link: Link, add: Callable[[], None]) -> None:
        super().__init__("Players", link)
        self._add, self._chosen = add, ""
        self._tiles, self._removed, self._news = Grid(), Card(), label(style="good")
        self._who = Choice("Player to look after", partial(setattr, self, "_chosen"))
        self._actions = actions = Row(
            self._who,
            button("Rename…", lambda: dialogs.rename(self, link, self._chosen, self.refresh)),
            button("Back up…", self._choose_backup, icon="download"),
            button("Remove…", lambda: dialogs.remove(self, link, self._chosen, self.refresh)),
        )
        restore = button(
            "Restore a backup…",
            lambda: choose_file(self, "Restore a player", self.restore_from),
            icon="upload",
        )
        hint = "A backup is one file, with a player's calibrations, games, speeds and results."
        self._news.hide()
        actions.setEnabled(False)  # until it is known whom they are for
        self.add(
            Card("Who is playing?", self._tiles),
            Card("Look after a player", actions, label(hint, "faint"), Row(restore), self._news),
            self._removed,
        )

    def refresh(self) -> None:
        self._news.hide()
        self.link.ask(m.GetPlayers(), self._show)

    def on_player(self) -> None:
        self._chosen = ""
        self._actions.setEnabled(False)
        super().on_player()

    def back_up_to(self, path: Path) -> None:
        backups.back_up(self.link, self._chosen, path, self._tell)

    def restore_from(self, path: Path) -> None:
        backups.restore(self, self.link, path, self._tell)

    def _choose_backup(self) -> None:
        choose_file(self, "Save the backup", self.back_up_to, backups.backup_name(self._chosen))

    def _tell(self, news: str) -> None:
        self.refresh()
        self._news.setText(news)
        self._news.show()

    def _ask(self, request: m.Request[m.Players]) -> None:
        self.link.ask(request)
        self.refresh()

    def _show(self, players: m.Players) -> None:
        playing = (players.current, players.second)
        self._tiles.fill(
            *(
                Tile(
                    name,
                    dialogs.movements_of(players, name),
                    "user",
                    partial(self._ask, m.UsePlayer(name)),
                    name in playing,
                )
                for name in players.movements
            ),
            Tile("Add a player", "", "plus", self._add),
        )
        if self._chosen not in players.movements:
            self._chosen = players.current
        self._actions.setEnabled(True)
        self._who.offer({name: name for name in players.movements}, self._chosen)
        ways_back = (
            button(f"Bring back {name}", partial(self._ask, m.BringBackPlayer(name)))
            for name in players.removed
        )
        self._removed.fill(label("Removed players", "heading"), Row(*ways_back))
        self._removed.setVisible(bool(players.removed))
        self.offer(dialogs.together_button(self, self.link))

"""Changes profile when a game comes to the front, and back when it exits."""

import contextlib
import logging
from pathlib import Path

from myopad.engine.owners import HOLDING_BACK
from myopad.errors import UserError
from myopad.games.game import game_key
from myopad.profiles.library import load_profile, name_of, newest_first
from myopad.service.daemon import Daemon
from myopad.service.games.focus import focused_pids
from myopad.service.games.processes import Processes, lineage

log = logging.getLogger(__name__)


class GameFollower:
    def __init__(self, daemon: Daemon) -> None:
        self._daemon, self._processes = daemon, Processes()
        self._games: dict[Path, tuple[int, list[str]]] = {}  # each file's age, and its games
        self._game: str | None = None
        self._overruled: set[str] = set()  # running games for which a profile was chosen by hand
        self._choices = daemon.choices

    def look(self) -> None:
        daemon = self._daemon
        profiles = self._profiles_by_game() if daemon.setup.settings.follow_games else {}
        running = self._processes.running(set(profiles)) if profiles else {}
        games = [game for names in running.values() for game in sorted(names)]
        if daemon.choices != self._choices:
            self._choices, self._overruled, self._game = daemon.choices, set(games), None
        self._overruled &= set(games)
        game = self._in_front(running) if running else None
        game = None if game in self._overruled else game
        if game == self._game or daemon.play.engine.owners & HOLDING_BACK:
            return
        self._game = game
        for name in profiles[game] if game else [daemon.chosen_profile]:
            try:
                if name != daemon.profile_name:
                    daemon.use_profile(name)
                return
            except UserError as error:
                log.warning('The profile "%s" was not taken up. %s', name, error)

    def _in_front(self, running: dict[int, set[str]]) -> str | None:
        """A look at another window leaves the profile as it is."""
        focused = focused_pids()
        if not focused:
            return min(list(running.values())[-1])
        for pid in (each for owner in focused for each in lineage(owner)):
            if pid in running:
                return min(running[pid])
        return self._game if any(self._game in names for names in running.values()) else None

    def _profiles_by_game(self) -> dict[str, list[str]]:
        """The profile that the player chose comes first, if it lists the game; then the newest."""
        found: dict[str, list[str]] = {}
        for name, path in sorted(
            newest_first().items(), key=lambda e: name_of(e[1]) != self._daemon.chosen_profile
        ):
            with contextlib.suppress(OSError):
                age = path.stat().st_mtime_ns
                if path not in self._games or self._games[path][0] != age:
                    self._games[path] = age, _games_of(name)
                for game in self._games[path][1]:
                    found.setdefault(game, []).append(name_of(path))
        return found


def _games_of(name: str) -> list[str]:
    try:
        return [game_key(game) for game in load_profile(name).games]
    except UserError:
        return []

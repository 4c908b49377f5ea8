"""Changes profile when a game comes to the front, and back when it exits."""

import logging
from collections.abc import Collection
from pathlib import Path
from typing import NamedTuple

from myopad.engine.owners import HOLDING_BACK
from myopad.errors import UserError
from myopad.games.game import COMMON
from myopad.games.installed import followed_by
from myopad.profiles.files import name_of
from myopad.profiles.library import Library
from myopad.service.daemon import Daemon
from myopad.service.games.focus import focused_pids
from myopad.service.games.processes import Processes, lineage

log = logging.getLogger(__name__)


class GameFollower:
    def __init__(self, daemon: Daemon) -> None:
        self._daemon, self._processes = daemon, Processes()
        self._known: dict[tuple[Path, int], _About] = {}  # by each file and its age
        self._game: str | None = None
        self._overruled: set[str] = set()  # running games for which a profile was chosen by hand
        self._choices, self._fresh_starts = daemon.choices, daemon.fresh_starts

    def look(self, recent: Collection[str]) -> None:
        """`recent` names the profiles that the player has used."""
        daemon = self._daemon
        self._read_profiles()
        self._have_the_pad_ready(recent)
        profiles = self._profiles_by_game() if daemon.setup.settings.follow_games else {}
        running = self._processes.running(set(profiles)) if profiles else {}
        games = [game for names in running.values() for game in sorted(names)]
        if daemon.fresh_starts != self._fresh_starts:
            self._fresh_starts, self._overruled, self._game = daemon.fresh_starts, set(), None
        if daemon.choices != self._choices:
            self._choices, self._overruled, self._game = daemon.choices, set(games), None
        self._overruled &= set(games)
        game = self._in_front(running, list(profiles)) if running else None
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

    def _in_front(self, running: dict[int, set[str]], order: list[str]) -> str | None:
        """A look at another window leaves the profile as it is."""

        def best(names: set[str]) -> str:
            return min(names, key=lambda name: (bool(COMMON.fullmatch(name)), order.index(name)))

        focused = focused_pids()
        if not focused:
            return best(list(running.values())[-1])
        for pid in (each for owner in focused for each in lineage(owner)):
            if pid in running:
                return best(running[pid])
        return self._game if any(self._game in names for names in running.values()) else None

    def _read_profiles(self) -> None:
        library, known = self._daemon.setup.library, self._known
        self._known = {
            (path, age): known.get((path, age)) or _about(library, name_of(path))
            for path, age in library.newest_first().items()
        }

    def _have_the_pad_ready(self, recent: Collection[str]) -> None:
        """A game may list pads only as it starts, which is before its profile is taken up."""
        play = self._daemon.play
        theirs = (each for each in self._known.values() if each.saved or each.name in recent)
        if any(each.pad for each in theirs) and not play.engine.profile.pad_as_keys:
            play.output.need(["pad"])

    def _profiles_by_game(self) -> dict[str, list[str]]:
        """Those for as many as are playing come first; then the one chosen; then the newest."""
        two, chosen = len(self._daemon.setup.files) > 1, self._daemon.chosen_profile
        found: dict[str, list[str]] = {}
        for each in sorted(
            self._known.values(), key=lambda e: (e.for_two != two, e.name != chosen)
        ):
            for game in each.games:
                found.setdefault(game, []).append(each.name)
        return found


class _About(NamedTuple):
    name: str
    games: list[str]
    for_two: bool = False
    pad: bool = False
    saved: bool = False


def _about(library: Library, name: str) -> _About:
    try:
        profile = library.load(name)
    except UserError:
        return _About(name, [])
    pad = "pad" in profile.devices
    return _About(name, followed_by(profile), profile.is_for_two, pad, library.is_saved(name))

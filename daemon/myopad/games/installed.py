"""Every installed game, with the layout and the profile that it has already."""

import contextlib
from collections.abc import Callable, Iterable
from itertools import chain

from msgspec.structs import replace

from myopad.errors import UserError
from myopad.games.desktop import desktop_games
from myopad.games.epic import epic_games
from myopad.games.game import Game, game_key
from myopad.games.steam import steam_games
from myopad.layouts.library import layout_paths, load_layout
from myopad.profiles.files import name_of
from myopad.profiles.library import Library

MAX_TITLE, MAX_ID = 200, 260  # as in a profile


def installed_games(library: Library) -> list[Game]:
    def games_alone(name: str) -> Iterable[str]:
        return () if (profile := library.load(name)).is_for_two else profile.games

    layouts = _by_game(reversed(layout_paths()), lambda name: load_layout(name).games)
    profiles = _by_game(map(name_of, library.newest_first()), games_alone)
    found: dict[tuple[str, str], Game] = {}
    for game in chain(steam_games(), epic_games(), desktop_games()):
        title = " ".join("".join(c if c >= " " else " " for c in game.title).split())[:MAX_TITLE]
        if title and all(0 < len(each) <= MAX_ID for each in game.ids):
            key = game_key(game.ids[0])
            game = replace(game, title=title, layout=layouts.get(key), profile=profiles.get(key))
            found.setdefault((key, "" if game.source == "Steam" else title), game)
    return sorted(found.values(), key=lambda game: game.title.casefold())


def _by_game(names: Iterable[str], games_of: Callable[[str], Iterable[str]]) -> dict[str, str]:
    found: dict[str, str] = {}
    for name in names:
        with contextlib.suppress(UserError):
            for game in games_of(name):
                found.setdefault(game_key(game), name)
    return found

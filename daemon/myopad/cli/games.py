"""`myopad games`: the installed games, and working out the controls for one."""

import argparse
from pathlib import Path

from myopad.cli import options
from myopad.cli.cards import print_card, print_table
from myopad.cli.players import daemon_or_files
from myopad.cli.stored import stored_setup
from myopad.errors import UserError
from myopad.games.game import Game, game_key
from myopad.games.installed import installed_games, layouts_by_game, own_layout
from myopad.layouts.library import layout_paths
from myopad.profiles.library import Library
from myopad.service.control import messages as m
from myopad.service.control.client import running_daemon
from myopad.service.games import fitting


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "game", nargs="?", metavar="GAME", help="its title, program or Steam number"
    )
    parser.add_argument("--layout", metavar="L", help="its genre or layout, by name or path")
    parser.add_argument("--layouts", action="store_true", help="list the genres and layouts")
    parser.add_argument(
        "--movements",
        type=options.words,
        metavar="jaw,wrist",
        help="use only these of the calibrated movements",
    )
    options.add_can(parser, "the controls that the player can work; the muscles get the rest")
    parser.add_argument(
        "--helper",
        type=options.words,
        default=[],
        metavar="look,use",
        help="the actions that a helper's pad takes, or all",
    )
    parser.add_argument("--name", default="", metavar="P", help="save it as this, replacing any")
    parser.add_argument("--dry-run", action="store_true", help="show the card, and save nothing")
    parser.add_argument("--together", metavar="NAME", help="and play it now with this player")
    options.add_calibration(parser)


def run(args: argparse.Namespace) -> None:
    if args.layouts:
        rows = [(e.name, e.title, e.problem or e.description) for e in fitting.layout_entries()]
        print_table(("Layout", "For", "About"), rows)
    elif args.game or args.layout:
        _build(args)
    elif games := installed_games(Library()):
        heads = ("Game", "From", "Followed as", "Layout", "Profile")
        print_table(
            heads, [(g.title, g.source, g.ids[0], g.layout or "", g.profile or "") for g in games]
        )
    else:
        print("No installed game was found; name its program, as `myopad games NAME --layout L`.")


def _build(args: argparse.Namespace) -> None:
    game = _find(args.game, args.layout) if args.game else Game("", (), "")
    layout = args.layout or game.layout
    if not layout:
        genres = ", ".join(entry.name for entry in fitting.layout_entries() if entry.genre)
        raise UserError(
            f"{game.title} has no layout of its own; add --layout with one of {genres}."
        )
    if layout.casefold() not in layout_paths() and Path(layout).suffix:
        layout = str(Path(layout).resolve())  # the daemon has another working folder
    if args.together and (args.dry_run or args.calibration):
        raise UserError("--together uses each player's own calibration, and saves; give it alone.")
    request = m.FitGame(
        layout,
        game.title,
        game.ids,
        args.movements,
        None,
        not args.dry_run,
        args.name,
        args.can,
        args.helper,
    )
    if not args.calibration and (daemon := running_daemon()):
        with daemon:
            built = daemon.ask(request)
    else:
        built = fitting.build(stored_setup(args.calibration), request, {}, {})
    if args.together:
        with daemon_or_files() as players:
            now = players.ask(m.PlayTogether(args.together, built.name, layout))
        print(f'{now.current} and {now.second} play together, with "{now.profile}".')
        return
    print_card(built.card)
    if not args.dry_run:
        follows = ", and is taken up whenever the game runs" if args.game else ""
        print(f'The profile is saved as "{built.name}"{follows}.')


def _find(word: str, layout: str | None) -> Game:
    games = installed_games(Library())
    for game in games:
        if word.casefold() == game.title.casefold() or game_key(word) in map(game_key, game.ids):
            return game
    own = own_layout(game_key(word), layouts_by_game())
    for entry in fitting.layout_entries():
        named = not entry.genre and game_key(word) in map(game_key, (entry.name, entry.title))
        if entry.name == own or (named and not own):
            return Game(entry.title, entry.games, "", layout=entry.name)
    if layout:
        return Game(word[:200], (word,), "")
    raise UserError(
        f'No game "{word}" was found here; pick one from `myopad games`, '
        "or name its program and add --layout."
    )

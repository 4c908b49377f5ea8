"""The profile with which two players play a game, and the one to go back to afterwards."""

import contextlib
from collections.abc import Iterator, Mapping

from myopad.calibration.stored import InputFit
from myopad.errors import UserError
from myopad.games.game import FOR_TWO
from myopad.layouts.efforts import movements_of, place_of
from myopad.layouts.library import load_layout
from myopad.layouts.together import build_for_two
from myopad.players.menu_options import menu_of
from myopad.profiles.files import name_of
from myopad.profiles.library import Library
from myopad.profiles.schema import Profile
from myopad.profiles.words import movement_name
from myopad.samples import Layout
from myopad.service.control import messages as m
from myopad.service.games import fitting
from myopad.service.setup import Setup
from myopad.storage.settings import Settings

ANY_GAME = "one-button"  # the layout for a profile that names none


def for_two(setup: Setup, name: str, layout: str, heard: Mapping[str, Layout]) -> str:
    """The game of this profile: as these two have played it before, or else newly fitted."""
    library, (first, second) = setup.library, _fits(setup, heard)
    game = library.load(name)
    if game.is_for_two and not setup.calibrations.match(setup.for_player(name, game).inputs)[1]:
        return name
    title = (game.name or name).removesuffix(FOR_TWO)[:190] + FOR_TWO
    for each, profile in _saved(library):
        theirs = (
            setup.calibrations.movement(n, scheme) in (second if scheme.player > 1 else first)
            for n, scheme in profile.inputs.items()
        )
        if profile.is_for_two and profile.name == title and all(theirs):
            return each
    request = m.BuildProfile(layout or game.layout or ANY_GAME, title, game.games)
    built = build_for_two(load_layout(request.layout), movements_of(first), movements_of(second))
    return fitting.finish(setup, request, built).name


def alone(settings: Settings) -> str:
    """The same game for one, or else what the player last played alone."""
    library = Library(settings.player)
    with contextlib.suppress(UserError):
        if not (game := library.load(settings.profile)).is_for_two:
            return settings.profile
        solo = {name: each for name, each in _saved(library) if not each.is_for_two}
        same = [name for name, each in solo.items() if (each.name or name) + FOR_TWO == game.name]
        recent = [name for name in menu_of(settings.player).value.recent if name in solo]
        return [*same, *recent, Settings().profile][0]
    return settings.profile


def _saved(library: Library) -> Iterator[tuple[str, Profile]]:
    for name in map(name_of, library.newest_first()):
        with contextlib.suppress(UserError):
            yield name, library.load(name)


def _fits(setup: Setup, heard: Mapping[str, Layout]) -> list[dict[str, InputFit]]:
    """Each player's movements. One electrode cannot be on them both."""
    names = setup.settings.player, setup.settings.second_player
    if len(setup.files) < 2:
        raise UserError(
            f"{names[1]}'s own sensor and calibration cannot be used; set them up first."
        )
    first, second = (fitting.readable(setup, player, heard) for player in (1, 2))
    for name, fits in zip(names, (first, second), strict=True):
        if not fits:
            raise UserError(
                f"{name} has no movement calibrated on their sensor; set them up first."
            )
    taken = {place_of(fit) for fit in first.values()}
    if apart := {name: fit for name, fit in second.items() if place_of(fit) not in taken}:
        return [first, apart]
    raise UserError(
        f"{names[0]} and {names[1]} were both calibrated on the same electrodes "
        f"({movement_name(next(iter(second)))}); "
        f"set {names[1]} up on another channel or another sensor."
    )

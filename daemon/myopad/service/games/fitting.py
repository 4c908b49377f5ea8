"""What clients ask about games: layouts, building a profile, its card, and its movements."""

import re
from collections.abc import Mapping
from itertools import count

from msgspec.structs import replace

from myopad.calibration.assignments import Assignment, assign, choosing
from myopad.calibration.stored import InputFit
from myopad.decoders.base import Scheme
from myopad.decoders.control import Control, workable
from myopad.errors import UserError, suggest
from myopad.layouts.efforts import Movement, as_movements, controls_as_movements, movements_of
from myopad.layouts.helping import build_with_helper
from myopad.layouts.library import layout_paths, load_layout
from myopad.layouts.on_console import on_console
from myopad.profiles.card import Card, card_of
from myopad.profiles.library import Library
from myopad.profiles.parse import parse_profile
from myopad.profiles.schema import Profile
from myopad.profiles.writing import profile_text
from myopad.samples import Layout
from myopad.service.control import messages as m
from myopad.service.control.wire import to_wire
from myopad.service.setup import Setup

MAX_NAME = 70  # leaves room for a number


def layout_entries() -> list[m.LayoutEntry]:
    return sorted(map(_entry, layout_paths()), key=lambda e: (not e.genre, e.title.casefold()))


def _entry(name: str) -> m.LayoutEntry:
    try:
        layout = load_layout(name)
    except UserError as error:
        return m.LayoutEntry(name, name, "", False, (), [], str(error))
    actions = [action.name for action in layout.action]
    return m.LayoutEntry(
        name, layout.name, layout.description, not layout.games, layout.games, actions
    )


def build(
    setup: Setup,
    request: m.BuildProfile,
    uncalibrated: Mapping[str, Scheme],
    heard: Mapping[str, Layout],
) -> m.Built:
    """`heard` has what each sensor is giving now, if that is known."""
    layout = load_layout(request.layout)
    if setup.console:
        layout = on_console(layout, setup.console)
    movements = {name: Movement(scheme) for name, scheme in uncalibrated.items()}
    can, helper = (request.can, request.helper) if isinstance(request, m.FitGame) else (None, [])
    known = {each.control: each for each in setup.calibrations.can}
    words = known if can is None else workable(can)
    controls = [known.get(word) or Control(control=word) for word in words]
    names = request.movements
    if names or not controls or (names is None and setup.wants_a_sensor):  # else, no muscles
        movements = movements or _movements(setup, names, heard)
    profile = build_with_helper(
        layout, movements | controls_as_movements(controls, movements), helper
    )
    title = request.title or (layout.name if layout.games else f"{layout.name} games")
    if setup.console and not request.title:
        title += f" on the {setup.console.title}"
    return finish(setup, replace(request, title=title), profile)


def finish(setup: Setup, request: m.BuildProfile, profile: Profile) -> m.Built:
    """Names a fitted profile as was asked, and saves it."""
    text = profile_text(
        replace(
            profile,
            name=request.title,
            layout=request.layout if request.layout.casefold() in layout_paths() else "",
            games=tuple(dict.fromkeys((*request.games, *profile.games))),
        )
    )
    library, profile = setup.library, parse_profile(text, request.title)
    name = request.name or _free_name(library, request.title, text)
    if request.save:
        library.save(name, text)
    return m.Built(name, text, to_wire(card_of(profile, setup.legends), m.Card))


def _movements(
    setup: Setup, names: list[str] | None, heard: Mapping[str, Layout]
) -> dict[str, Movement]:
    fits = setup.calibrations.own(1)
    for name in names or ():
        if name not in fits:
            raise UserError(f'No movement "{name}" is calibrated; {suggest(name, fits)}')
    if names:
        return as_movements({name: fits[name] for name in names})
    return movements_of(readable(setup, 1, heard))


def readable(setup: Setup, player: int, heard: Mapping[str, Layout]) -> dict[str, InputFit]:
    fits = setup.calibrations.own(player)
    return {name: fit for name, fit in fits.items() if _readable(name, fit, setup, heard)}


def _readable(name: str, fit: InputFit, setup: Setup, heard: Mapping[str, Layout]) -> bool:
    """A calibration outlives the sensor that it was made on."""
    sensor = next(iter(setup.sources)) if len(setup.sources) == 1 else fit.sensor
    try:
        if sensor in heard:
            fit.columns(name, heard[sensor])
    except UserError:
        return False
    return sensor in setup.sources or not setup.sources


def _free_name(library: Library, title: str, text: str) -> str:
    """One that hides no other profile, so that nobody's edits are lost."""
    plain = re.sub(r"[\s/\\\x00-\x1f\x7f-\x9f]+", " ", title)[:MAX_NAME].strip() or "Game"
    names = (plain if n == 1 else f"{plain} {n}" for n in count(1))
    return next(name for name in names if not library.has(name) or library.text(name) == text)


def card(setup: Setup, name: str) -> Card:
    return card_of(setup.for_player(name, setup.library.load(name)), setup.legends)


def assignments(setup: Setup, name: str) -> dict[str, Assignment]:
    return assign(setup.library.load(name), setup.calibrations, setup.kept(name))


def choose_movements(setup: Setup, name: str, choices: Mapping[str, str]) -> None:
    kept = choosing(setup.library.load(name), setup.calibrations, setup.kept(name), choices)
    setup.assignments.keep(setup.library.key(name), kept)

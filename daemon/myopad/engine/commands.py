"""What the engine can be asked to do, and what it gives back."""

from collections.abc import Callable, Collection, Mapping
from typing import NamedTuple

from msgspec import Struct

from myopad.bindings.notices import Chime, Recentre, SwitchProfile
from myopad.bindings.scanner import Page, Speeds
from myopad.calibration.needs import Calibrations
from myopad.engine.owners import Owner
from myopad.errors import Problem
from myopad.menu.commands import Picked
from myopad.menu.pages import Item, Pages
from myopad.outputs.controls import Event
from myopad.profiles.schema import Profile


class Claim(Struct, frozen=True):
    """The window, practice or a calibration comes or goes."""

    owner: Owner
    present: bool


class WorkMenu(Struct, frozen=True):
    """Move the highlight, or with no move, pick the item that is named or highlighted."""

    move: int = 0
    item: str | None = None


class ShowPage(Struct, frozen=True):
    """Turn to this page, or the first. It neither opens the menu nor wakes it."""

    page: Callable[[Pages], Page[Item]] | None = None


class OfferProfiles(Struct, frozen=True):
    titles: Mapping[str, str]  # by name


class UseLegends(Struct, frozen=True):
    legends: Mapping[str, str]  # what a console calls its controls


class Load(Struct, frozen=True):
    profile: Profile


class Recalibrate(Struct, frozen=True):
    calibrations: Calibrations
    sensors: Collection[str]


class UseSpeeds(Struct, frozen=True):
    """The speeds of each player."""

    each: tuple[Speeds, ...]


class Lose(Struct, frozen=True):
    """The sensor fell silent or went away."""

    sensor: str


class Release(Struct, frozen=True):
    """Let go of everything."""


Notice = Chime | Problem | SwitchProfile | Picked  # what the engine tells its caller of
ForMenu = WorkMenu | ShowPage | OfferProfiles | UseLegends
Command = Claim | ForMenu | Load | Recalibrate | Recentre | UseSpeeds | Lose | Release | Notice


class Result(NamedTuple):
    events: list[Event]
    notices: list[Notice]

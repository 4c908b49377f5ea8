"""What a layout may say."""

from enum import StrEnum
from typing import Annotated

from msgspec import Meta, Struct

from myopad.profiles.schema import Word
from myopad.profiles.targets import STICKS

FORMAT = 1
MAX_ACTIONS = 32  # counting each direction, so that all would fit in the quick menu
SIDES = ("up", "down", "left", "right")  # in the order of a stick's controls

Name = Annotated[str, Meta(min_length=1, max_length=40)]
Names = Annotated[tuple[Name, ...], Meta(max_length=MAX_ACTIONS)]
Way = Annotated[str, Meta(max_length=100)]


class Urgency(StrEnum):
    URGENT = "urgent"  # the game will not wait for it
    OFTEN = "often"
    RARE = "rare"
    MENUS = "menus"  # only in the game's own menus, where several presses follow one another


class Controls(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """A button, two opposite ways, or all four."""

    to: Annotated[tuple[Word, ...], Meta(max_length=4)] = ()  # held together, or a whole stick
    up: Way = ""
    down: Way = ""
    left: Way = ""
    right: Way = ""


class Action(Controls, frozen=True, kw_only=True):
    """One thing that a player does in the game."""

    name: Name
    second: Controls | None = None  # the second player's, where the game has two sets
    urgency: Urgency = Urgency.OFTEN
    essential: bool = True  # the game cannot be played without it
    held: bool = False  # for a second or more at a time, as directions always are
    rapid: bool = False  # twice within a second, as directions always are
    tiring: bool = False  # held for most of the game, as an automatic one always is
    latch: bool = False  # it may be switched on, and later off
    automatic: bool = False  # it may be on all the time
    together: Names = ()  # the actions that must be held at the same time
    stops: Names = ()  # latched or automatic actions that give way to it
    speed: Annotated[float, Meta(ge=1, le=20_000)] = 800.0  # of a pointer

    @property
    def ways(self) -> dict[str, str]:
        """The control for each side; none for a button."""
        if len(self.to) == 1 and self.to[0] in STICKS:
            return dict(zip(SIDES, STICKS[self.to[0]], strict=True))
        return {side: word.strip().lower() for side in SIDES if (word := getattr(self, side))}


class GameLayout(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    format: int = FORMAT
    name: Annotated[str, Meta(min_length=1, max_length=60)]
    description: Annotated[str, Meta(max_length=1000)] = ""
    games: Annotated[
        tuple[Annotated[str, Meta(min_length=1, max_length=260)], ...], Meta(max_length=100)
    ] = ()  # as in a profile; a genre has none
    pause: Way = ""  # the control that pauses the game, and resumes it
    action: Annotated[tuple[Action, ...], Meta(min_length=1, max_length=MAX_ACTIONS)]

"""What the bindings give besides controls."""

from enum import StrEnum, auto

from msgspec import Struct


class Chime(StrEnum):
    """Something that the player hears of by a short sound, if the profile asks for that."""

    LAYER = auto()
    SCAN = auto()
    PROFILE = auto()
    PAUSE = auto()
    RESUME = auto()
    LET_GO = auto()  # a gesture's hold has lasted long enough
    TROUBLE = auto()


class SwitchProfile(Struct, frozen=True):
    name: str


class Recentre(Struct, frozen=True):
    input: str

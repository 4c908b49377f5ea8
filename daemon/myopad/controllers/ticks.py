"""The controllers that a player has ticked, and the controls that they can work."""

from typing import Annotated

from msgspec import Meta, Struct, field

from myopad.controllers.base import Kind
from myopad.decoders.control import WORKABLE, Control
from myopad.storage.formats import json_format
from myopad.storage.players import player_folder
from myopad.storage.store import Stored

FORMAT = 1
MAX_BYTES = 100_000
MAX_TICKS = 16


class Tick(Struct, frozen=True):
    """A controller as it was found."""

    identity: str
    place: str
    name: str
    kind: Kind
    helper: bool = False


class Ticked(Struct, frozen=True):
    format: int = FORMAT
    controllers: Annotated[tuple[Tick, ...], Meta(max_length=MAX_TICKS)] = ()
    can: tuple[str, ...] = ()
    reach: dict[str, Annotated[float, Meta(ge=0.1, le=1)]] = field(default_factory=dict)

    @property
    def controls(self) -> tuple[Control, ...]:
        """Those of `can` that a controller may have."""
        words = (word for word in self.can if word in WORKABLE)
        return tuple(Control(control=word, reach=self.reach.get(word, 1.0)) for word in words)


TICKED = json_format(Ticked, FORMAT, MAX_BYTES)


def ticked_file(player: str) -> Stored[Ticked]:
    return Stored(player_folder(player) / "controllers.json", TICKED)

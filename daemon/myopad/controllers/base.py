"""What each system provides for reading other controllers."""

import importlib
import sys
from collections.abc import Callable, Mapping
from enum import StrEnum
from typing import Protocol, cast

from msgspec import Struct

STEAM_PAD = (0x28DE, 0x11FF)  # Steam's virtual pad, which may echo ours

Changes = Callable[[Mapping[str, float]], None]


class Kind(StrEnum):
    PAD = "pad"  # SDL knows where its controls are
    JOYSTICK = "joystick"  # its buttons are taken in order, as those of a switch box are
    KEYBOARD = "keyboard"  # it may be somebody's real keyboard, so it needs the player's consent


class Found(Struct, frozen=True):
    """A controller that is plugged in. It is never one of our own devices."""

    identity: str  # the same in any socket and after a restart; two of one model may share it
    place: str  # the socket, where that is known, which tells two of one model apart
    path: str  # what the system opens; no two that are plugged in share one
    name: str
    kind: Kind


class Opened(Protocol):
    """Its methods may be called from any thread, and after it was lost."""

    @property
    def hidden(self) -> bool:
        """Whether games cannot read it now. That may come some time after `hide`."""

    def hide(self, hidden: bool) -> None:
        """Keep it from games, or give it back. Raises UserError, and is then still read."""

    def rumble(self, strong: float, weak: float) -> None:
        """Run its motors, from 0 to 1, until the next call. It never raises, and never waits."""

    def close(self) -> None:
        """Stop its motors, and give it back. It never raises."""


class System(Protocol):
    """A module of this package."""

    def find(self) -> list[Found]:
        """Cheap enough to call twice a second. Raises UserError if nothing can be looked for."""

    def open(self, found: Found, changed: Changes, lost: Callable[[], None]) -> Opened:
        """Raises UserError with the cause and the remedy.

        Both callbacks run on the reader's own thread. `changed` gets the controls that changed
        together, with the names and values of our output, beginning with any that are held
        already. `lost` is called once, if it is unplugged or fails.
        """


def motor_speed(share: float) -> int:
    """As both Linux and SDL count it."""
    return round(0xFFFF * min(share, 1)) if share > 0 else 0


def system() -> System:
    name = "linux" if sys.platform == "linux" else "joysticks"
    return cast(System, importlib.import_module(f"myopad.controllers.{name}"))

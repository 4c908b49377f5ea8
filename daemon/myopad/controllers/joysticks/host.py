"""What SDL leaves to the system. As it stands it serves macOS, which has no pad of ours."""

from collections.abc import Mapping, Sequence
from typing import ClassVar, NamedTuple

from myopad.controllers.base import Kind
from myopad.errors import UserError


class Listed(NamedTuple):
    """A joystick as SDL lists it, which may be our own."""

    number: int  # SDL gives a new one at each plugging
    ids: tuple[int, int]
    path: str
    name: str
    kind: Kind


class Host:
    # Apple's own framework reports only to a main thread's run loop, which the daemon lacks.
    hints: ClassVar[Mapping[bytes, bytes]] = {b"SDL_JOYSTICK_MFI": b"0"}

    def pump(self) -> None:
        """Called on SDL's thread, before each update."""

    def others(self, listed: Sequence[Listed]) -> list[Listed]:
        """Those that are surely not ours."""
        return list(listed)

    def place(self, joystick: Listed) -> str:
        return ""

    def hide(self, joystick: Listed, hidden: bool) -> None:
        if hidden:
            raise UserError(
                f"This system cannot hide {joystick.name} from games; "
                "if a game acts twice, turn that controller off in the game's settings."
            )

"""Loads SDL2, which only a player with another controller needs."""

import functools
import warnings
from typing import Any

from myopad.errors import UserError

HINTS = {
    b"SDL_JOYSTICK_ALLOW_BACKGROUND_EVENTS": b"1",
    b"SDL_NO_SIGNAL_HANDLERS": b"1",
    b"SDL_GAMECONTROLLER_USE_BUTTON_LABELS": b"0",  # a Nintendo pad's buttons go by position
}


@functools.cache
def library() -> Any:
    """The `sdl2` module, with nothing initialised."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # it announces where its binaries came from
            import sdl2
    except (ImportError, OSError, ValueError) as error:
        raise UserError(
            f"Other controllers need SDL2, which did not load ({error}); install myopad again, "
            "or add it with `pip install pysdl2 pysdl2-dll`."
        ) from error
    for name, value in HINTS.items():
        # A hint in the environment is meant for games, and would otherwise win.
        sdl2.SDL_SetHintWithPriority(name, value, sdl2.SDL_HINT_OVERRIDE)
    return sdl2

"""A program that prints the body of SDL's mapping for a GUID, or fails with a sentence."""

import sys

from myopad.controllers.sdl import library
from myopad.errors import UserError


def look_up(guid: str) -> str:
    sdl = library()
    # Its own drivers would send commands to every pad that they know.
    sdl.SDL_SetHintWithPriority(b"SDL_JOYSTICK_HIDAPI", b"0", sdl.SDL_HINT_OVERRIDE)
    if sdl.SDL_Init(sdl.SDL_INIT_GAMECONTROLLER):
        cause = sdl.SDL_GetError().decode(errors="replace")
        raise UserError(f"SDL2 did not start ({cause}); install myopad again.")
    whole = sdl.SDL_GameControllerMappingForGUID(sdl.SDL_JoystickGetGUIDFromString(guid.encode()))
    return str((whole or b"").decode("ascii", "ignore").split(",", 2)[-1])


if __name__ == "__main__":
    try:
        print(look_up(sys.argv[1]))
    except UserError as error:
        print(error)
        sys.exit(1)

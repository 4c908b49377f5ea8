"""Prints what the system's SDL, which Debian's games use, calls each joystick."""

import ctypes


class Guid(ctypes.Structure):
    _fields_ = [("data", ctypes.c_ubyte * 16)]


sdl = ctypes.CDLL("libSDL2-2.0.so.0")
sdl.SDL_JoystickGetDeviceGUID.restype = Guid
sdl.SDL_Init(0x200)
for index in range(sdl.SDL_NumJoysticks()):
    print(bytes(sdl.SDL_JoystickGetDeviceGUID(index)).hex())

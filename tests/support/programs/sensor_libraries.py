"""Loads every sensor library and SDL, and asks the two that have native code for an answer."""

import importlib
import sys

import pylsl
from brainflow import BoardIds, BoardShim

from myopad.controllers import sdl

ON_LINUX = ("bleak.backends.bluezdbus.client", "evdev", "jeepney.io.blocking", "Xlib")

for name in ("bleak", "miniaudio", "serial", *ON_LINUX * (sys.platform == "linux")):
    importlib.import_module(name)
assert "sdl2dll" in sdl.library().get_dll_file()
print(pylsl.library_version() > 0, BoardShim.get_sampling_rate(BoardIds.CYTON_BOARD))

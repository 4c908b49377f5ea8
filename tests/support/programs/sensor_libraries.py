"""Loads every sensor library, and asks the two that have native code for an answer."""

import importlib
import sys

import pylsl
from brainflow import BoardIds, BoardShim

ON_LINUX = ("bleak.backends.bluezdbus.client", "evdev", "jeepney.io.blocking", "Xlib")

for name in ("bleak", "miniaudio", "serial", *ON_LINUX * (sys.platform == "linux")):
    importlib.import_module(name)
print(pylsl.library_version() > 0, BoardShim.get_sampling_rate(BoardIds.CYTON_BOARD))

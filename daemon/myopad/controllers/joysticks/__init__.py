"""Other controllers through SDL2, on Windows and macOS."""

import sys

from myopad.controllers.joysticks.host import Host
from myopad.controllers.joysticks.reader import Reader


def _host() -> Host:
    if sys.platform == "win32":
        from myopad.controllers.joysticks.windows import Windows
        from myopad.win32 import devices

        return Windows(devices)
    return Host()


_reader = Reader(_host())
find, open = _reader.find, _reader.open

"""Writes the handle of its console's window to a file."""

import ctypes
import sys
from pathlib import Path

Path(sys.argv[1]).write_text(str(ctypes.windll.kernel32.GetConsoleWindow()))

"""Reads a recording as the daemon would, and prints every module that is then loaded."""

import sys
from pathlib import Path

import myopad.cli.run  # noqa: F401
from myopad.recordings.reader import open_recording

list(open_recording(Path(sys.argv[1])).blocks())
print(*sys.modules)

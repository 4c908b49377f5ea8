"""The player's set-up, for a command that reads it from the disk and not through the daemon."""

import sys
from pathlib import Path

from myopad.calibration.stored import read_calibration
from myopad.service.setup import Overrides, Setup, gather
from myopad.storage.settings import load_settings


def stored_setup(calibration: Path | None, recording: bool = False) -> Setup:
    """Says so wherever a copy stands in for a file."""
    if calibration:
        read_calibration(calibration)  # a file that was named must be whole
    setup = gather(load_settings(), Overrides(calibration=calibration), recording)
    for problem in setup.problems:
        print(problem, file=sys.stderr)
    return setup

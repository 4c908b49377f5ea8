"""Leaves other controllers usable after a killed daemon. On Linux the kernel does that itself."""

import contextlib
import sys

XINPUT_SLOTS = 4


def give_back() -> None:
    """Only while no daemon is running. Never raises."""
    if sys.platform == "win32":
        from myopad.controllers import hidhide
        from myopad.win32 import devices

        with contextlib.suppress(Exception):  # what fails stays on record, for the next start
            hidhide.hide_only([])
        with contextlib.suppress(OSError):
            for slot in range(XINPUT_SLOTS):
                devices.vibrate(slot, 0, 0)

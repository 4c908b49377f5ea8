"""A service that finds a daemon running waits its turn.

Failing would have it restarted for ever, and giving up would leave the player with nothing later.
"""

import contextlib
import sys
import time

from myopad.errors import AlreadyRunning
from myopad.service import watchdog
from myopad.service.control.local import only_instance

LOOK_EVERY = 1.0
WAITING = "Another myopad is running; this one takes over when it ends."


def when_alone() -> contextlib.AbstractContextManager[object]:
    with contextlib.suppress(AlreadyRunning):
        return only_instance()
    print(WAITING, file=sys.stderr, flush=True)
    watchdog.notify(f"READY=1\nSTATUS={WAITING}")
    while True:
        watchdog.notify("WATCHDOG=1")
        time.sleep(watchdog.ping_interval(LOOK_EVERY))
        with contextlib.suppress(AlreadyRunning):
            lock = only_instance()
            watchdog.allow_slow_start()
            return lock

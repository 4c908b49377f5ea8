"""A daemon inside a command's own process, with no control channel."""

import contextlib
import logging
import threading
from collections.abc import Iterator

from myopad.service.daemon import Daemon
from myopad.service.requests import Requests
from myopad.service.setup import Overrides
from myopad.storage import unsaved
from myopad.storage.settings import Settings


@contextlib.contextmanager
def embedded_daemon(overrides: Overrides, settings: Settings) -> Iterator[Requests]:
    daemon, closed = Daemon(overrides, settings), threading.Event()
    logger = logging.getLogger("myopad")
    level = logger.level
    logger.setLevel(logging.ERROR)  # the command shows the status itself

    def tidy() -> None:
        while not closed.wait(1):
            with daemon.lock, unsaved.retrying(quietly=True):
                daemon.tidy()

    try:
        daemon.start()
        threading.Thread(target=tidy, name="chores", daemon=True).start()
        yield Requests(daemon)
    finally:
        closed.set()
        daemon.close()
        logger.setLevel(level)
    for change in unsaved.waiting().values():
        change.write()  # nothing will try again, so this raises the plain reason

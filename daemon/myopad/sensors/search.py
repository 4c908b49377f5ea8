"""Listing all that may be a sensor. Nothing is opened, and no kind can hide the others."""

import logging
import threading
from collections.abc import Callable
from functools import partial
from time import monotonic

from myopad.errors import UserError
from myopad.sensors.base import Candidate, Found
from myopad.sensors.connections.serial import port_candidates
from myopad.sensors.families import families

LONGEST_S = 10.0

log = logging.getLogger(__name__)


def search() -> Found:
    kinds = families().values()
    looks = [_Look("serial ports", partial(port_candidates, kinds))]
    looks += [_Look(f'"{family.label}"', family.candidates) for family in kinds]
    deadline = monotonic() + LONGEST_S
    for look in looks:
        look.join(max(0.0, deadline - monotonic()))
    return Found(
        list(dict.fromkeys(candidate for look in looks for candidate in look.candidates)),
        list(dict.fromkeys(look.problem for look in looks if look.problem)),
    )


class _Look(threading.Thread):
    """On a thread of its own, since a system's service may never answer."""

    def __init__(self, what: str, find: Callable[[], list[Candidate]]) -> None:
        super().__init__(name="search", daemon=True)
        self._what, self._find = what, find
        self.candidates: list[Candidate] = []
        self.problem: str | None = (
            "The system is slow to answer, so some sensors may be missing from the list; "
            "look again, or restart the computer."
        )
        self.start()

    def run(self) -> None:
        try:
            self.candidates, self.problem = self._find(), None
        except UserError as error:
            self.problem = error.problem
        except Exception as error:
            log.info("Could not look for %s: %r", self._what, error)
            self.problem = f"myopad could not look for {self._what}; name yours as KIND[:ADDRESS]."

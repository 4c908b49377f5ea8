"""A log in which a lasting fault takes a handful of lines."""

import logging
from dataclasses import dataclass
from time import monotonic

FIRST_QUIET = 60.0  # seconds before a line may repeat; ten times longer after each repeat
FORGET_AFTER = 600.0
MAX_REMEMBERED = 200


@dataclass
class Seen:
    last: float
    quiet_until: float = 0.0
    quiet: float = FIRST_QUIET


class RepeatFilter(logging.Filter):
    def __init__(self) -> None:
        super().__init__()
        self._seen: dict[str, Seen] = {}

    def filter(self, record: logging.LogRecord) -> bool:
        now, line = monotonic(), record.getMessage()
        seen = self._seen.pop(line, None)
        if seen is None or now - seen.last > FORGET_AFTER:
            seen = Seen(now, now)
        seen.last = now
        self._seen[line] = seen
        if len(self._seen) > MAX_REMEMBERED:
            del self._seen[next(iter(self._seen))]
        if now < seen.quiet_until:
            return False
        seen.quiet_until, seen.quiet = now + seen.quiet, seen.quiet * 10
        return True


def log_to_stderr() -> None:
    handler = logging.StreamHandler()
    handler.addFilter(RepeatFilter())
    logger = logging.getLogger("myopad")
    logger.addHandler(handler)
    logger.setLevel(logging.INFO)

"""Changes that wait for a pad which is sent whole, and only so often.

A sensor's bunch can bring a press and its release in the same instant. Changes share a report
unless one would undo another before a game could have seen it.
"""

from collections import deque

SEEN_AFTER = 0.035  # seconds: one frame of a game at 30 Hz, and under the ledger's usual hold
LONGEST_WAIT = 0.25  # past this a press gets only one report, so that the pad keeps up
MOST_WAITING = 200  # and past this, none
JUMP = 0.25  # a smaller step from or to rest is a stick's travel, and not a press


class Backlog:
    def __init__(self) -> None:
        self.state: dict[str, float] = {}
        self.waiting: deque[tuple[float, str, float]] = deque()
        self._seen_at: dict[str, float] = {}

    def add(self, now: float, name: str, value: float) -> None:
        self.waiting.append((now, name, value))

    def advance(self, now: float) -> None:
        """Take into `state`, in order, all that may go in the next report."""
        jumped = set()
        while self.waiting:
            since, name, value = self.waiting[0]
            if _jumps(self.state.get(name, 0), value):
                too_soon = now < min(self._seen_at.get(name, now), since + LONGEST_WAIT)
                if (too_soon or name in jumped) and len(self.waiting) <= MOST_WAITING:
                    return
                jumped.add(name)
                self._seen_at[name] = now + SEEN_AFTER
            self.state[name] = value
            self.waiting.popleft()


def _jumps(old: float, new: float) -> bool:
    return old * new <= 0 and abs(new - old) > JUMP

"""Tells the player things: as news on the overlay, and by voice where that may not be seen."""

import logging
from time import monotonic

from myopad.errors import Problem
from myopad.outputs.speech import Speech
from myopad.players.menu_options import Memory
from myopad.service.access.attendance import Attendance
from myopad.service.control.messages import Glance
from myopad.service.daemon import Daemon

log = logging.getLogger(__name__)

NEWS_SECONDS = 6.0
FAULT_AGAIN_AFTER = 600.0  # a sensor that comes and goes is not spoken of each time


class Announcer:
    def __init__(self, daemon: Daemon, memory: Memory, attendance: Attendance) -> None:
        self._daemon = daemon
        self.speech, self._memory, self._attendance = Speech(), memory, attendance
        self._news, self._news_at, self._prompt = "", -NEWS_SECONDS, ""
        self._quiet_until: dict[str, float] = {}  # by fault
        self._was_playing = False  # until then, a fault is only a set-up that is not finished
        self._mentioned: list[Problem] = []

    @property
    def news(self) -> str | None:
        return self._news if monotonic() - self._news_at < NEWS_SECONDS else None

    def tell(self, news: str, aloud: bool = True) -> None:
        self._news, self._news_at = news, monotonic()
        self.say(news if aloud else "")

    def mention(self, limits: list[Problem]) -> None:
        """What a console cannot carry is said as it comes to apply, and not again."""
        new, self._mentioned = [each for each in limits if each not in self._mentioned], limits
        for limit in new:
            log.warning("%s", limit)
        if new:
            self.tell(" ".join(f"{limit.cause.rstrip('.')}." for limit in new))

    def say(self, words: str) -> None:
        speak = self._memory.options.speak
        shown = any(each.above_games for each in self._attendance.present)
        seen = shown and not self._daemon.setup.console  # whose player watches another screen
        if words and (speak == "always" or (speak == "auto" and not seen)):
            self.speech.say(words)

    def follow(self, seen: Glance) -> None:
        """Says the overlay's first fault and its prompt, each once, however long it stands."""
        self._was_playing |= seen.state == "playing"
        self._quiet_until = {each: t for each, t in self._quiet_until.items() if t > monotonic()}
        if self._was_playing and seen.problems and seen.problems[0] not in self._quiet_until:
            self._quiet_until[seen.problems[0]] = monotonic() + FAULT_AGAIN_AFTER
            self.say(seen.problems[0])
        busy = seen.state == "calibrating" or (seen.menu and not seen.menu.asleep)
        advice = seen.trial.advice if seen.trial and not busy else ""
        before, self._prompt = self._prompt, seen.cue.step.prompt if seen.cue else advice
        self.say(self._prompt if self._prompt != before else "")

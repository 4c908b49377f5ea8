"""Tells the player things: as news on the overlay, and by voice where that may not be seen."""

from time import monotonic

from myopad.outputs.speech import Speech
from myopad.service.access.attendance import Attendance
from myopad.service.access.options import Memory

NEWS_SECONDS = 6.0
FAULT_AGAIN_AFTER = 600.0  # a sensor that comes and goes is not spoken of each time


class Announcer:
    def __init__(self, memory: Memory, attendance: Attendance) -> None:
        self._memory, self._attendance = memory, attendance
        self.speech = Speech()
        self._news, self._news_at = "", -NEWS_SECONDS
        self._prompt: str | None = None
        self._faults_said: dict[str, float] = {}

    @property
    def news(self) -> str | None:
        return self._news if monotonic() - self._news_at < NEWS_SECONDS else None

    def show(self, news: str) -> None:
        self._news, self._news_at = news, monotonic()

    def tell(self, news: str) -> None:
        self.show(news)
        self.say(news)

    def say(self, words: str) -> None:
        speak = self._memory.options.speak
        seen = any(each.above_games for each in self._attendance.present)
        if speak == "always" or (speak == "auto" and not seen):
            self.speech.say(words)

    def follow(self, fault: str | None, prompt: str | None) -> None:
        """Says each once, however long it stands."""
        now = monotonic()
        said = {each: t for each, t in self._faults_said.items() if now - t < FAULT_AGAIN_AFTER}
        if fault and fault not in said:
            said[fault] = now
            self.say(fault)
        if prompt and prompt != self._prompt:
            self.say(prompt)
        self._faults_said, self._prompt = said, prompt

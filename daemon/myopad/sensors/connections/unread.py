"""Bytes that arrive but give no sample, kept to show the user."""

from myopad.errors import Problem

SHOWN = 48  # bytes
AFTER_S = 2.0  # by then a parser that could read them has locked on, and any boot text is past
TEXT = bytes(range(32, 127)) + b"\t\r\n"
UNREADABLE = Problem(
    "myopad cannot read what the sensor sends",
    "check that its kind is right, and that it runs the maker's firmware or prints only numbers.",
)


class Unread:
    def __init__(self) -> None:
        self.clear()

    def clear(self) -> None:
        self._bytes, self._since = b"", 0.0

    def add(self, data: bytes, now: float) -> None:
        """The excerpt soon stands still, so that one fault stays one message."""
        self._since = self._since or now
        if now - self._since < AFTER_S or len(self._bytes) < SHOWN:
            self._bytes = (self._bytes + data)[-SHOWN:]

    def explain(self, problem: str | None, now: float) -> str | None:
        """The problem, with what arrives."""
        if not self._bytes or (problem is None and now - self._since < AFTER_S):
            return problem
        wordy = len(self._bytes.translate(None, TEXT)) <= len(self._bytes) // 8
        shown = f'"{repr(self._bytes)[2:-1]}"' if wordy else self._bytes[:16].hex(" ")
        return Problem.of(problem or UNREADABLE).amid(after=f" It sent {shown}.")

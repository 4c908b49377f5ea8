"""What can go wrong that a user can mend."""

from collections.abc import Iterable
from difflib import get_close_matches
from enum import StrEnum
from functools import cached_property
from typing import Self


class Code(StrEnum):
    """The kinds of problem. docs/control.md says what each means, and what its subject is."""

    OTHER = "other"
    NO_SENSOR = "no_sensor"
    SENSOR_LOST = "sensor_lost"
    SENSOR_SILENT = "sensor_silent"
    SENSOR_POOR = "sensor_poor"
    PORT_FORBIDDEN = "port_forbidden"
    CONTROLLER_FORBIDDEN = "controller_forbidden"
    NOT_CALIBRATED = "not_calibrated"
    NEEDS_REFRESH = "needs_refresh"
    INPUT_FAILED = "input_failed"
    OUTPUT_FAILED = "output_failed"
    NO_PAD_DRIVER = "no_pad_driver"
    GAME_ELEVATED = "game_elevated"


class Problem(str):
    """A cause and its remedy. As a string it is the sentence for a terminal or a log.

    Being one, it can stand wherever a release promised a sentence. Formatting it gives a plain
    string, so add words with `amid`.
    """

    code: str
    subject: str  # such as a port or a movement
    cause: str
    remedy: str
    in_window: str  # the remedy for someone who has no terminal

    def __new__(
        cls, cause: str, remedy: str = "", in_window: str = "", code: str = "", subject: str = ""
    ) -> Self:
        self = super().__new__(cls, f"{cause}; {remedy}" if remedy else cause)
        self.cause, self.remedy, self.in_window = cause, remedy, in_window or remedy
        self.code, self.subject = code or Code.OTHER, subject
        return self

    @classmethod
    def of(cls, said: str, code: str = Code.OTHER, subject: str = "") -> Self:
        """`code` and `subject` fill in for what has none. A plain sentence is all cause."""
        own = said if isinstance(said, Problem) else cls(said)
        code = code if own.code == Code.OTHER else own.code
        return cls(own.cause, own.remedy, own.in_window, code, own.subject or subject)

    def amid(self, before: str = "", after: str = "") -> "Problem":
        remedies = [each and each + after for each in (self.remedy, self.in_window)]
        cause = before + self.cause + ("" if self.remedy else after)
        return Problem(cause, remedies[0], remedies[1], self.code, self.subject)


class UserError(Exception):
    """Its message is one plain sentence that names the cause and the remedy."""

    exit_status = 1

    @cached_property
    def problem(self) -> Problem:
        """The message as a value, which `str()` would reduce to its words."""
        given = next(iter(self.args), None)
        return given if isinstance(given, Problem) else Problem(str(self))


class AlreadyRunning(UserError):
    exit_status = 3  # tells a supervisor not to try again


def suggest(word: str, valid: Iterable[str]) -> str:
    """The remedy for an unknown word, to end a sentence with."""
    choices = list(valid)
    if nearest := get_close_matches(word.lower(), choices, n=1, cutoff=0.5):
        return f'did you mean "{nearest[0]}"?'
    shown = ", ".join(choices[:12]) + (" and others" if len(choices) > 12 else "")
    return f"use one of {shown}." if choices else "there are none to choose from yet."

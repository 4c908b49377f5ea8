"""The daemon's problems as a carer reads them."""

import re
from collections.abc import Iterable

from myopad.errors import Code, Problem
from myopad.profiles.words import movement_name

OF_A_MOVEMENT = (Code.NOT_CALIBRATED, Code.NEEDS_REFRESH, Code.INPUT_FAILED)


def for_carer(said: str) -> str:
    """A problem's movement goes by its name, and its remedy needs no terminal."""
    problem = Problem.of(said)
    cause = named(problem.cause, [problem.subject] if problem.code in OF_A_MOVEMENT else [])
    cause = re.sub(r"/dev/serial/\S+(\S{20})", r"…\1", cause)  # too long for a line
    return f"{cause}; {problem.in_window}" if problem.in_window else cause


def wants_a_refresh(said: str) -> bool:
    return Problem.of(said).code == Code.NEEDS_REFRESH


def named(sentence: str, movements: Iterable[str]) -> str:
    """The daemon quotes a movement as a profile spells it."""
    for name in movements:
        sentence = sentence.replace(f'"{name}"', movement_name(name))
    return sentence

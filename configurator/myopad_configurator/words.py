"""The window's words for controls and states, and the daemon's problems as a carer reads them."""

from collections.abc import Iterable

from myopad.errors import Code, Problem
from myopad.profiles.words import control_name, movement_name
from myopad.service.control import messages as m
from myopad_configurator.keycaps import read_legends

STATES = {
    "playing": "Playing",
    "paused": "Paused",
    "calibrating": "Calibrating",
    "held_back": "Practising",
    "trouble": "Not ready",
}
OF_A_MOVEMENT = (Code.NOT_CALIBRATED, Code.NEEDS_REFRESH, Code.INPUT_FAILED)

legends: dict[str, str] = {}


def follow_keyboard() -> None:
    """Call it whenever the user may have changed their keyboard's layout."""
    legends.clear()
    legends.update(read_legends())


def control_label(word: str) -> str:
    return control_name(word, legends)


def controls_label(words: Iterable[str]) -> str:
    return ", ".join(map(control_label, words))


def for_carer(said: str) -> str:
    """A problem's movement goes by its name, and its remedy needs no terminal."""
    problem = Problem.of(said)
    cause = named(problem.cause, [problem.subject] if problem.code in OF_A_MOVEMENT else [])
    return f"{cause}; {problem.in_window}" if problem.in_window else cause


def named(sentence: str, movements: Iterable[str]) -> str:
    """The daemon quotes a movement as a profile spells it."""
    for name in movements:
        sentence = sentence.replace(f'"{name}"', movement_name(name))
    return sentence


def state_of(status: m.Status | None) -> str:
    if status is None:
        return "Not running"
    return STATES[status.state] + (" (simulated)" if status.simulated else "")

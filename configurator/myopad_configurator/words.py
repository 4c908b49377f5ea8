"""The window's words for controls and states."""

from collections.abc import Iterable

from myopad.api.tray.computer import legends_of
from myopad.profiles.words import control_name
from myopad.service.control import messages as m
from myopad_configurator.keycaps import read_legends

STATES = {
    "playing": "Playing",
    "paused": "Paused",
    "calibrating": "Calibrating",
    "held_back": "Practising",
    "trouble": "Not ready",
}

legends: dict[str, str] = {}
pad_legends: dict[str, str] = {}  # those of the console in use


def follow_keyboard() -> None:
    """Call it whenever the user may have changed their keyboard's layout."""
    legends.clear()
    legends.update(read_legends())


def follow_output(output: str) -> None:
    pad_legends.clear()
    pad_legends.update(legends_of(output))


def control_label(word: str) -> str:
    return control_name(word, legends | pad_legends)


def own_label(word: str) -> str:
    """For a control of the player's own controller, which a console's names do not change."""
    return control_name(word, legends)


def controls_label(words: Iterable[str]) -> str:
    return ", ".join(map(control_label, words))


def state_of(status: m.Status | None) -> str:
    if status is None:
        return "Not running"
    return STATES[status.state] + (" (simulated)" if status.simulated else "")

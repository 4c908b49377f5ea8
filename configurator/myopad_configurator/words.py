"""The window's words for controls and states, and the daemon's sentences as a carer reads them."""

import re
from collections.abc import Iterable

from myopad.profiles.words import control_name, movement_name
from myopad.service.control import messages as m
from myopad_configurator.keycaps import read_legends
from myopad_configurator.movements import MOVEMENTS

STATES = {
    "playing": "Playing",
    "paused": "Paused",
    "calibrating": "Calibrating",
    "held_back": "Practising",
    "trouble": "Not ready",
}
# The daemon's remedies for someone at a terminal, and the same in the window.
ROUTES = {
    r", or with `myopad [^`]*`[^.;]*": "",
    r"with `myopad sensors`( or --source)?": "under Set up",
    r"run `myopad sensors[^`]*`": "look under Set up",
    r"with `myopad run --on-keys`": "under Settings",
    r"run `myopad service allow .*": "the button below asks for it.",
    r"check --\w+, or calibrate": "check the sensor, or calibrate",
}

legends: dict[str, str] = {}


def follow_keyboard() -> None:
    """Call it whenever the user may have changed their keyboard's layout."""
    legends.clear()
    legends.update(read_legends())


def control_label(word: str) -> str:
    return control_name(word, legends)


def controls_label(words: Iterable[str]) -> str:
    return ", ".join(map(control_label, words))


def for_carer(sentence: str) -> str:
    """Movements go by their names, and remedies need no terminal."""
    for name in MOVEMENTS:
        sentence = sentence.replace(f'"{name}"', movement_name(name))
    for route, here in ROUTES.items():
        sentence = re.sub(route, here, sentence)
    return sentence


def state_of(status: m.Status | None) -> str:
    if status is None:
        return "Not running"
    return STATES[status.state] + (" (simulated)" if status.simulated else "")

"""Asking which of a game's actions a helper takes."""

from collections.abc import Callable, Collection

from PySide6.QtWidgets import QWidget

from myopad.api.tray.profiles import is_a_helpers
from myopad.profiles.schema import Profile
from myopad.service.control import messages as m
from myopad_configurator.widgets.basics import Card, Row, button, label, tick
from myopad_configurator.widgets.tiles import Grid

EVERYTHING = "all"
HINT = (
    "The player gets the others. With all of them, the two share every action. "
    "With none, the helper's controller is an ordinary gamepad."
)


def has_a_helper(now: m.Controllers) -> bool:
    return any(entry.use == "helper" for entry in now.entries)


def helpers_actions(profile: Profile, actions: list[str]) -> list[str]:
    """Read back from a fitted profile, whose labels are "Turn" or "Turn left"."""
    helpers = {name for name, scheme in profile.inputs.items() if is_a_helpers(scheme)}
    theirs, players = set[str](), set[str]()
    for bind in profile.bind:
        named = [action for action in actions if f"{bind.label} ".startswith(f"{action} ")]
        helped = any(word.partition(".")[0] in helpers for word in bind.when)
        (theirs if helped else players).update(sorted(named, key=len)[-1:])
    return [EVERYTHING] if theirs & players else [each for each in actions if each in theirs]


def helper_question(
    title: str, actions: list[str], then: Callable[[list[str]], None], now: Collection[str] = ()
) -> QWidget:
    def ticked() -> list[str]:
        return [action for action, box in ticks.items() if box.isChecked()]

    def suit(_: bool) -> None:
        these.setEnabled(bool(ticked()))

    ticks = {
        action: tick(action, action in now, suit, f"The helper takes {action}")
        for action in actions
    }
    these = button("The ticked ones", lambda: then(ticked()), main=True)
    these.setEnabled(bool(ticked()))
    return Card(
        f"Which actions does the helper take in {title}?",
        label(HINT, "faint"),
        Grid(*ticks.values()),
        Row(
            these,
            button("All of them", lambda: then([EVERYTHING])),
            button("None in particular", lambda: then([])),
        ),
    )

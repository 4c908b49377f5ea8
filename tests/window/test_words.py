"""One thing has one name, and no two things share one."""

import pytest

from myopad.errors import Code, Problem
from myopad.profiles.targets import STICKS, target_words
from myopad.profiles.words import control_name, effort_name
from myopad.sensors.base import NO_SENSOR
from myopad_configurator.problem_words import for_carer


def test_every_control_has_a_name_of_its_own_with_nothing_of_the_file_in_it():
    words = [*target_words(["aim"], ["head"]), *STICKS]
    names = [control_name(word) for word in words]
    assert len(set(names)) == len(words)
    assert not [name for name in names if "_" in name or "pad." in name or "dpad" in name]


@pytest.mark.parametrize(
    ("word", "name"),
    [
        ("pad.left_y+", "Left stick up"),
        ("pad.2.right_x-", "Right stick left (second pad)"),
        ("mouse.wheel-", "Scroll down"),
        ("key.w", "Z key"),
        ("key.wasd", "ZQSD keys"),
        ("key.space", "Space"),
    ],
)
def test_controls_are_named_as_on_a_french_keyboard(word, name):
    assert control_name(word, {"w": "Z", "a": "Q"}) == name


def test_efforts_are_named_after_their_movement():
    assert effort_name(["left_arm.strong.double"]) == "Left arm hard twice"
    assert effort_name(["wrist.left", "jaw"]) == "Wrist left + Jaw"


@pytest.mark.parametrize(
    ("said", "read"),
    [
        (NO_SENSOR, "No sensor is set up; choose one under Set up."),
        (
            Problem('"big_toe" is flat', "run `x`.", "press X.", Code.INPUT_FAILED, "big_toe"),
            "Big toe is flat; press X.",
        ),
        ('The profile "wrist" is in use.', 'The profile "wrist" is in use.'),
    ],
)
def test_a_problem_is_worded_for_a_carer_from_its_value(said, read):
    assert for_carer(said) == read

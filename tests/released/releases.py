"""The commit of each release, and what it means to play as one did."""

from itertools import groupby

import pytest

FIRST, SECOND = RELEASES = "8e4299c", "5a2258f"
TRAVEL_WITHIN = {FIRST: 0.25, SECOND: 0.1}  # the two releases themselves differ by up to a fifth
MOTION = ("mouse.x", "mouse.y")


def moves(events, repeating=()):
    """The ways in which each control was pushed past half and let go, in turn.

    How often a turbo repeats depends on milliseconds, so `repeating` controls count once.
    """
    found = {}
    for event in events:
        control, value = event["control"], event["value"]
        if control not in MOTION and (abs(value) > 0.5 or not (value or control in repeating)):
            found.setdefault(control, []).append(round(value))
    ways = {name: [way for way, _ in groupby(values) if way] for name, values in found.items()}
    return {name: each for name, each in ways.items() if each}


def travel(events):
    """How many pixels the pointer went each way."""
    return {
        (axis, way): sum(max(0, way * e["value"]) for e in events if e["control"] == axis)
        for axis in MOTION
        for way in (-1, 1)
    }


def assert_same_play(now, then, release=SECOND, repeating=()):
    assert moves(now, repeating) == moves(then, repeating)
    assert travel(now) == pytest.approx(travel(then), rel=TRAVEL_WITHIN[release], abs=10)

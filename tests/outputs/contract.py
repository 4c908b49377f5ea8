"""What every back end must do. A test class supplies `name` and a `watcher` fixture.

A watcher stands where a game would. Its `state()` holds each control that is not neutral, with the
total so far of each relative one.
"""

import time

import pytest

from myopad.outputs.controls import CONTROLS, Event, Motion, device_of
from myopad.outputs.output import Output

VALUES = {Motion.BUTTON: [1], Motion.TRIGGER: [0.3, 1], Motion.STICK: [-1, -0.4, 0.62, 1]}


def eventually(read, expected=True, timeout=60):
    """It asks less often as time goes by, or else it would starve what it waits for in a guest."""
    start = time.monotonic()
    while (found := read()) != expected and (waited := time.monotonic() - start) < timeout:
        time.sleep(min(0.002 + waited / 10, 0.1))
    assert found == expected, f"{found!r} is not {expected!r}"


def send(output, changes, t=0.0):
    output.send([Event(t, control, value) for control, value in changes.items()])


def sees(watcher, state):
    eventually(watcher.state, pytest.approx(state, abs=0.02))


class Contract:
    name: str
    devices: tuple[str, ...]

    @pytest.fixture
    def output(self, watcher):
        output = Output(self.name)
        output.need(self.devices)
        assert output.wait(120), output.problems
        watcher.open(self.devices)
        yield output
        output.close()

    def several(self):
        held = {"pad.a": 1, "pad.dpad_up": 1, "pad.dpad_left": 1, "pad.left_x": -0.5}
        held |= {"pad.left_y": 0.7, "pad.right_trigger": 1, "pad.2.b": 1, "pad.2.right_y": -1}
        held |= {"key.left_shift": 1, "key.w": 1, "key.up": 1, "mouse.left": 1, "mouse.right": 1}
        return {c: value for c, value in held.items() if device_of(c) in self.devices}

    def test_each_control_arrives_alone_and_returns_to_neutral(self, output, watcher):
        for control, motion in CONTROLS.items():
            if device_of(control) in self.devices and motion in VALUES:
                for value in VALUES[motion]:
                    send(output, {control: value})
                    sees(watcher, {control: value})
                send(output, {control: 0})
                sees(watcher, {})
        assert output.problems == []

    def test_letting_go_of_one_control_keeps_the_others(self, output, watcher):
        held = self.several()
        send(output, held)
        sees(watcher, held)
        while held:
            send(output, {held.popitem()[0]: 0})
            sees(watcher, held)

    def test_closing_releases_everything(self, output, watcher):
        send(output, self.several())
        sees(watcher, self.several())
        output.close()
        sees(watcher, {})


class MouseContract(Contract):
    def test_the_mouse_moves_and_scrolls_by_what_was_sent(self, output, watcher):
        send(output, {"mouse.x": 3, "mouse.y": 2, "mouse.wheel": 2})
        sees(watcher, {"mouse.x": 3, "mouse.y": 2, "mouse.wheel": 2})
        send(output, {"mouse.x": 3, "mouse.y": -5, "mouse.wheel": -3})
        send(output, {"mouse.x": 0, "mouse.y": 0, "mouse.wheel": 0})
        sees(watcher, {"mouse.x": 6, "mouse.y": -3, "mouse.wheel": -1})


class Tally:
    """The state of a watcher that is told of each change."""

    def __init__(self):
        self.values = {}

    def open(self, devices):
        pass

    def note(self, control, value):
        if CONTROLS[control] is Motion.RELATIVE:
            value += self.values.get(control, 0)
        self.values[control] = value

    def state(self):
        return {control: value for control, value in self.values.items() if value}

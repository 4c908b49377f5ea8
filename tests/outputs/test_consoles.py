"""A console's pad, as a strict stand-in for HID Forwarder reads it."""

import contextlib
import os
import threading

import pytest

from myopad.errors import UserError
from myopad.outputs import rescue
from myopad.outputs.backends import forwarder
from myopad.outputs.backlog import MOST_WAITING, Backlog
from myopad.outputs.checks import checks, missing_driver
from myopad.outputs.consoles import CONSOLES
from myopad.outputs.controls import PAD_CONTROLS, Event
from myopad.outputs.output import Output
from tests.support.emulators import wait_until
from tests.support.emulators.forwarder import SWITCH, XAC, Forwarder

BUTTONS = {
    "a": ("B", "A"),
    "b": ("A", "B"),
    "x": ("Y", "X"),
    "y": ("X", "Y"),
    "lb": ("L", "LB"),
    "rb": ("R", "RB"),
    "left_trigger": ("ZL", "X1"),
    "right_trigger": ("ZR", "X2"),
    "back": ("Minus", "View"),
    "start": ("Plus", "Menu"),
    "guide": ("Home", None),
    "l3": ("left click", "left click"),
    "r3": ("right click", "right click"),
}
ALIKE = [
    ({}, {}),
    ({"dpad_up": 1}, {"hat": "N"}),
    ({"dpad_up": 1, "dpad_right": 1}, {"hat": "NE"}),
    ({"dpad_right": 1}, {"hat": "E"}),
    ({"dpad_down": 1, "dpad_right": 1}, {"hat": "SE"}),
    ({"dpad_down": 1}, {"hat": "S"}),
    ({"dpad_down": 1, "dpad_left": 1}, {"hat": "SW"}),
    ({"dpad_left": 1}, {"hat": "W"}),
    ({"dpad_up": 1, "dpad_left": 1}, {"hat": "NW"}),
    ({"dpad_up": 1, "dpad_down": 1}, {}),
    ({"left_x": 1, "left_y": 1}, {"LX": 255, "LY": 0}),
    ({"right_x": -1, "right_y": -1}, {"RX": 0, "RY": 255}),
    ({"left_x": 0.5, "right_x": 0.71}, {"LX": 0xC0, "RX": 0xDB}),  # SLIP's own two bytes
    ({"left_trigger": 0.25}, {}),
]


@pytest.fixture
def pico(tmp_path):
    with Forwarder(tmp_path / "pico") as pico:
        yield pico
    assert not pico.faults


@contextlib.contextmanager
def connected(port, kind="switch"):
    with contextlib.closing(Output(f"{kind}:{port}")) as output:
        output.need(output.always)
        assert output.wait(30), output.problems
        yield output


def send(output, **values):
    output.send([Event(0, f"pad.{name}", value) for name, value in values.items()])


@pytest.mark.parametrize(("kind", "column"), [("switch", 0), ("xac", 1)])
def test_every_control_arrives_in_its_place(tmp_path, kind, column):
    pico, console = Forwarder(tmp_path, (SWITCH, XAC)[column]), CONSOLES[kind]
    own = {name: there[column] for name, there in BUTTONS.items()}
    cases = [({name: 0.26}, {there: 1} if there else {}) for name, there in own.items()] + ALIKE
    for state, _ in cases:
        for byte in forwarder.frame(console, state):
            pico.heard(bytes([byte]))
    assert pico.packets == [there for _, there in cases] and not (pico.faults or pico.reboots)
    assert {name for state, _ in cases for name in state} == set(PAD_CONTROLS)
    assert {f"pad.{name}" for name, there in own.items() if not there} == console.lacks
    assert all(own[word[4:]] in (legend, None) for word, legend in console.legends.items())


def test_it_lets_go_at_each_end_though_the_queue_is_full_and_keeps_a_short_press(pico):
    pico.held, pico.to_drop = {"A": 1}, 8
    with connected(pico.path) as output:
        pico.shows({})
        tap = [Event(0, "pad.a", 1), Event(0, "pad.a", 0)]
        output.send([Event(0, "key.a", 1), *tap, *tap, Event(0, "pad.y", 1)])
        pico.shows({"X": 1})
        assert [each.get("B") for each in pico.seen[-4:]] == [1, None, 1, None]
        assert output.plugged == {"pad": f"switch:{pico.path}"} and not output.problems
        pico.to_drop = 8
    pico.shows({})
    assert not rescue._note().exists()


def test_a_hold_is_sent_again_after_the_reboot_for_another_console(pico):
    with connected(pico.path, "xac") as output:
        send(output, a=1)
        pico.shows({"A": 1})
    assert pico.reboots == 1


def test_an_adapter_that_comes_back_gets_neutral_with_no_help_from_the_player(pico):
    with connected(pico.path) as output:
        send(output, a=1)
        pico.shows({"B": 1})
        pico.unplug()
        assert str(pico.path) in wait_until(lambda: output.problems)[0]
        send(output, a=0)
        assert pico.held == {"B": 1}
        pico.plug()
        pico.shows({})
        wait_until(lambda: output.plugged and not output.problems)


def test_a_stalled_port_holds_up_no_sender_and_is_named(pico, monkeypatch):
    monkeypatch.setattr(forwarder, "STALLED_AFTER", 0.1)
    termios, writers, usual = pytest.importorskip("termios"), set(), forwarder.serial.Serial.write

    def write(port, data):
        writers.add(threading.current_thread())
        return usual(port, data)

    monkeypatch.setattr(forwarder.serial.Serial, "write", write)
    with connected(pico.path) as output, open(pico.path, "rb", opener=_no_terminal) as line:
        termios.tcflow(line, termios.TCOOFF)
        send(output, a=1)
        assert "takes no data" in wait_until(lambda: output.problems)[0]
        send(output, a=0, b=1)
        termios.tcflow(line, termios.TCOON)
        pico.shows({"A": 1})
    assert writers and threading.current_thread() not in writers


def _no_terminal(path, flags):
    return os.open(path, flags | os.O_NOCTTY)


def test_changes_share_a_report_unless_one_would_hide_another():
    backlog = Backlog()
    changes = ("a", 1), ("left_x", 0.1), ("left_x", 0), ("left_x", 1), ("left_x", 0.8), ("a", 0)
    for name, value in (*changes, ("left_x", -1)):
        backlog.add(0, name, value)
    for now, a, left_x in ((0, 1, 0.8), (0.03, 1, 0.8), (0.04, 0, -1)):
        backlog.advance(now)
        assert backlog.state == {"a": a, "left_x": left_x}


def test_a_flood_of_presses_is_cut_short_and_then_hurried():
    backlog = Backlog()
    for value in (1, 0) * 1000:
        backlog.add(0, "a", value)
    for now, left in ((0, 0), (0.3, 1), (0.31, 2)):
        backlog.advance(now)
        assert len(backlog.waiting) == MOST_WAITING - left


@pytest.mark.parametrize(
    ("name", "said"),
    [("switch", "names no port"), ("xac: ", "names no port"), ("swich:COM3", '"switch:PORT"?')],
)
def test_a_wrong_name_gets_a_sentence(name, said):
    with pytest.raises(UserError) as refused:
        Output(name)
    assert said in str(refused.value) and missing_driver(name) is None


def test_checks_name_what_is_wrong_and_send_nothing(pico, tmp_path):
    (file := tmp_path / "notes").write_text("mine")
    pad, keys = checks(f"switch:{pico.path}", ("pad", "key"))
    assert pad.ok and not keys.ok and "cannot carry" in keys.sentence
    assert "There is no serial port" in checks(f"xac:{tmp_path / 'gone'}")[0].sentence
    assert "is not a serial port" in checks(f"xac:{file}")[0].sentence
    assert file.read_text() == "mine" and not pico.received
    with connected(pico.path):
        assert "is busy" in checks(f"switch:{pico.path}")[0].sentence

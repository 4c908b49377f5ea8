"""A problem keeps its code, its subject and both remedies all the way to a client."""

import errno
import json
import pickle

import msgspec
import pytest

from myopad.errors import Code, Problem, UserError
from myopad.install.remedies import remedies
from myopad.sensors.base import NO_SENSOR, Found
from myopad.sensors.links.serial_port import refusal
from myopad.service.control import messages as m
from tests.support.answering import Answering
from tests.support.daemon import RunningDaemon
from tests.support.emulators import wait_until
from tests.support.shared import ROOT

FORBIDDEN = refusal("/dev/ttyUSB7", OSError(errno.EACCES, "no"))


def test_a_user_error_is_made_and_read_as_in_the_releases():
    for arguments in [(), ("It broke; mend it.",), (None,), ("two", "parts")]:
        error = UserError(*arguments)
        assert error.problem == str(error) == str(Exception(*arguments))
        assert (error.problem.code, error.problem.remedy) == ("other", "")
    assert type(str(FORBIDDEN)) is str and "`myopad service allow /dev/ttyUSB7`" in str(FORBIDDEN)
    copy = pickle.loads(pickle.dumps(FORBIDDEN))
    assert (str(copy), vars(copy.problem)) == (str(FORBIDDEN), vars(FORBIDDEN.problem))


def test_added_words_and_a_general_code_take_nothing_from_a_problem():
    told = Problem.of(FORBIDDEN.problem, Code.SENSOR_LOST, "text").amid("First. ", " Last.")
    assert told == f"First. {FORBIDDEN} Last." and told.in_window.endswith("window. Last.")
    assert (told.code, told.subject) == ("port_forbidden", "/dev/ttyUSB7")
    plain = Problem.of("It is off; turn it on.", Code.SENSOR_SILENT, "text").amid(after=" Last.")
    assert (plain, plain.code, plain.subject) == (plain.cause, "sensor_silent", "text")


def test_buttons_follow_the_code_and_never_the_words():
    [allow] = remedies(Problem("Zugriff verweigert", code=Code.PORT_FORBIDDEN, subject="/dev/x"))
    assert allow.apply.args == ("/dev/x",)
    assert len(remedies(Problem("", code=Code.GAME_ELEVATED))) == 2
    assert not remedies(Problem(str(FORBIDDEN)))


def test_a_client_that_does_not_ask_gets_only_sentences():
    with Answering(FORBIDDEN) as daemon:
        reply = json.loads(daemon.line(m.Pause()))
    assert reply == {"version": 1, "result": None, "error": str(FORBIDDEN)}
    with Answering(Found([], [NO_SENSOR])) as daemon:
        assert json.loads(daemon.line(m.FindSensors())).keys() == reply.keys()
        assert msgspec.to_builtins(daemon.ask(m.FindSensors()))["problems"] == [NO_SENSOR]


def test_a_refusal_and_a_result_are_explained_to_a_client_that_asks():
    with Answering(FORBIDDEN) as daemon, pytest.raises(UserError) as refused:
        daemon.ask(m.Pause(explain=True))
    assert vars(refused.value.problem) == vars(FORBIDDEN.problem)
    later = Problem("It melted", "cool it.", code="of_a_later_release")
    with Answering(Found([], ["Plain.", later])) as daemon:
        plain, explained = daemon.ask(m.FindSensors(explain=True)).problems
    assert (plain, vars(explained)) == ("Plain.", vars(later))


def test_the_daemon_says_what_each_of_its_problems_is_about():
    source = "text:/dev/ttyMissing"
    with RunningDaemon("--source", source) as daemon:
        wait_until(lambda: daemon.status.sensors["main"].problem)
        status = daemon.ask(m.GetStatus(explain=True))
    sensor, arm = status.sensors["main"].problem, status.inputs["arm"].problem
    assert [(each.code, each.subject) for each in status.problems] == [
        (sensor.code, sensor.subject),
        (arm.code, arm.subject),
    ]
    assert (sensor.code, sensor.subject) == ("sensor_lost", source)
    assert (arm.code, arm.subject) == ("not_calibrated", "arm")
    assert all("`" in each.remedy and "`" not in each.in_window for each in status.problems)


def test_every_code_is_in_the_guide():
    guide = (ROOT / "docs/control.md").read_text(encoding="utf-8")
    assert not [code for code in Code if f"| `{code}` |" not in guide]

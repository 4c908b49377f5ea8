"""A problem in the daemon reaches the window with a carer's remedy, and its button."""

import pytest

from myopad.install import remedies
from myopad.service.control import messages as m
from tests.support import faults
from tests.support.daemon import RunningDaemon
from tests.support.window import Desk

PORT = "/dev/ttyForbidden"


@pytest.fixture
def allowed(monkeypatch):
    ports = []
    monkeypatch.setattr(remedies, "allow_port", ports.append)
    return ports


def test_a_sensor_whose_port_is_forbidden_has_a_button_that_allows_that_port(allowed):
    source = f"text:{PORT}"
    with RunningDaemon("--source", source, inject=[faults.forbid_serial_ports]), Desk() as desk:
        desk.sees(f"You do not have permission to open {PORT}; choose “Allow this port”")
        desk.sees("The movement Arm is not calibrated yet; calibrate it under Set up.")
        assert "`" not in desk.words()
        desk.click("Allow this port")
        assert desk.until(lambda: allowed) == [PORT]

        desk.app.link.ask(m.Calibrate(refresh=True))
        desk.until(lambda: desk.words().count("Arm is not calibrated yet") == 2)
        assert "`" not in desk.words()


def test_a_refusal_has_the_same_button(allowed):
    with RunningDaemon(inject=[faults.forbid_serial_ports]), Desk() as desk:
        desk.click("Next")
        desk.click("It is not in the list")
        desk.choose("Make of sensor", "text:")
        desk.type("Where it is connected", PORT)
        desk.click("Listen to it")
        desk.click("Allow this port")
        assert desk.until(lambda: allowed) == [PORT] and "usermod" not in desk.words()

"""Windows' Python drives HID Forwarder's emulator through a COM port, and is killed."""

import subprocess
from pathlib import Path

import pytest

from tests.support.emulators.forwarder import Forwarder

pytestmark = [pytest.mark.heavy, pytest.mark.xdist_group("wine"), pytest.mark.timeout(1800)]

PROGRAM = Path(__file__).parent / "programs/console.py"


@pytest.mark.parametrize("how", ["alone", "with the guard"])
def test_a_console_is_let_go_after_a_kill(machine, tmp_path, how):
    port = "COM8" if how == "alone" else "COM9"
    with Forwarder(tmp_path / "pico") as pico:
        machine.add_port(port, pico.terminal)
        with machine.start(machine.python, PROGRAM, port, stdin=subprocess.PIPE) as holder:
            pico.shows({"B": 1})
            holder.communicate(f"{how}\n".encode())
        if how != "alone":
            assert pico.held == {"B": 1}
            machine.run(machine.python, "-m", "myopad", "release")
        pico.shows({})
    assert not pico.faults

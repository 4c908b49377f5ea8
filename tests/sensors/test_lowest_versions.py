"""The daemon, with each library at the lowest version that pyproject.toml allows."""

import os
import subprocess
import sys

import pytest

from tests.support.isolation import downloading
from tests.support.shared import ROOT, module, script

# Between them these use every library: play, its files, each kind of link, and Bluetooth's errors.
TESTS = (
    "tests/sensors/test_search.py",
    "tests/sensors/test_mic.py::test_what_is_played_arrives_unchanged_at_the_devices_own_rate",
    "tests/sensors/test_lsl.py::test_samples_arrive_unchanged_with_their_labels",
    "tests/sensors/test_brainflow.py::test_a_ganglion_with_its_first_firmware_is_read_through_its_dongle",
    "tests/sensors/test_choosing.py::test_listening_shows_what_was_found_and_saves_only_when_asked",
    "tests/service/test_survival.py::test_a_sensor_that_returns_on_another_port_is_found_by_its_identity",
    "tests/recordings/test_odd_tables.py::test_names_in_a_legacy_code_page",
)


@pytest.mark.heavy
@pytest.mark.skipif(sys.platform != "linux", reason="its sensors are pseudo-terminals")
def test_the_daemon_plays_at_its_lowest_declared_versions(tmp_path):
    module("uv")
    python = tmp_path / "env/bin/python"

    def run(*command):
        env = {name: value for name, value in os.environ.items() if "PYTEST" not in name}
        done = subprocess.run(command, cwd=ROOT, env=env, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr

    uv = [sys.executable, "-m", "uv"]
    run(*uv, "venv", "--python", sys.executable, python.parents[1])
    install = [*uv, "pip", "install", "--python", python]
    with downloading():
        run(*install, "--resolution", "lowest-direct", "--editable", ".[brainflow,lsl]")
        run(*install, "pytest", "pytest-timeout", "hypothesis")
    run(*script("import_all", python))
    run(python, "-m", "myopad", "demo", "--seconds", "1")
    run(python, "-m", "pytest", "--heavy", "-x", "--basetemp", tmp_path / "inner", *TESTS)

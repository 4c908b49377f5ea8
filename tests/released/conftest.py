"""Each release, taken from git and run beside today's code."""

import json
import os
import subprocess
import sys
from functools import cache
from pathlib import Path

import pytest

from tests.support.shared import ROOT, program, require

PROGRAMS = Path(__file__).parent / "programs"


def runner(checkout):
    def run(name, *arguments, **variables):
        """What a script in programs/ prints, as JSON, when it imports this checkout."""
        path = os.pathsep.join(str(checkout / folder) for folder in ("daemon", "configurator"))
        done = subprocess.run(
            [sys.executable, PROGRAMS / f"{name}.py", *map(str, arguments)],
            env={**os.environ, "PYTHONPATH": path, **variables},
            capture_output=True,
            text=True,
        )
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)

    assert Path(run("origin")).is_relative_to(checkout)
    return run


@pytest.fixture(scope="session")
def released(tmp_path_factory):
    """Gives the runner of the release with this commit."""

    @cache
    def check_out(commit):
        archive = subprocess.run([program("git"), "archive", commit], cwd=ROOT, capture_output=True)
        require(archive.returncode == 0, f"needs a clone whose history holds {commit}")
        checkout = tmp_path_factory.mktemp(commit)
        subprocess.run([program("tar"), "-x"], input=archive.stdout, cwd=checkout, check=True)
        return runner(checkout)

    return check_out


@pytest.fixture(scope="session")
def current():
    return runner(ROOT)

"""Installing as a user would: outside the checkout, with no compiler."""

import os
import shutil
import subprocess
import sys

import pytest

from tests.support.isolation import downloading
from tests.support.shared import ROOT, program


@pytest.fixture(autouse=True)
def _pip_settings():
    with downloading():
        yield


def run(*command, **how):
    return subprocess.run(command, check=True, capture_output=True, text=True, **how).stdout


@pytest.mark.timeout(600)
@pytest.mark.parametrize("way", ["wheel", "git"])
@pytest.mark.heavy
def test_it_installs_and_the_demo_runs(way, tmp_path):
    git, source = program("git"), tmp_path / "source"
    source.mkdir()
    for name in ("daemon", "configurator", "layouts", "profiles", "udev"):
        shutil.copytree(ROOT / name, source / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, source)
    if way == "wheel":
        run(sys.executable, "-m", "pip", "wheel", "--no-deps", "-w", tmp_path, source)
        [package] = tmp_path.glob("myopad-*.whl")
    else:
        for words in (
            ["init"],
            ["add", "."],
            ["-c", "user.name=test", "-c", "user.email=test@example.org", "commit", "-m", "All"],
        ):
            run(git, *words, cwd=source)
        package = f"git+{source.as_uri()}"
    python = tmp_path / "env/bin/python"
    run(sys.executable, "-m", "venv", "--without-pip", python.parents[1])
    env = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"} | {
        "CC": "false"
    }
    run(
        sys.executable, "-m", "pip", "--python", python, "install", "--no-compile", package, env=env
    )
    shutil.rmtree(source)

    myopad, here = python.with_name("myopad"), {"cwd": tmp_path, "env": env}
    assert "Simulated player: right" in run(myopad, "demo", "--seconds", "3", **here)
    assert "pad-scanning" in run(myopad, "profiles", **here)
    assert 'KERNEL=="uinput"' in run(myopad, "service", "install", "--dry-run", **here)
    tray = subprocess.run([myopad, "tray"], capture_output=True, text=True, **here)
    assert tray.returncode == 1 and "myopad[tray]" in tray.stderr
    assert not list(python.parents[1].glob("lib/*/site-packages/daemon"))

"""What tests need from outside the project. Without it they skip, except in CI, where they fail."""

import importlib.util
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from benchmarks.data import SHARED

ROOT = Path(__file__).parents[2]
MYOPAD = [sys.executable, "-m", "myopad"]


def require(present, reason):
    if present:
        return
    if os.environ.get("CI") and sys.platform == "linux":  # the rigs exist only there
        pytest.fail(reason)
    pytest.skip(reason, allow_module_level=True)


def shared(relative):
    """A path under ../shared, such as "recordings/emggo/labels.csv"."""
    path = SHARED / relative
    require(path.exists(), f"needs ../shared/{relative}")
    return path


def program(name):
    path = shutil.which(name, path=f"{os.environ['PATH']}:/usr/sbin:/usr/games")
    require(path, f"needs the program {name}")
    return path


def module(name):
    require(importlib.util.find_spec(name), f"needs the Python package {name}")
    return importlib.import_module(name)


def script(name, python=sys.executable):
    """The command that runs a file in programs/."""
    return [python, Path(__file__).parent / f"programs/{name}.py"]


def modules_loaded_by(name):
    return set(subprocess.check_output([*script("loaded_modules"), name], text=True).split())

"""One Wine for all these tests."""

import shutil
from pathlib import Path

import pytest

from packages import wheels, windows
from packages.build import Build
from packages.windows import interpreter
from tests.support.isolation import downloading
from tests.support.shared import ROOT
from tests.support.wine import compile_for_windows, windows_path, wine

PROGRAMS = Path(__file__).parent / "programs"
TEST_TOOLS = ["charset-normalizer", "hypothesis", "pytest", "pytest-timeout", "pytest-xdist"]
TEST_TOOLS += ["scipy"]


@pytest.fixture(scope="session")
def machine(tmp_path_factory):
    """With `python`, which has myopad and the test tools, apart from any installed myopad."""
    folder = tmp_path_factory.mktemp("wine")
    with downloading(), wine(folder) as machine:
        machine.python = machine.c / "python/python.exe"
        site = machine.python.parent / "Lib/site-packages"
        archive, _ = interpreter.archive_for(Build(folder, folder, test=True))
        interpreter.unpack(archive, machine.python.parent)
        wheels.install_myopad(site, windows.TARGET)
        wheels.install(site, windows.TARGET, *TEST_TOOLS)
        (site / "tests.pth").write_text(windows_path(ROOT))
        machine.complete(site / "PySide6")
        machine.vigem_client = site / windows.VIGEM_CLIENT
        machine.vigem_client.parent.mkdir(parents=True)
        compile_for_windows(machine.vigem_client, PROGRAMS / "ViGEmClient.c")
        machine.unelevated = machine.c / "unelevated.exe"
        compile_for_windows(machine.unelevated, PROGRAMS / "unelevated.c")
        yield machine
    shutil.rmtree(folder)

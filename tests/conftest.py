import contextlib
import gc
import os
import sys

import pytest
from filelock import FileLock
from hypothesis import HealthCheck, settings

from tests.support.isolation import new_user
from tests.windows.portable import is_portable

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its idle threads spin, and starve other tests
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # or each of hundreds of processes compiles myopad
sys.dont_write_bytecode = False

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=50,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--heavy", action="store_true", help="also run the tests marked heavy")


@pytest.hookimpl(wrapper=True)
def pytest_collection():
    """Some tests are made for each profile that there is, which must not take in the user's."""
    with new_user():
        return (yield)


def pytest_ignore_collect(collection_path):
    if sys.platform == "win32" and (collection_path.is_dir() or collection_path.match("test_*.py")):
        return not is_portable(collection_path) or None
    return None


def pytest_collection_modifyitems(config, items):
    items.sort(key=lambda item: not item.get_closest_marker("heavy"))  # so no worker ends alone
    items.sort(key=lambda item: bool(item.get_closest_marker("alone")))
    if not config.getoption("--heavy"):
        for item in items:
            if item.get_closest_marker("heavy"):
                item.add_marker(pytest.mark.skip(reason="takes minutes; add --heavy to run it"))


def pytest_collection_finish():
    gc.freeze()  # what was imported stays, so the collector need never walk it again


@pytest.fixture(scope="session", autouse=True)
def _user_of_shared_fixtures():
    with new_user():
        yield


@pytest.fixture(autouse=True)
def _alone(request, tmp_path_factory):
    """A game that is starved of the processor misses keys. Two groups have a core each."""
    mark, folder = request.node.get_closest_marker("alone"), tmp_path_factory.getbasetemp().parent
    with FileLock(folder / f"{mark.args[0]}.lock") if mark else contextlib.nullcontext():
        yield


@pytest.fixture
def _user():
    with new_user():
        yield


@pytest.fixture(autouse=True)
def home(_user, tmp_path, monkeypatch):
    """Give each test its own settings, calibrations and daemon, away from the user's."""
    folder = tmp_path / "myopad-home"
    monkeypatch.setenv("MYOPAD_HOME", str(folder))
    return folder

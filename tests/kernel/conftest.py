"""Every test in guest/ and systemd/ runs inside the kernel rig, and is reported as its own result.

On the host each is replaced by a stand-in. The first of a folder's stand-ins to run boots a guest,
for all that were selected. A module may define `prepare(exchange)`, which runs on the host first.
"""

import functools
import os
import shutil
import sys
import tempfile
from pathlib import Path

import pytest

from tests.support import kernel

IN_GUEST = kernel.EXCHANGE in os.environ
BARE, SYSTEMD = Path(__file__).parent / "guest", Path(__file__).parent / "systemd"

collect_ignore = [] if sys.platform == "linux" else [BARE.name, SYSTEMD.name]


@pytest.fixture(scope="session")
def exchange():
    """The folder that `prepare` filled on the host."""
    return Path(os.environ[kernel.EXCHANGE])


def pytest_runtest_logreport(report):
    if not IN_GUEST:
        return
    text = report.longrepr[2] if report.skipped else report.longreprtext
    if report.failed:
        text += "".join(f"\n--- {title}\n{body}" for title, body in report.sections)
    exchange = Path(os.environ[kernel.EXCHANGE])
    kernel.record(exchange, report.nodeid, report.when, report.outcome, text)


@pytest.hookimpl(wrapper=True)
def pytest_pycollect_makeitem(collector):
    made = yield
    if IN_GUEST or not isinstance(made, list) or collector.path.parent not in (BARE, SYSTEMD):
        return made
    return [StandIn.from_parent(collector, name=test.name) for test in made]


class StandIn(pytest.Item):
    def __init__(self, **arguments):
        super().__init__(**arguments)
        self.add_marker(pytest.mark.timeout(3 * kernel.LIMIT_S))  # it may queue for the rig
        self.add_marker(pytest.mark.heavy)
        # One build serves every test of the Linux packages.
        group = "packages" if self.path.parent == SYSTEMD else "kernel"
        self.add_marker(pytest.mark.xdist_group(group))

    def runtest(self):
        kernel.require_rig()
        exchange = boot_once(self.session, self.path.parent)
        reports = kernel.reports_of(self.nodeid, exchange)
        for report in reports:
            if report["outcome"] == "failed":
                pytest.fail(report["text"], pytrace=False)
            if report["outcome"] == "skipped":
                pytest.skip(report["text"].removeprefix("Skipped: "))
        if not any(report["when"] == "call" for report in reports):
            pytest.fail(f"The guest never ran it.\n{kernel.logs_of(exchange)}", pytrace=False)

    def reportinfo(self):
        return self.path, 0, self.name


@functools.cache
def boot_once(session, folder):
    """Parallel workers share one boot, through a folder named after the run."""
    run = os.environ.get("PYTEST_XDIST_TESTRUNUID", os.getpid())
    exchange = Path(tempfile.gettempdir()) / f"myopad-{folder.name}-{run}"
    tests = [
        item for item in session.items if isinstance(item, StandIn) and item.path.parent == folder
    ]
    with kernel.only_guest(folder.name):
        if not exchange.exists():
            exchange.mkdir(mode=0o700)
            for module in dict.fromkeys(test.getparent(pytest.Module).obj for test in tests):
                prepare(module, tests, exchange)
            if tests:
                kernel.boot([test.nodeid for test in tests], exchange, systemd=folder == SYSTEMD)
    if "PYTEST_XDIST_WORKER" not in os.environ:
        session.config.add_cleanup(lambda: session.testsfailed or shutil.rmtree(exchange))
    return exchange


def prepare(module, tests, exchange):
    """If preparing fails or skips, that is the result of the module's own tests alone."""
    try:
        getattr(module, "prepare", lambda _: None)(exchange)
    except (Exception, pytest.skip.Exception, pytest.fail.Exception) as error:
        outcome = "skipped" if isinstance(error, pytest.skip.Exception) else "failed"
        for test in [test for test in tests if test.getparent(pytest.Module).obj is module]:
            tests.remove(test)
            kernel.record(exchange, test.nodeid, "prepare", outcome, f"{error}")

"""The supervisor that Windows and the tray app rely on."""

import psutil

from myopad.install.here import start_daemon
from myopad.service.control import messages as m
from myopad.service.control.client import running_daemon
from myopad.service.supervisor import log_path
from tests.support.daemon import myopad
from tests.support.emulators import wait_until


def pid_of_daemon():
    with wait_until(running_daemon) as daemon:
        return daemon.ask(m.GetStatus()).pid


def test_a_killed_daemon_comes_back_and_a_stopped_one_does_not(monkeypatch):
    monkeypatch.delenv("DISPLAY", raising=False)
    start_daemon()
    first = psutil.Process(pid_of_daemon())
    # parent() gives None for the lowest id, which under Wine passes to any new process.
    supervisor = psutil.Process(first.ppid())
    try:
        first.kill()
        first.wait(30)
        assert psutil.Process(pid_of_daemon()).ppid() == supervisor.pid
        wait_until(lambda: "No sensor" in log_path().read_text())
        myopad("ctl", "stop")
        assert supervisor.wait(30) == 0
    finally:
        for process in [*supervisor.children(), supervisor] if supervisor.is_running() else ():
            process.kill()

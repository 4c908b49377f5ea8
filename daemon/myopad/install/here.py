"""This system's own plan, and starting the daemon by the best means that it has."""

import getpass
import os
import sys

from myopad.errors import UserError
from myopad.install import linux
from myopad.install.plan import Plan, succeeds
from myopad.system.launch import start_apart, windowless


def plan_for(system: bool = False, player: str | None = None) -> Plan:
    if sys.platform == "linux":
        player = player or os.environ.get("SUDO_USER") or getpass.getuser()
        return linux.system_plan(player) if system else linux.user_plan()
    if system:
        raise UserError("--system is for Linux; leave it out to start myopad at login.")
    if sys.platform == "win32":
        from myopad.install import windows

        return windows.user_plan()
    else:  # noqa: RET505 (mypy needs it)
        from myopad.install import macos

        return macos.user_plan(os.getuid())


def installed_plan() -> Plan | None:
    plan = plan_for(system=sys.platform == "linux" and linux.system_unit().exists())
    return plan if plan.marker.exists() else None


def start_daemon() -> None:
    """Through the service if there is one; otherwise supervised, and outliving its starter."""
    plan = None if os.environ.get("MYOPAD_HOME") else installed_plan()
    if plan and succeeds(plan.start):
        return
    start_apart(windowless("myopad.service.supervisor"))

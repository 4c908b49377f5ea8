"""The supervised daemon and the tray, at login. A service could not reach the desktop.

They go under the user's Run key, which needs no administrator and shows among the startup apps.
"""

import subprocess

from myopad.install.plan import Plan, Remove, Run, Step, Write, myopad_command
from myopad.system import paths
from myopad.system.launch import windowless

RUN_KEY = r"HKCU\Software\Microsoft\Windows\CurrentVersion\Run"
AT_LOGIN = {"myopad": ["myopad.service.supervisor"], "myopad tray": ["myopad", "tray", "--hidden"]}


def helper(step: str) -> list[str]:
    return windowless("myopad.win32", step)


def user_plan() -> Plan:
    marker = paths.home() / "starts-at-login.txt"
    both: list[Step] = [Run(myopad_command("ctl", "stop"), may_fail=True)]
    install: list[Step] = [Write(marker, f"See {RUN_KEY}.\n")]
    uninstall: list[Step] = [Run(helper("forget-elevation")), Remove(marker)]
    for name, words in AT_LOGIN.items():
        line = subprocess.list2cmdline(windowless(*words))
        install.append(Run(["reg", "add", RUN_KEY, "/v", name, "/d", line, "/f"]))
        uninstall.append(Run(["reg", "delete", RUN_KEY, "/v", name, "/f"], may_fail=True))
        if (task := paths.home() / f"{name}.xml").exists():  # release 0.1 used logon tasks
            both += [Run(["schtasks", "/Delete", "/F", "/TN", name], may_fail=True), Remove(task)]
    return Plan(
        [*both, *install, Run(helper("start"))],
        [*both, *uninstall],
        marker=marker,
        probe=["reg", "query", RUN_KEY, "/v", "myopad"],
        start=helper("start"),
        notes=["A virtual pad also needs the ViGEmBus driver; `myopad doctor` checks for it."],
    )

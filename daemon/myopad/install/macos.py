"""Two launch agents, the daemon and the tray, that run inside a small signed app.

macOS grants Bluetooth, the microphone and Accessibility to apps. An agent that is a bare Python is
refused with no prompt, so the app's program is a copy of the interpreter.
"""

import os
import plistlib
import sys
from pathlib import Path

import psutil

from myopad.install.plan import Plan, Remove, Run, Step, Write, myopad_command
from myopad.system import paths

AGENTS = {"myopad.daemon": ["run", "--standby"], "myopad.tray": ["tray", "--hidden"]}
IDENTIFIER = "myopad.app"
BOOTSTRAP_TRIES = 20  # a second apart: launchd refuses until the old job has quite gone
# With no version in it the signature stays the same, and so do the permissions, over an upgrade.
INFO = {
    "CFBundleIdentifier": IDENTIFIER,
    "CFBundleName": "myopad",
    "CFBundleExecutable": "myopad",
    "CFBundlePackageType": "APPL",
    "LSUIElement": True,
    "NSHighResolutionCapable": True,
    "NSBluetoothAlwaysUsageDescription": "myopad reads your muscle sensor over Bluetooth.",
    "NSMicrophoneUsageDescription": "myopad listens to the sensor or the voice that you play with.",
}


def log_path(label: str) -> Path:
    return Path.home() / f"Library/Logs/{label}.log"


def user_plan(uid: int) -> Plan:
    folder, domain = Path.home() / "Library/LaunchAgents", f"gui/{uid}"
    app = Path.home() / "Library/Application Support/myopad-service/myopad.app"
    program = app / "Contents/MacOS/myopad"
    unload = [Run(["launchctl", "bootout", f"{domain}/{each}"], may_fail=True) for each in AGENTS]
    remove_app = Run(["rm", "-rf", str(app)])
    install: list[Step] = [
        *unload,
        Run(myopad_command("ctl", "stop"), may_fail=True),
        remove_app,
        Write(app / "Contents/Info.plist", plistlib.dumps(INFO).decode()),
        # Not sys.executable, which in a framework build is a stub that starts Python.app.
        Run(["ditto", psutil.Process().exe(), str(program)]),
        Run(["codesign", "--force", "--sign", "-", str(app)]),
    ]
    for label, arguments in AGENTS.items():
        agent = {
            "Label": label,
            "AssociatedBundleIdentifiers": [IDENTIFIER],
            "ProgramArguments": [str(program), *myopad_command(*arguments)[1:]],
            "EnvironmentVariables": _variables(),
            "RunAtLoad": True,
            "KeepAlive": {"SuccessfulExit": False} if "run" in arguments else False,
            "ThrottleInterval": 2,
            "ProcessType": "Interactive",
            "StandardErrorPath": str(log_path(label)),
        }
        path = folder / f"{label}.plist"
        install += [
            Write(path, plistlib.dumps(agent).decode()),
            Run(["launchctl", "bootstrap", domain, str(path)], tries=BOOTSTRAP_TRIES),
        ]
    return Plan(
        install,
        [*unload, *(Remove(folder / f"{label}.plist") for label in AGENTS), remove_app],
        marker=folder / "myopad.daemon.plist",
        probe=["launchctl", "print", f"{domain}/myopad.daemon"],
        start=["launchctl", "kickstart", f"{domain}/myopad.daemon"],
        notes=["When macOS asks, allow myopad Accessibility, and Bluetooth or the microphone."],
    )


def _variables() -> dict[str, str]:
    """These lead the copy of the interpreter back to its libraries and packages."""
    base = Path(sys.base_prefix)
    variables = {"PYTHONEXECUTABLE": sys.executable, "DYLD_FALLBACK_LIBRARY_PATH": f"{base}/lib"}
    for folder in base.parents:
        if folder.suffix == ".framework":
            variables["DYLD_FALLBACK_FRAMEWORK_PATH"] = str(folder.parent)
    if os.environ.get("MYOPAD_HOME"):
        variables["MYOPAD_HOME"] = str(paths.home().absolute())
    return variables

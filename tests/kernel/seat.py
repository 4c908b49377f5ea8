"""Accounts, a seat and the udev rule, set up in the guest's throwaway system."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from myopad.system.paths import shipped
from tests.support.shared import ROOT

PLAYER, STRANGER, SERVICE = 4001, 4002, 4003
MYOPAD_GROUP = 4004
INSTALLED_RULE = Path("/etc/udev/rules.d/70-myopad.rules")


def seat_the_player():
    """Leave the record that logind keeps of who is at the screen, and withdraw the rule."""
    Path("/run/systemd/seats").mkdir(parents=True, exist_ok=True)
    Path("/run/systemd/seats/seat0").write_text(f"IS_SEAT0=1\nACTIVE=1\nACTIVE_UID={PLAYER}\n")
    groups = Path("/etc/group").read_text().splitlines()
    groups = [line for line in groups if not line.startswith("myopad:")]
    Path("/etc/group").write_text("\n".join([*groups, f"myopad:x:{MYOPAD_GROUP}:\n"]))
    for path in (ROOT, Path(sys.prefix), Path(sys.base_prefix)):
        for folder in (path, *path.parents):
            folder.chmod(folder.stat().st_mode | 0o5)
    INSTALLED_RULE.unlink(missing_ok=True)
    subprocess.run(["udevadm", "control", "--reload"], check=True)
    node = Path("/dev/uinput")
    device = node.stat().st_rdev
    node.unlink()
    os.mknod(node, 0o20600, device)


def install_rule():
    shutil.copy(shipped("udev") / INSTALLED_RULE.name, INSTALLED_RULE)
    subprocess.run(["udevadm", "control", "--reload"], check=True)
    subprocess.run(["udevadm", "trigger", "--settle", "--name-match=/dev/uinput"], check=True)


def account(user):
    """Arguments that make `subprocess` run a command as that user."""
    groups = [MYOPAD_GROUP] if user == SERVICE else []
    return {"user": user, "group": user, "extra_groups": groups}


def who_may_open(node):
    command = ["sh", "-c", 'exec 3<>"$0"', node]
    return {
        user
        for user in (PLAYER, STRANGER, SERVICE)
        if not subprocess.run(command, capture_output=True, **account(user)).returncode
    }

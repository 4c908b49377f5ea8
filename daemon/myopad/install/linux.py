"""A systemd unit and the tray's desktop entries."""

import getpass
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from myopad.errors import UserError
from myopad.install import devices
from myopad.install.devices import ACCOUNT
from myopad.install.plan import ROOT, Plan, Remove, Run, Step, Write, myopad_command
from myopad.install.quoting import desktop_command, unit_command, unit_word
from myopad.system import paths

UNIT = "myopad.service"
PACKAGED = Path("/usr/lib/myopad")  # by the .deb, which brings the rule, the unit and the entries
PACKAGED_UNIT = Path("/usr/lib/systemd/user") / UNIT
AUTOSTART, LAUNCHER = "autostart/myopad.desktop", "applications/myopad.desktop"
UINPUT_NOTE = "The udev rule lets any program of the user at the screen type and click."

COMMON = """\
[Unit]
Description=myopad muscle controller
# The player may be unable to restart it, so never give up.
StartLimitIntervalSec=0
{ordering}
[Service]
Type=notify
ExecStart={command}
# A console holds its buttons until it is told otherwise.
ExecStopPost=-{release}
WatchdogSec=10
Restart=on-failure
RestartSec=1
NoNewPrivileges=yes
LockPersonality=yes
RestrictAddressFamilies=AF_UNIX AF_INET AF_INET6 AF_NETLINK
{settings}
[Install]
WantedBy={target}
"""
USER_CONDITIONS = """\
# Not for a login screen's account, and not beside the system service.
ConditionUser=!@system
ConditionPathExists=!/etc/systemd/system/myopad.service
"""
SYSTEM_ORDERING = """\
Wants=modprobe@cdc_acm.service modprobe@usbserial.service modprobe@uinput.service
After=modprobe@cdc_acm.service modprobe@usbserial.service modprobe@uinput.service
"""
SYSTEM_SETTINGS = """\
User={account}
Group={account}
SupplementaryGroups={groups}
StateDirectory=myopad
StateDirectoryMode=0700
RuntimeDirectory=myopad
Environment=MYOPAD_HOME=/var/lib/myopad XDG_RUNTIME_DIR=/run/myopad
CapabilityBoundingSet=
ProtectSystem=strict
ProtectHome=yes
PrivateTmp=yes
ProtectKernelTunables=yes
ProtectKernelModules=yes
ProtectKernelLogs=yes
ProtectControlGroups=yes
RestrictNamespaces=yes
RestrictSUIDSGID=yes
SystemCallArchitectures=native
DevicePolicy=closed
DeviceAllow=/dev/uinput rw
DeviceAllow=char-input rw
DeviceAllow=char-ttyACM rw
DeviceAllow=char-ttyUSB rw
DeviceAllow=char-rfcomm rw
DeviceAllow=char-alsa rw
"""
DESKTOP_ENTRY = """\
[Desktop Entry]
Type=Application
Name=myopad
Comment=Play games with a muscle sensor
Exec={command}
Icon={icon}
Categories=Utility;Accessibility;
Keywords=EMG;gamepad;switch;
"""


def user_unit(command: Sequence[str], variables: Sequence[str] = (), conditions: str = "") -> str:
    return COMMON.format(
        ordering=conditions,
        command=unit_command([*command, "run", "--standby"]),
        release=unit_command([*command, "release"]),
        settings="".join(f"Environment={unit_word(each)}\n" for each in variables),
        target="default.target",
    )


def system_unit() -> Path:
    return devices.ETC / "systemd/system" / UNIT


def data_home() -> Path:
    return Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local/share")


def user_plan() -> Plan:
    config = Path(os.environ.get("XDG_CONFIG_HOME") or Path.home() / ".config")
    home = [f"MYOPAD_HOME={paths.home().absolute()}"] if os.environ.get("MYOPAD_HOME") else []
    obstacle = None
    if os.environ.get("SUDO_USER") and getpass.getuser() == ROOT:
        obstacle = "This would set myopad up for root; run it as the player, without sudo."
    files = [
        Write(config / "systemd/user" / UNIT, user_unit(myopad_command(), home)),
        *_entries(config, data_home(), None, home),
    ]
    if _packaged() and not home:
        return _packaged_plan([file.path for file in files], config / AUTOSTART, obstacle)
    return _plan(files, ["systemctl", "--user"], None, [], obstacle)


def _packaged_plan(shadows: list[Path], autostart: Path, obstacle: str | None) -> Plan:
    """The package serves every user. Files that another copy left would stand in front of it."""
    systemctl = ["systemctl", "--user"]
    clear: list[Step] = [Remove(path) for path in shadows]
    return Plan(
        install=[
            *clear,
            Run([*systemctl, "daemon-reload"]),
            Run([*systemctl, "reenable", UNIT]),
            Run(myopad_command("ctl", "stop"), may_fail=True),
            Run([*systemctl, "restart", UNIT]),
        ],
        uninstall=[
            Run([*systemctl, "disable", "--now", UNIT], may_fail=True),
            *clear,
            Run([*systemctl, "mask", UNIT]),
            Write(autostart, "[Desktop Entry]\nHidden=true\n"),
        ],
        marker=PACKAGED_UNIT,
        probe=[*systemctl, "is-enabled", "--quiet", UNIT],
        start=[*systemctl, "start", UNIT],
        obstacle=obstacle,
    )


def system_plan(player: str) -> Plan:
    """The daemon runs before login under its own account, and obeys this player's tray."""
    home = Path(os.path.expanduser(f"~{player}"))  # noqa: PTH111
    if not home.is_absolute():
        raise UserError(f'There is no user "{player}"; give the player\'s login name as --player.')
    known = {line.partition(":")[0] for line in Path("/etc/group").read_text().splitlines()}
    groups = [name for name in ("dialout", "uucp", "bluetooth", "audio") if name in known]
    unit = COMMON.format(
        ordering=SYSTEM_ORDERING,
        command=unit_command(myopad_command("run", "--shared-with", player)),
        release=unit_command(myopad_command("release")),
        settings=SYSTEM_SETTINGS.format(account=ACCOUNT, groups=" ".join(groups)),
        target="multi-user.target",
    )
    files = [
        Write(system_unit(), unit, ROOT),
        *_entries(home / ".config", home / ".local/share", player, []),
    ]
    useradd = ["useradd", "--system", "--gid", ACCOUNT, "--home-dir", "/var/lib/myopad"]
    account = Run([*useradd, "--shell", "/usr/sbin/nologin", ACCOUNT], ROOT, may_fail=True)
    return _plan(files, ["systemctl"], ROOT, [account], _hidden_from_the_service())


def _plan(
    files: list[Write],
    systemctl: list[str],
    user: str | None,
    account: list[Step],
    obstacle: str | None,
) -> Plan:
    rules = [] if _packaged() else devices.rules()
    access = devices.grant(rules, account) if account or not devices.granted(rules) else []
    return Plan(
        install=[
            *access,
            Run([*systemctl, "unmask", UNIT], user, may_fail=True),
            *files,
            *([devices.trigger("input")] if account else []),  # a pad's rule looks for the unit
            Run([*systemctl, "daemon-reload"], user),
            Run([*systemctl, "enable", UNIT], user),
            Run(myopad_command("ctl", "stop"), may_fail=True),  # one started by hand gives way
            Run([*systemctl, "restart", UNIT], user),
        ],
        uninstall=[
            Run([*systemctl, "disable", "--now", UNIT], user, may_fail=True),
            *(Remove(file.path, file.user) for file in files),
            Run([*systemctl, "daemon-reload"], user, may_fail=True),
            *devices.withdraw(rules),
        ],
        marker=files[0].path,
        probe=[*systemctl, "is-enabled", "--quiet", UNIT],
        start=[*systemctl, "--no-ask-password", "start", UNIT],
        notes=[UINPUT_NOTE],
        obstacle=obstacle,
    )


def _packaged() -> bool:
    return Path(sys.executable).is_relative_to(PACKAGED)


def _entries(config: Path, data: Path, user: str | None, variables: list[str]) -> list[Write]:
    bundled = Path(sys.executable).parents[1] / "myopad.png"
    icon = str(bundled).replace("\\", "\\\\") if bundled.exists() else "input-gaming"

    def entry(*arguments: str) -> str:
        command = [*(["env", *variables] if variables else []), *myopad_command(*arguments)]
        return DESKTOP_ENTRY.format(command=desktop_command(command), icon=icon)

    return [
        Write(config / AUTOSTART, entry("tray", "--hidden"), user),
        Write(data / LAUNCHER, entry("tray"), user),
    ]


def _hidden_from_the_service() -> str | None:
    for path in (Path(sys.executable), Path(sys.executable).resolve(), Path(__file__)):
        if any(path.is_relative_to(folder) for folder in ("/home", "/root", "/tmp", "/var/tmp")):
            return (
                f"The system service cannot read {path}, as home and temporary folders are closed "
                "to it; install myopad with the system's Python and `sudo pipx install --global`."
            )
    return None

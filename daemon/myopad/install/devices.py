"""Linux's one privileged part: udev rules that give the user at the screen their devices."""

import contextlib
import os
import platform
import sys
from pathlib import Path

from myopad.errors import UserError
from myopad.install.plan import ROOT, Remove, Run, Step, Write, carry_out
from myopad.outputs.backends.uinput import NODE
from myopad.sensors.base import at_set_up
from myopad.system import paths

ACCOUNT = "myopad"
ETC = Path("/etc")
SHIPPED = ("udev/rules.d/70-myopad.rules", "modules-load.d/myopad.conf")
OWN_PORTS = "udev/rules.d/71-myopad-ports.rules"
KEEP_LIST = "atomic-update.conf.d/myopad.conf"  # a SteamOS update drops what is not listed
PORT_RULE = (
    'ACTION!="remove", SUBSYSTEM=="tty", ATTRS{{idVendor}}=="{}", ATTRS{{idProduct}}=="{}", '
    'TAG+="uaccess", ENV{{ID_MM_DEVICE_IGNORE}}="1"'
)
CONTROLLER = (
    'ACTION!="remove", SUBSYSTEM=="input", KERNEL=="event*", ATTRS{{id/bustype}}=="{:04x}", '
    'ATTRS{{id/vendor}}=="{:04x}", ATTRS{{id/product}}=="{:04x}", '
)
CONTROLLER_GRANTS = (
    'TAG+="uaccess"',
    f'TEST=="/etc/systemd/system/myopad.service", GROUP="{ACCOUNT}", MODE="0660"',
)
RELOAD = Run(["udevadm", "control", "--reload"], ROOT, may_fail=True)


def trigger(*subsystems: str) -> Run:
    """Applies the rules to what is plugged in already."""
    matches = [f"--subsystem-match={name}" for name in subsystems]
    return Run(["udevadm", "trigger", *matches], ROOT, may_fail=True)


def rules() -> list[Write]:
    udev = paths.shipped("udev")
    files = [Write(ETC / name, (udev / Path(name).name).read_text(), ROOT) for name in SHIPPED]
    if (ETC / KEEP_LIST).parent.is_dir() or _distribution() == "steamos":
        kept = "".join(f"{ETC / name}\n" for name in (*SHIPPED, OWN_PORTS, KEEP_LIST))
        files.append(Write(ETC / KEEP_LIST, kept, ROOT))
    return files


def granted(files: list[Write]) -> bool:
    """If so, as at most upgrades, nobody need be asked for a password."""
    return all(_text_of(file.path) == file.text for file in files) and os.access(NODE, os.W_OK)


def grant(files: list[Write], account: list[Step]) -> list[Step]:
    group = Run(["groupadd", "--system", "--force", ACCOUNT], ROOT)
    driver = Run(["modprobe", "uinput"], ROOT, may_fail=True)
    return [group, *account, *files, driver, RELOAD, trigger("misc", "tty", "input")]


def withdraw(files: list[Write]) -> list[Step]:
    there = [path for path in (*(file.path for file in files), ETC / OWN_PORTS) if path.exists()]
    return [*(Remove(path, ROOT) for path in there), RELOAD] if there else []


def allow_port(path: str) -> str:
    """For a board behind a general-purpose serial chip, which the shipped rule leaves alone."""
    from myopad.sensors.links.ports import locate

    if sys.platform != "linux":
        raise UserError("Only Linux needs this; elsewhere a serial port is open to its user.")
    if not (usb := locate(path, None).usb):
        raise UserError(at_set_up(f"{path} is not a USB serial port", "choose another"))
    _add_rules("tty", [PORT_RULE.format(*usb.split(":"))])
    return f"Whoever is at the screen may now open {path}, and any device with its USB id {usb}."


def allow_controller(usb: str) -> str:
    """For one that udev takes for no joystick, such as a switch box that poses as a keyboard."""
    from myopad.controllers.linux.listing import plugged_in

    if sys.platform != "linux":
        raise UserError("Only Linux needs this; elsewhere a controller is open to its user.")
    if not (alike := [each for each in plugged_in() if each.model == usb.lower()]):
        raise UserError(f"No controller with the USB id {usb} is plugged in; plug it in first.")
    models = [CONTROLLER.format(each.bus, each.vendor, each.product) for each in alike]
    _add_rules("input", [model + grant for model in models for grant in CONTROLLER_GRANTS])
    name = alike[0].found.name
    return f"Whoever is at the screen may now read {name}, and any device with its USB id {usb}."


def _add_rules(subsystem: str, added: list[str]) -> None:
    lines = dict.fromkeys([*_text_of(ETC / OWN_PORTS).splitlines(), *added])
    carry_out([Write(ETC / OWN_PORTS, "\n".join([*lines, ""]), ROOT), RELOAD, trigger(subsystem)])


def _distribution() -> str:
    with contextlib.suppress(OSError):
        return platform.freedesktop_os_release()["ID"]
    return ""


def _text_of(path: Path) -> str:
    with contextlib.suppress(OSError):
        return path.read_text(encoding="utf-8-sig", errors="replace")
    return ""

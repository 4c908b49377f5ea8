"""`myopad service`: install, uninstall, or say how things stand."""

import argparse
import re

from myopad.errors import UserError
from myopad.install.devices import allow_controller, allow_port
from myopad.install.here import installed_plan, plan_for
from myopad.install.plan import carry_out, describe, succeeds
from myopad.service.control.client import running_daemon
from myopad.system import paths


def configure(parser: argparse.ArgumentParser) -> None:
    actions = parser.add_subparsers(dest="action", required=True, metavar="ACTION")
    for name, job in (
        ("install", "start myopad by itself"),
        ("uninstall", "undo that, keeping all data"),
    ):
        action = actions.add_parser(name, help=job)
        action.add_argument(
            "--system", action="store_true", help="Linux: at boot, under its own account"
        )
        action.add_argument(
            "--player", metavar="USER", help="with --system, whose tray controls it"
        )
        action.add_argument("--dry-run", action="store_true", help="print every file and command")
    actions.add_parser("status", help="say whether it is installed and running")
    allow = actions.add_parser("allow", help="Linux: open a USB port or a controller to myopad")
    allow.add_argument(
        "port", metavar="PORT", help="such as /dev/ttyUSB0, or a controller's USB id"
    )


def run(args: argparse.Namespace) -> None:
    if args.action == "status":
        return _status()
    if args.action == "allow":
        is_id = re.fullmatch(r"\w{4}:\w{4}", args.port)
        return print((allow_controller if is_id else allow_port)(args.port))
    if args.player and not args.system:
        raise UserError("--player goes with --system; add that, or run this as the player.")
    plan, installing = plan_for(args.system, args.player), args.action == "install"
    if not installing and not args.system and not plan.marker.exists():
        plan = installed_plan() or plan
    steps = plan.install if installing else plan.uninstall
    if args.dry_run:
        print(*(describe(step, contents=True) for step in steps), sep="\n")
        print(*filter(None, [installing and plan.obstacle, "Nothing was changed."]), sep="\n")
    elif not installing:
        carry_out(steps)
        print(f"Uninstalled. Profiles and calibrations are kept, in {paths.home()}.")
    elif plan.obstacle:
        raise UserError(plan.obstacle)
    else:
        carry_out(steps)
        print(*plan.notes, "Installed. Next, run `myopad tray`.", sep="\n")
    return None


def _status() -> None:
    plan = installed_plan()
    if plan is None:
        print("The service is not installed; `myopad service install` sets it up.")
    elif succeeds(plan.probe):
        print(f"The service is installed ({plan.marker}), and starts by itself.")
    else:
        print(f"The service is installed ({plan.marker}) but turned off; install it again.")
    if daemon := running_daemon():
        daemon.close()
    print("The daemon is running." if daemon else "The daemon is not running.")

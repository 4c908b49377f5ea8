"""`myopad run`: the daemon."""

import argparse
import sys

from myopad.calibration.stored import read_calibration
from myopad.cli import options
from myopad.outputs.output import OUTPUTS
from myopad.service.control.local import only_instance
from myopad.service.daemon import Daemon
from myopad.service.desktop.nap import never_napping
from myopad.service.logs import log_to_stderr
from myopad.service.loop import serve
from myopad.service.setup import Overrides, startup_settings
from myopad.service.standby import when_alone
from myopad.service.supervisor import STOPPED


def configure(parser: argparse.ArgumentParser) -> None:
    options.add_source(parser)
    options.add_profile(parser)
    options.add_calibration(parser)
    parser.add_argument(
        "--output", metavar="O", help=f"one of {', '.join(OUTPUTS)}; print touches no device"
    )
    parser.add_argument("--on-keys", action="store_true", help="send pad controls as keys")
    parser.add_argument(
        "--shared-with", metavar="USER", help="as a system service, let this user control it"
    )
    parser.add_argument(
        "--standby", action="store_true", help="if a daemon is running, take over when it ends"
    )
    parser.add_argument("--supervised", action="store_true", help=argparse.SUPPRESS)


def run(args: argparse.Namespace) -> None:
    with when_alone() if args.standby else only_instance(), never_napping():
        settings, problem = startup_settings()
        sensors = options.sensors_from(args, settings)
        overrides = Overrides(sensors, args.profile, args.calibration, args.output, args.on_keys)
        daemon = Daemon(overrides, settings)
        daemon.problems["settings"] = problem
        if args.calibration and daemon.play.engine.decoding.idle:  # what was named can never play
            read_calibration(args.calibration)
            daemon.setup.calibrations.require(daemon.play.engine.profile.inputs)
        log_to_stderr()
        serve(daemon, args.shared_with)
    if args.supervised:
        sys.exit(STOPPED)

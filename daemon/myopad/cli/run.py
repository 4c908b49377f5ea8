"""`myopad run`: the daemon."""

import argparse
import sys

from myopad.calibration.stored import read_calibration
from myopad.cli import options
from myopad.outputs.output import CONSOLE_OUTPUTS, OUTPUTS
from myopad.players.before import undo_leftover
from myopad.players.migration import migrate
from myopad.service.console import keep_apart
from myopad.service.control.local import only_instance
from myopad.service.daemon import Daemon
from myopad.service.desktop.nap import never_napping
from myopad.service.logs import log_to_stderr
from myopad.service.loop import serve
from myopad.service.setup import Overrides
from myopad.service.standby import when_alone
from myopad.service.supervisor import STOPPED
from myopad.storage import unsaved
from myopad.storage.settings import stored_settings


def configure(parser: argparse.ArgumentParser) -> None:
    options.add_source(parser)
    options.add_profile(parser)
    options.add_calibration(parser)
    outputs = ", ".join((*OUTPUTS, *CONSOLE_OUTPUTS))
    parser.add_argument("--output", metavar="O", help=f"one of {outputs}; print touches no device")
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
        log_to_stderr()
        migrate()
        with unsaved.retrying(quietly=True):
            undo_leftover()
        if sys.platform == "win32":
            from myopad.controllers.hidhide import hider

            hider.keep_only([])  # whatever the last daemon left hidden
        settings = stored_settings().value
        sensors = options.sensors_from(args, settings)
        overrides = Overrides(sensors, args.profile, args.calibration, args.output, args.on_keys)
        if args.output:
            keep_apart(args.output, (sensors or settings.sensors).values())
        daemon = Daemon(overrides, settings)
        if args.calibration and daemon.play.engine.decoding.idle:  # what was named can never play
            read_calibration(args.calibration)
            daemon.setup.calibrations.require(daemon.play.engine.profile.inputs)
        serve(daemon, args.shared_with)
    if args.supervised:
        sys.exit(STOPPED)

"""The output that is in force, for a command that names controls or opens ports."""

import contextlib

from myopad.errors import UserError
from myopad.service.control.client import running_daemon
from myopad.service.control.messages import GetOutput
from myopad.storage.settings import stored_settings


def output_in_force() -> str:
    if daemon := running_daemon():
        with daemon, contextlib.suppress(UserError):  # an older release does not know the request
            return daemon.ask(GetOutput())
    return stored_settings().value.output

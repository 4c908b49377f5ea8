"""The output that is in force, for a command that names controls or opens ports."""

from myopad.service.control.client import output_of, running_daemon
from myopad.storage.settings import stored_settings


def output_in_force() -> str:
    if daemon := running_daemon():
        with daemon:
            if output := output_of(daemon):
                return output
    return stored_settings().value.output

"""The daemon's problems that a button can mend."""

import sys
import webbrowser
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from myopad.errors import Code, Problem
from myopad.install.devices import allow_controller, allow_port
from myopad.outputs.backends import vigem


class Remedy(NamedTuple):
    label: str
    apply: Callable[[], object]  # it may wait for a prompt, and may raise UserError


def remedies(problem: Problem) -> list[Remedy]:
    if problem.code == Code.NO_PAD_DRIVER:
        return [Remedy("Get the gamepad driver", partial(webbrowser.open, vigem.DRIVER_FILE))]
    if problem.code == Code.GAME_ELEVATED:
        return [
            Remedy("Run myopad as administrator", partial(elevate, always=False)),
            Remedy("Always run it as administrator", partial(elevate, always=True)),
        ]
    if problem.code == Code.PORT_FORBIDDEN:
        return [Remedy("Allow this port", partial(allow_port, problem.subject))]
    if problem.code == Code.CONTROLLER_FORBIDDEN:
        return [Remedy("Allow this controller", partial(allow_controller, problem.subject))]
    return []


def elevate(always: bool) -> None:
    if sys.platform == "win32":
        from myopad.win32 import elevation

        elevation.elevate(always)

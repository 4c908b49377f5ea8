"""Whether outputs would work. Nothing here creates a device or presses a key."""

from collections.abc import Collection
from typing import NamedTuple

from myopad.errors import Problem, UserError
from myopad.outputs.backends.base import ROUTES, load
from myopad.outputs.controls import DEVICE_NAMES
from myopad.outputs.output import route_of


class Check(NamedTuple):
    ok: bool
    sentence: str


def checks(output: str = "auto", devices: Collection[str] = ("pad", "key", "mouse")) -> list[Check]:
    """A verdict on each device, with the remedy where it cannot be made."""
    return [_check(device, route_of(output).backends(device)) for device in devices]


def missing_driver(output: str = "auto") -> Problem | None:
    """What to install before this output can make a pad. None if it needs nothing."""
    route = ROUTES.get(output)
    if route and route.pad_driver:
        try:
            load(route.pads[0]).check("pad")
        except UserError as error:
            return error.problem
    return None


def _check(device: str, backends: tuple[str, ...]) -> Check:
    subject = f"The virtual {DEVICE_NAMES[device]}"
    if not backends:
        cause = f"A console cannot carry the {DEVICE_NAMES[device]} controls"
        return Check(False, f"{cause}; pick the game again, to get controls on one pad.")
    causes = []
    for backend in backends:
        try:
            load(backend).check(device)
        except UserError as error:
            causes.append(str(error))
        except Exception as error:
            causes.append(f"The {backend} output did not load ({error}); reinstall myopad.")
        else:
            reach = ", so Wayland programs will not see it" if causes else ""
            return Check(True, f"{subject} is available through {backend}{reach}.")
    return Check(False, f"{subject} is not available. {causes[0]}")

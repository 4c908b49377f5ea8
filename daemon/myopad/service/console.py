"""Playing on a console: what of a profile it cannot carry, and keeping its port from sensors."""

from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from msgspec.structs import replace

from myopad.errors import Code, Problem, UserError
from myopad.outputs.consoles import Console, console_of, port_of
from myopad.outputs.controls import DEVICE_NAMES, device_of
from myopad.profiles.schema import Menu, Profile
from myopad.profiles.words import control_name
from myopad.sensors.base import Found, Source
from myopad.sensors.links.ble import dongle
from myopad.sensors.links.ports import Port, list_ports, same_port

LISTED = 4
LINKS = Path("/dev/serial")


class Limits(NamedTuple):
    by_device: dict[str, Problem]  # all that there is to say
    costly: list[Problem]  # of those, the ones that leave a movement doing nothing
    total: bool = False  # no movement reaches the console


def limits(profile: Profile, output: str) -> Limits:
    if not (console := console_of(output)):
        return Limits({}, [])
    controls, bound = profile.controls, replace(profile, menu=Menu()).controls
    lost = sorted(control for control in controls if not console.carries(control))
    said = {
        device: _cannot_carry(console, device, [each for each in lost if device_of(each) == device])
        for device in map(device_of, lost)
    }
    if controls & console.borrowed:
        said["pad"] = (
            said["pad"].amid(after=f" {console.remedy}")
            if "pad" in said
            else Problem(console.remedy, code=Code.OUTPUT_FAILED, subject="pad")
        )
    costly = dict.fromkeys(device_of(control) for control in lost if control in bound)
    total = bool(bound) and bound <= set(lost)
    return Limits(said, [said[device] for device in costly], total)


def _cannot_carry(console: Console, device: str, controls: list[str]) -> Problem:
    names = [control_name(control, console.legends) for control in controls]
    listed = ", ".join(names[:LISTED]) + (" and others" if names[LISTED:] else "")
    what = f"the {listed}" if device == "pad" else f"{DEVICE_NAMES[device]} controls ({listed})"
    return Problem(
        f"The {console.title} cannot carry {what}",
        "get controls for its pad with `myopad games --layout GENRE`, or change the profile.",
        "add the game again under Games, to get controls for its pad, or remap them.",
        Code.OUTPUT_FAILED,
        device,
    )


def keep_apart(output: str, sources: Iterable[Source]) -> None:
    for source in sources:
        if _is_the_consoles(source, output):
            raise UserError(
                f"{port_of(output)} cannot serve both a sensor and the console; "
                "choose another port for one of them."
            )


def without_console(found: Found, output: str) -> Found:
    others = [c for c in found.candidates if not _is_the_consoles(Source(c.source), output)]
    return replace(found, candidates=others)


def _is_the_consoles(source: Source, output: str) -> bool:
    port = port_of(output)
    return bool(port) and any(same_port(port, each) for each in (source.place, source.source))


def free_ports(sources: Iterable[Source]) -> dict[str, str]:
    """A label for each USB port that is no sensor's, by a name that outlasts a restart."""
    sensors = list(sources)

    def is_a_sensors(port: Port) -> bool:
        return any(
            each.identity == port.identity if each.identity else same_port(each.place, port.path)
            for each in sensors
        )

    ports = (p for p in list_ports() if p.usb not in (None, dongle.USB) and not is_a_sensors(p))
    return {_lasting_name(p): f"{p.label or 'Serial port'} ({p.path})" for p in ports}


def _lasting_name(port: Port) -> str:
    """Linux numbers ports as they come. One with no serial number is known by its socket."""
    folder = LINKS / ("by-path" if "@" in (port.identity or "") else "by-id")
    links = map(str, sorted(folder.glob("*")))
    return next((link for link in links if same_port(link, port.path)), port.path)

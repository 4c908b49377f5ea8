"""A Lab Streaming Layer inlet."""

import re
import threading
from functools import cache
from typing import Any, NamedTuple

from myopad.errors import UserError
from myopad.samples import MAX_CHANNELS, Channel, Sense
from myopad.sensors.base import Absent, at_set_up
from myopad.sensors.links.link import Link
from myopad.sensors.links.lsl_config import configuration, users_file
from myopad.sensors.protocols.stamped import tabulate

RESOLVE_S = 1.0  # liblsl asks known peers only after half a second
OPEN_S = 3.0
BUFFER_S = 1  # liblsl would keep six minutes
MADE_UP_ID = re.compile(r"-?\d{15,20}")  # pylsl's default, which changes with every start

_loading = threading.Lock()


class Outlet(NamedTuple):
    name: str
    type: str
    identity: str
    info: Any


def library() -> Any:
    """pylsl, told where to look before its first use. Nothing else may import it."""
    with _loading:
        return _configured()


@cache
def _configured() -> Any:
    settings = configuration(users_file())
    try:
        import pylsl

        pylsl.set_config_content(settings)
    except (ImportError, RuntimeError, AttributeError) as error:  # absent, or too old to confine
        raise UserError(
            "Lab Streaming Layer needs a recent pylsl; "
            'install it with `pip install --upgrade "myopad[lsl]"`.'
        ) from error
    return pylsl


def outlets() -> list[Outlet]:
    """Every stream of numbers that answers. None is opened."""
    lsl = library()
    return sorted(
        (
            Outlet(info.name(), info.type(), _identity(info), info)
            for info in lsl.resolve_streams(RESOLVE_S)
            if info.channel_format() != lsl.cf_string
        ),
        key=lambda outlet: outlet.identity,
    )


def _identity(info: Any) -> str:
    device = "" if MADE_UP_ID.fullmatch(info.source_id()) else info.source_id()
    return f"lsl:{info.name()}/{device}@{info.hostname()}"


def locate(name: str, identity: str | None) -> Outlet:
    """By identity, else by name, else the only stream of type EMG, else the only one at all."""
    found = outlets()
    if identity:
        found = [outlet for outlet in found if outlet.identity == identity]
    elif name:
        found = [outlet for outlet in found if outlet.name.casefold() == name.casefold()]
    else:
        found = [outlet for outlet in found if _sense(outlet.type) is Sense.MUSCLE] or found
    if not found:
        missing = f'The LSL stream "{name}" is not' if name else "No LSL stream is"
        remedy = "start the program that sends it on this computer, or choose another"
        raise Absent(at_set_up(f"{missing} being sent", remedy))
    if len(found) > 1:
        names = ", ".join(f'"{outlet.name}"' for outlet in found)
        raise UserError(
            f"There are {len(found)} LSL streams to choose from ({names}); "
            "give each its own name, and write lsl:NAME."
        )
    return found[0]


class LslLink(Link):
    """Each read gives rows for the Stamped parser."""

    def __init__(self, name: str, identity: str | None) -> None:
        self._outlet = outlet = locate(name, identity)
        self.identity = outlet.identity
        self.rate: float | None = outlet.info.nominal_srate() or None
        try:
            # liblsl's own recovery would hide the loss, and accept any stream with the same id.
            self._inlet = library().StreamInlet(
                outlet.info, max_buflen=BUFFER_S, recover=False, as_numpy=True
            )
            self.channels = _channels(self._inlet.info(OPEN_S))
            self._inlet.open_stream(OPEN_S)
        except RuntimeError as error:
            raise UserError(
                f'The LSL stream "{outlet.name}" is listed but would not open; '
                "restart the program that sends it, and let it through the firewall."
            ) from error

    def read(self, timeout: float) -> bytes:
        try:
            samples, stamps = self._inlet.pull_chunk(timeout, min_samples=1)
        except RuntimeError as error:
            raise Absent(
                f'The LSL stream "{self._outlet.name}" has stopped; '
                "start the program that sends it again."
            ) from error
        return tabulate(stamps, samples[:, : len(self.channels)])

    def close(self) -> None:
        self._inlet.close_stream()


def _channels(info: Any) -> list[Channel]:
    channels: list[Channel] = []
    described = info.desc().child("channels").child("channel")
    for number in range(1, min(info.channel_count(), MAX_CHANNELS) + 1):
        label = " ".join(described.child_value("label").split())
        if not label or label.casefold() in (channel.name.casefold() for channel in channels):
            label = f"ch{number}"
        channels.append(Channel(label, _sense(described.child_value("type") or info.type())))
        described = described.next_sibling("channel")
    return channels


def _sense(kind: str) -> Sense:
    return Sense.MUSCLE if kind.casefold() == "emg" else Sense.UNKNOWN

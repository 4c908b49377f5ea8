"""What every back end provides, and which back ends each `--output` name stands for."""

import importlib
import sys
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple, Protocol, cast

from myopad.errors import Problem, UserError
from myopad.outputs.controls import PADS, Event


class Device(Protocol):
    """One plugged-in pad, keyboard or mouse. It starts neutral."""

    def write(self, events: Sequence[Event]) -> None:
        """Present changes that happened together. Any exception means the device is lost."""

    def close(self) -> None: ...


class Rumbling:
    """A pad whose motors a game can run. It calls `rumble`, on any thread, as they change."""

    rumble: Callable[[float, float], None] | None = None  # the strong and the weak one, 0 to 1


class Streaming(ABC):
    """A device with a thread of its own, which may be lost between two writes."""

    @abstractmethod
    def watch(self, on_lost: Callable[[Exception], None]) -> None:
        """`on_lost` is called on any thread, and at once if it is lost already."""


class Backend(Protocol):
    """A module of this package, or a Forwarder. Both raise UserError with the cause and remedy."""

    def check(self, device: str) -> None:
        """Find out whether `plug` should work, without creating anything that a game sees."""

    def plug(self, device: str) -> Device: ...


class Route(NamedTuple):
    """Back ends in order of preference."""

    pads: tuple[str, ...]
    keys_and_mouse: tuple[str, ...]
    virtual: bool = True  # whether it makes devices, which takes time and may fail
    pad_driver: bool = False  # whether its pads need a driver that the user has to install
    console: bool = False  # whether it leads to a console, which takes one pad and nothing else

    def backends(self, device: str) -> tuple[str, ...]:
        if self.console and device != "pad":
            return ()
        return self.pads if device in PADS else self.keys_and_mouse


_WINDOWS = Route(("vigem",), ("sendinput",), pad_driver=True)
_MACOS = Route(("macos",), ("macos",))
_LINUX = Route(("uinput",), ("uinput", "x11"))
ROUTES = {
    "auto": {"win32": _WINDOWS, "darwin": _MACOS}.get(sys.platform, _LINUX),
    "print": Route(("print",), ("print",), virtual=False),
    "none": Route(("none",), ("none",), virtual=False),
    "uinput": Route(("uinput",), ("uinput",)),
    "x11": Route(("x11",), ("x11",)),
    "windows": _WINDOWS,
    "windows-ds4": _WINDOWS._replace(pads=("vigem_ds4",)),
    "macos": _MACOS,
}


def no_pad(cause: str, first: str = "") -> UserError:
    remedy = "play the profile on the keyboard"
    in_terminal = f"{first}{remedy} with `myopad run --on-keys`."
    return UserError(Problem(cause, in_terminal, f"{remedy}, which Settings offers."))


def load(backend: str) -> Backend:
    to_a_console = ":" in backend  # which comes before its port
    name = "forwarder" if to_a_console else backend
    module = importlib.import_module(f"myopad.outputs.backends.{name}")
    return cast(Backend, module.Forwarder(backend) if to_a_console else module)


def dpad(state: Mapping[str, float]) -> tuple[int, int]:
    """The four d-pad buttons as a direction, right and up positive. Opposites cancel."""
    right, left, up, down = (
        bool(state.get(f"dpad_{way}")) for way in ("right", "left", "up", "down")
    )
    return right - left, up - down

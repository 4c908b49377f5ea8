"""The daemon's virtual devices: plugged in when needed, kept, and plugged again after a fault."""

import contextlib
import logging
import threading
import time
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import groupby

from myopad.errors import Code, Problem, UserError, suggest
from myopad.outputs.backends.base import ROUTES, Device, Route, Rumbling, Streaming, load
from myopad.outputs.consoles import CONSOLES, console_of, port_of
from myopad.outputs.controls import (
    CONTROLS,
    DEVICE_NAMES,
    Event,
    Motion,
    device_of,
    pressing_order,
    releasing_order,
)

OUTPUTS = tuple(ROUTES)
CONSOLE_OUTPUTS = tuple(f"{kind}:PORT" for kind in CONSOLES)
FIRST_RETRY_S = 0.1
SLOWEST_RETRY_S = 3.0
REPEAT_LOG_AFTER_S = 3600.0

log = logging.getLogger(__name__)


def route_of(name: str) -> Route:
    if name in ROUTES:
        return ROUTES[name]
    kind, colon, _ = name.partition(":")
    if not console_of(name):
        valid = CONSOLE_OUTPUTS if colon else (*OUTPUTS, *CONSOLE_OUTPUTS)
        raise UserError(f'There is no output called "{name}"; {suggest(kind, valid)}')
    if not port_of(name):
        raise UserError(
            f'The output "{name}" names no port; add that of the USB-serial adapter, '
            f"as in {kind}:COM3 or {kind}:/dev/ttyUSB0."
        )
    return Route((name,), (), console=True)


@dataclass
class _Slot:
    """One needed device, plugged in or not."""

    name: str
    backends: tuple[str, ...]
    device: Device | None = None
    backend: str = ""
    problem: Problem | None = None
    tried: bool = False
    held: dict[str, float] = field(default_factory=dict)

    def to_try(self) -> tuple[str, ...]:
        """Every back end while unplugged; on a fallback, the better ones."""
        return self.backends[: self.backends.index(self.backend)] if self.device else self.backends


class Output:
    """Safe to call from any thread. A device's fault never reaches the caller."""

    def __init__(self, name: str) -> None:
        self._route = route = route_of(name)
        self.virtual = route.virtual  # whether it reaches a game
        self.always = ("pad",) if route.console else ()  # a console may still hold an old press
        self.on_rumble: Callable[[str, float, float], None] = lambda pad, strong, weak: None
        self._slots: dict[str, _Slot] = {}
        self._changed = threading.Condition()
        self._plugger: threading.Thread | None = None
        self._closed = False
        self._t = 0.0
        self._logged: dict[str, float] = {}

    @property
    def plugged(self) -> dict[str, str]:
        """The back end of each device that is plugged in."""
        with self._changed:
            return {name: slot.backend for name, slot in self._slots.items() if slot.device}

    @property
    def problems(self) -> list[Problem]:
        """Why needed devices are missing, a sentence for each cause."""
        with self._changed:
            return list(dict.fromkeys(s.problem for s in self._slots.values() if s.problem))

    def problems_of(self, devices: Collection[str]) -> dict[str, Problem]:
        """Why each of these devices is missing, if it is."""
        with self._changed:
            return {n: s.problem for n, s in self._slots.items() if n in devices and s.problem}

    def need(self, devices: Collection[str]) -> None:
        """Have these plugged in from now on. Returns at once."""
        with self._changed:
            for name in sorted(filter(self._route.backends, set(devices) - self._slots.keys())):
                slot = self._slots[name] = _Slot(name, self._route.backends(name))
                if self._route.virtual:
                    self._start_plugging()
                    self._changed.notify_all()
                else:
                    self._plug(slot)

    def wait(self, timeout: float) -> bool:
        """Wait for a first attempt at each needed device. True if all are plugged in."""
        with self._changed:
            slots = self._slots.values()
            self._changed.wait_for(lambda: all(slot.tried for slot in slots), timeout)
            return all(slot.device for slot in slots)

    def send(self, events: Sequence[Event]) -> None:
        if not events:
            return
        with self._changed:
            if self._closed:
                return
            for (self._t, name), group in groupby(events, lambda e: (e.t, device_of(e.control))):
                if name not in self._slots:
                    self.need([name])
                if not (slot := self._slots.get(name)):
                    continue  # a console cannot carry it
                together = list(group)
                for _, control, value in together:
                    if value and CONTROLS[control] is not Motion.RELATIVE:
                        slot.held[control] = value
                    else:
                        slot.held.pop(control, None)
                self._write(slot, together)

    def close(self) -> None:
        """Release everything, then unplug."""
        with self._changed:
            self._closed = True
            for slot in self._slots.values():
                self._unplug(slot)
            self._changed.notify_all()

    def _write(self, slot: _Slot, events: Sequence[Event]) -> None:
        if not (slot.device and events):
            return
        try:
            slot.device.write(events)
        except Exception as error:
            self._lose(slot, slot.device, error)

    def _lose(self, slot: _Slot, device: Device, error: Exception) -> None:
        with self._changed:
            if slot.device is device:
                self._unplug(slot)
                self._fault(slot, error)
                self._start_plugging()

    def _unplug(self, slot: _Slot) -> None:
        device, slot.device = slot.device, None
        if device:
            with contextlib.suppress(Exception):
                if slot.held:
                    device.write([Event(self._t, each, 0) for each in releasing_order(slot.held)])
            with contextlib.suppress(Exception):
                device.close()

    def _start_plugging(self) -> None:
        if not self._plugger:
            self._plugger = threading.Thread(target=self._keep_plugging, name="plug", daemon=True)
            self._plugger.start()

    def _keep_plugging(self) -> None:
        """Runs only while some device is missing or on a fallback."""
        pause = FIRST_RETRY_S
        while True:
            with self._changed:
                waiting = [slot for _, slot in sorted(self._slots.items()) if slot.to_try()]
                if self._closed or not waiting:
                    self._plugger = None
                    return
            for slot in waiting:
                self._plug(slot)
            with self._changed:
                self._changed.wait_for(self._has_news, pause)
            pause = min(2 * pause, SLOWEST_RETRY_S)

    def _has_news(self) -> bool:
        return self._closed or not all(slot.tried for slot in self._slots.values())

    def _plug(self, slot: _Slot) -> None:
        """Try each back end in turn, without the lock, as a driver may take seconds."""
        errors = []
        for backend in self._worth_trying(slot):
            try:
                device = load(backend).plug(slot.name)
            except Exception as error:
                errors.append(error)
            else:
                self._adopt(slot, backend, device)
                break
        with self._changed:
            if errors and not slot.device:
                self._fault(slot, errors[0])
            slot.tried = True
            self._changed.notify_all()

    def _worth_trying(self, slot: _Slot) -> tuple[str, ...]:
        with self._changed:
            first_pad = self._slots.get("pad")
            if slot.name == "pad.2" and first_pad and not first_pad.device:
                return ()  # games number players in the order in which pads arrive
            if slot.device and slot.held:
                return ()  # changing back end would interrupt the hold
            return slot.to_try()

    def _adopt(self, slot: _Slot, backend: str, device: Device) -> None:
        with self._changed:
            if self._closed:
                with contextlib.suppress(Exception):
                    device.close()
                return
            self._unplug(slot)
            slot.device, slot.backend, slot.problem = device, backend, None
            if isinstance(device, Rumbling):
                device.rumble = partial(self.on_rumble, slot.name)
            if self._route.virtual:
                self._log(logging.INFO, f"The {DEVICE_NAMES[slot.name]} is ready ({backend}).")
            held = pressing_order(slot.held)
            self._write(slot, [Event(self._t, control, slot.held[control]) for control in held])
            if isinstance(device, Streaming):
                device.watch(partial(self._lose, slot, device))

    def _fault(self, slot: _Slot, error: Exception) -> None:
        said = (
            error.problem
            if isinstance(error, UserError)
            else f"The virtual {DEVICE_NAMES[slot.name]} failed ({str(error) or repr(error)}); "
            "myopad keeps trying, and `myopad doctor` may say why."
        )
        slot.problem = Problem.of(said, Code.OUTPUT_FAILED, slot.name)
        self._log(logging.WARNING, said)

    def _log(self, level: int, message: str) -> None:
        """Say each thing once, however long a fault lasts or often it returns."""
        now = time.monotonic()
        self._logged = {m: t for m, t in self._logged.items() if now - t < REPEAT_LOG_AFTER_S}
        if message not in self._logged:
            self._logged[message] = now
            log.log(level, "%s", message)

"""The one thread that calls SDL. It polls while a pad is open, and otherwise waits to be asked."""

import contextlib
import logging
import queue
import re
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from functools import partial
from typing import TypeVar

from myopad.controllers import sdl
from myopad.controllers.base import STEAM_PAD, Changes, Found, Kind, motor_speed
from myopad.controllers.joysticks.host import Host, Listed
from myopad.controllers.joysticks.pad import Pad, unplugged
from myopad.errors import UserError

T = TypeVar("T")
log = logging.getLogger(__name__)

POLL = 0.001  # by time.sleep, which alone of Python's waits has a fine timer on Windows
PATIENCE, CLOSING, WATCH = 20.0, 0.5, 0.5


class Reader:
    def __init__(self, host: Host) -> None:
        self.host = host
        self._jobs: queue.SimpleQueue[Callable[[], None]] = queue.SimpleQueue()
        self._thread = threading.Thread(target=self._run, name="joysticks", daemon=True)
        self._starting, self._looking = threading.Lock(), threading.Lock()
        self._pads: dict[Joystick, Pad] = {}
        self._kinds: dict[bytes, Kind] = {}  # as first seen, before any mapping of ours
        self._ready = False

    def find(self) -> list[Found]:
        return list(self._look())

    def open(self, found: Found, changed: Changes, lost: Callable[[], None]) -> "Joystick":
        if not (listed := self._look().get(found)):
            raise unplugged(found.name)
        joystick = Joystick(self, listed, changed, lost)
        try:
            self.call(lambda: self._pads.update({joystick: Pad(listed)}))
        except UserError:
            joystick.close()
            raise
        threading.Thread(target=self._watch, args=[joystick], daemon=True).start()
        return joystick

    def call(self, job: Callable[[], T], patience: float = PATIENCE) -> T:
        """Runs it on SDL's thread."""
        if threading.current_thread() is self._thread:
            return job()
        with self._starting:
            if not self._thread.ident:
                self._thread.start()
        future: Future[T] = Future()
        self._jobs.put(partial(_settle, future, job))
        try:
            return future.result(patience)
        except TimeoutError:
            raise UserError("The controllers do not answer; plug them in again.") from None

    def drop(self, joystick: "Joystick") -> None:
        if pad := self._pads.pop(joystick, None):
            pad.close()

    def _watch(self, joystick: "Joystick") -> None:
        """Our own pad can take over a real one's XInput slot, and SDL may not notice."""
        while not joystick.closed.wait(WATCH) and joystick in self._pads:
            with contextlib.suppress(UserError):
                self._look()

    def _look(self) -> dict[Found, Listed]:
        with self._looking:
            open_before = list(self._pads)
            others = self.host.others(self.call(self._list))
            for joystick in open_before:
                if all(each.number != joystick.listed.number for each in others):
                    self._jobs.put(partial(self._lose, joystick))
            return {self._describe(each): each for each in others}

    def _describe(self, listed: Listed) -> Found:
        identity = "{:04x}:{:04x}".format(*listed.ids) if any(listed.ids) else listed.name
        path = listed.path or f"joystick {listed.number}"
        return Found(identity, self.host.place(listed), path, listed.name, listed.kind)

    def _list(self) -> list[Listed]:
        self._start_sdl()
        self._update()
        listed = map(self._listed, range(sdl.library().SDL_NumJoysticks()))
        return [each for each in listed if each.ids != STEAM_PAD]

    def _listed(self, index: int) -> Listed:
        sdl2 = sdl.library()
        guid = bytes(sdl2.SDL_JoystickGetDeviceGUID(index).data)
        kind = Kind.PAD if sdl2.SDL_IsGameController(index) else Kind.JOYSTICK
        name = (sdl2.SDL_JoystickNameForIndex(index) or b"Controller").decode(errors="replace")
        return Listed(
            sdl2.SDL_JoystickGetDeviceInstanceID(index),
            (sdl2.SDL_JoystickGetDeviceVendor(index), sdl2.SDL_JoystickGetDeviceProduct(index)),
            (sdl2.SDL_JoystickPathForIndex(index) or b"").decode(errors="replace"),
            re.sub(r" #\d$", "", name),  # an XInput slot, which goes by arrival
            self._kinds.setdefault(guid, kind),
        )

    def _start_sdl(self) -> None:
        if self._ready:
            return
        sdl2 = sdl.library()
        for name, value in self.host.hints.items():
            sdl2.SDL_SetHintWithPriority(name, value, sdl2.SDL_HINT_OVERRIDE)
        if sdl2.SDL_InitSubSystem(sdl2.SDL_INIT_GAMECONTROLLER):
            cause = sdl2.SDL_GetError().decode(errors="replace")
            raise UserError(f"Controllers cannot be looked for ({cause}); restart the computer.")
        sdl2.SDL_JoystickEventState(sdl2.SDL_IGNORE)  # nothing would ever empty their queue
        sdl2.SDL_GameControllerEventState(sdl2.SDL_IGNORE)
        self._ready = True

    def _update(self) -> None:
        self.host.pump()
        sdl.library().SDL_JoystickUpdate()

    def _run(self) -> None:
        while True:
            if not self._pads or not self._jobs.empty():
                self._jobs.get()()
            else:
                time.sleep(POLL)
            if self._pads:
                self._poll()

    def _poll(self) -> None:
        try:
            self._update()
        except Exception:
            log.exception("The controllers could not be read")
            for joystick in list(self._pads):
                self._lose(joystick)
        for joystick in list(self._pads):
            try:
                self._relay(joystick)
            except Exception:
                log.exception("%s failed", joystick.listed.name)
                self._lose(joystick)

    def _relay(self, joystick: "Joystick") -> None:
        if joystick.closed.is_set() or not (pad := self._pads.get(joystick)):
            return
        if not pad.attached():
            self._lose(joystick)
            return
        if changes := pad.changes():
            joystick.changed(changes)
        if joystick in self._pads:  # that call may have closed it
            pad.rumble(joystick.motors, time.monotonic())

    def _lose(self, joystick: "Joystick") -> None:
        if joystick in self._pads:
            try:
                self.drop(joystick)
                if not joystick.closed.is_set():
                    joystick.lost()
            except Exception:  # the others must still be read
                log.exception("%s could not be let go", joystick.listed.name)


class Joystick:
    """An open controller, as other threads see it."""

    def __init__(
        self, reader: Reader, listed: Listed, changed: Changes, lost: Callable[[], None]
    ) -> None:
        self.listed, self.changed, self.lost = listed, changed, lost
        self.motors, self.closed = (0, 0), threading.Event()
        self.hidden = False
        self._reader, self._hiding = reader, threading.Lock()

    def hide(self, hidden: bool) -> None:
        with self._hiding:
            hidden = hidden and not self.closed.is_set()
            self._reader.host.hide(self.listed, hidden)
            self.hidden = hidden

    def rumble(self, strong: float, weak: float) -> None:
        self.motors = (motor_speed(strong), motor_speed(weak))

    def close(self) -> None:
        if not self.closed.is_set():
            self.closed.set()
            with contextlib.suppress(UserError):  # the thread may be in a callback, waiting for us
                self._reader.call(partial(self._reader.drop, self), CLOSING)
            self.hide(False)


def _settle(future: Future[T], job: Callable[[], T]) -> None:
    try:
        future.set_result(job())
    except Exception as error:
        future.set_exception(error)

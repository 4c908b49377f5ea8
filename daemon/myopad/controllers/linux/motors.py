"""A real pad's motors. A driver may take seconds to answer, so they have a thread of their own."""

import contextlib
import os
import threading

from myopad.controllers.base import motor_speed
from myopad.system.linux_input import EFFECT, EV_FF, EVENT, FF_RUMBLE, WRITE, exchange

UPLOAD, NEW, ENDLESS = 0x80, -1, 0
STILL = (0, 0)


class Motors:
    """The kernel stops them when the node is closed, so a crash does too."""

    def __init__(self, fd: int) -> None:
        self._fd = fd
        self._news = threading.Condition()
        self._wanted = STILL
        self._started = self._closed = False

    def run(self, strong: float, weak: float) -> None:
        with self._news, contextlib.suppress(OSError):
            self._wanted = (motor_speed(strong), motor_speed(weak))
            self._news.notify()
            if not self._started and not self._closed and self._wanted != STILL:
                own = os.dup(self._fd)
                threading.Thread(
                    target=self._follow, args=[own], name="motors", daemon=True
                ).start()
                self._started = True

    def close(self) -> None:
        with self._news:
            self._closed = True
            self._news.notify()

    def _follow(self, fd: int) -> None:
        effect, levels = NEW, STILL
        while (wanted := self._other_than(levels)) is not None:
            levels = wanted
            with contextlib.suppress(OSError):  # it has no motors, or has gone
                if levels != STILL:
                    given = EFFECT.pack(FF_RUMBLE, effect, ENDLESS, 0, *levels)
                    effect = EFFECT.unpack(exchange(fd, WRITE, "E", UPLOAD, given))[1]
                if effect != NEW:
                    os.write(fd, EVENT.pack(0, 0, EV_FF, effect, levels != STILL))
        os.close(fd)

    def _other_than(self, levels: tuple[int, int]) -> tuple[int, int] | None:
        with self._news:
            self._news.wait_for(lambda: self._closed or self._wanted != levels)
            return None if self._closed else self._wanted

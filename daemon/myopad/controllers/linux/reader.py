"""Reads one controller on a thread of its own, and hides it from other readers."""

import contextlib
import os
import select
import threading
from collections.abc import Callable

from myopad.controllers.base import Changes
from myopad.controllers.linux.decoding import Decoder
from myopad.controllers.linux.motors import Motors
from myopad.controllers.linux.node import Node
from myopad.errors import UserError
from myopad.system.linux_input import EV_SYN, EVENT

SYN_REPORT, SYN_DROPPED = 0, 3
# Another program's grab would keep a release from us, so a silent hold is checked this often.
CHECK_HOLD_S = 1.0


class Reader:
    def __init__(
        self, name: str, node: Node, decoder: Decoder, changed: Changes, lost: Callable[[], None]
    ) -> None:
        self._name, self._node, self._decoder = name, node, decoder
        self._changed, self._lost = changed, lost
        self._lock = threading.Lock()  # never held through a callback, which may call us
        self._wanted = self.hidden = self._closed = False
        self._unread = b""
        self._motors = Motors(node.fd)
        first = self._ask_the_kernel()
        self._woken, self._waker = os.pipe()
        threading.Thread(target=self._run, args=[first], name=name, daemon=True).start()

    def hide(self, hidden: bool) -> None:
        with self._lock:
            self._wanted = hidden
            try:
                self._settle_grab()
            except OSError as error:
                raise UserError(
                    f"{self._name} cannot be hidden from games ({error.strerror}); close any "
                    "other program that remaps it, and plug it in again."
                ) from None

    def rumble(self, strong: float, weak: float) -> None:
        self._motors.run(strong, weak)

    def close(self) -> None:
        self._end()

    def _end(self) -> bool:
        """Whether it was open until now."""
        with self._lock:
            if self._closed:
                return False
            self._wanted = False
            with contextlib.suppress(OSError):
                self._settle_grab()
            self._closed = True
            self._motors.close()
            os.close(self._waker)
            return True

    def _run(self, reports: list[dict[str, float]]) -> None:
        try:
            while not self._closed:
                for changes in filter(None, reports):
                    self._changed(changes)
                try:
                    reports = self._next()
                except (OSError, EOFError):
                    break
        finally:
            unasked = self._end()
            os.close(self._woken)
            self._node.close()
            if unasked:
                self._lost()

    def _next(self) -> list[dict[str, float]]:
        with self._lock, contextlib.suppress(OSError):  # if refused, it tries at the next rest
            self._settle_grab()
        patience = None if self._decoder.at_rest else CHECK_HOLD_S
        ready = select.select([self._node.fd, self._woken], [], [], patience)
        with self._lock:
            if self._closed:
                return []
            return self._read() if ready[0] else self._ask_the_kernel()

    def _read(self) -> list[dict[str, float]]:
        if not (fresh := os.read(self._node.fd, 256 * EVENT.size)):
            raise EOFError
        data = self._unread + fresh
        whole = len(data) - len(data) % EVENT.size
        self._unread = data[whole:]
        reports = []
        for _, _, kind, code, value in EVENT.iter_unpack(data[:whole]):
            if kind != EV_SYN:
                self._decoder.note(kind, code, value)
            elif code == SYN_REPORT:
                reports.append(self._decoder.changes())
            elif code == SYN_DROPPED:
                # The rest is older than the kernel's answer, and may hold a press with no release.
                return reports + self._ask_the_kernel()
        return reports

    def _ask_the_kernel(self) -> list[dict[str, float]]:
        self._decoder.replace(self._node.state())
        return [self._decoder.changes()]

    def _settle_grab(self) -> None:
        """Other readers keep whatever they saw last, so a grab waits until nothing is held."""
        if self._closed or self._wanted == self.hidden:
            return
        if self.hidden:
            self.hidden = False
            self._node.grab(False)
        elif self._decoder.at_rest and not self._has_news():
            self._node.grab(True)
            if self._has_news():  # they may have seen a press just before it
                self._node.grab(False)
            else:
                self.hidden = True

    def _has_news(self) -> bool:
        return bool(select.select([self._node.fd], [], [], 0)[0])

"""The rumble that games ask of our Linux pad, which the kernel leaves to us to store and play."""

import contextlib
import logging
import math
import os
import select
import struct
import threading
import time
from typing import NamedTuple

from myopad.outputs.backends.base import Rumbling
from myopad.system.linux_input import EFFECT, EV_FF, EVENT, FF_GAIN, FULL, READ, WRITE, exchange

EV_UINPUT, UPLOAD = 0x101, 1  # its other code is to erase
BEGIN_UPLOAD, BEGIN_ERASE = 200, 202  # the request that ends each is the next
HEAD = struct.Struct("Ii")  # a request's number, and our answer
STILL = (0.0, 0.0)

log = logging.getLogger(__name__)


class Effect(NamedTuple):
    strong: float
    weak: float
    delay: float
    length: float  # 0 is until it is stopped


class Effects:
    """What is stored and what plays, as the kernel's drivers for real pads treat them."""

    def __init__(self) -> None:
        self.gain = 1.0
        self._stored: dict[int, Effect] = {}
        self._playing: dict[int, tuple[float, int]] = {}  # since when, and how many times

    def store(self, number: int, effect: Effect, now: float) -> None:
        self._stored[number] = effect
        if number in self._playing:
            self.play(number, self._playing[number][1], now)

    def erase(self, number: int) -> None:
        self._stored.pop(number, None)
        self._playing.pop(number, None)

    def play(self, number: int, times: int, now: float) -> None:
        self._playing.pop(number, None)
        if times > 0 and number in self._stored:
            self._playing[number] = (now, times)

    def at(self, now: float) -> tuple[tuple[float, float], float]:
        """The strong and the weak motor, and when they may next change unasked."""
        strong, weak, until = 0.0, 0.0, math.inf
        for number, (since, times) in list(self._playing.items()):
            effect = self._stored[number]
            period = effect.delay + effect.length
            rounds = (now - since) // period if effect.length else 0
            start = since + rounds * period + effect.delay
            if rounds >= times:
                del self._playing[number]
            elif now < start:
                until = min(until, start)
            else:
                strong, weak = strong + effect.strong, weak + effect.weak
                until = min(until, start + (effect.length or math.inf))
        return (min(1.0, strong * self.gain), min(1.0, weak * self.gain)), until


class Answerer:
    """A game waits for each answer, for up to 30 s, so this has a thread that does nothing else."""

    def __init__(self, fd: int, pad: Rumbling) -> None:
        self._fd, self._pad = os.dup(fd), pad
        self._effects = Effects()
        self._levels = STILL
        self._woken, waker = os.pipe()
        self._waker = os.fdopen(waker, "wb")
        threading.Thread(target=self._run, name="rumble", daemon=True).start()

    def close(self) -> None:
        self._waker.close()

    def _run(self) -> None:
        with contextlib.suppress(OSError):  # the pad was unplugged
            while self._wait():
                self._take(time.monotonic())
        os.close(self._fd)
        os.close(self._woken)
        self._tell(STILL)

    def _wait(self) -> bool:
        """Plays the effects until a game asks for something, or else until it is closed."""
        while True:
            levels, until = self._effects.at(time.monotonic())
            self._tell(levels)
            left = None if until == math.inf else max(0, until - time.monotonic())
            if ready := select.select([self._fd, self._woken], [], [], left)[0]:
                return self._woken not in ready

    def _take(self, now: float) -> None:
        for _, _, kind, code, value in EVENT.iter_unpack(os.read(self._fd, 16 * EVENT.size)):
            if (kind, code) == (EV_FF, FF_GAIN):
                self._effects.gain = value / FULL
            elif kind == EV_FF:
                self._effects.play(code, value, now)
            elif kind == EV_UINPUT:
                with contextlib.suppress(OSError):  # the game has given up on it
                    self._answer(code, value, now)

    def _answer(self, code: int, asked: int, now: float) -> None:
        begin, size = (BEGIN_UPLOAD, 2 * EFFECT.size) if code == UPLOAD else (BEGIN_ERASE, 4)
        head = HEAD.pack(asked, 0)
        body = exchange(self._fd, READ | WRITE, "U", begin, head + bytes(size))[HEAD.size :]
        exchange(self._fd, WRITE, "U", begin + 1, head + body)
        if code == UPLOAD:
            _, number, length_ms, delay_ms, strong, weak = EFFECT.unpack_from(body)
            effect = Effect(strong / FULL, weak / FULL, delay_ms / 1000, length_ms / 1000)
            self._effects.store(number, effect, now)
        else:
            self._effects.erase(*struct.unpack("I", body))

    def _tell(self, levels: tuple[float, float]) -> None:
        before, self._levels = self._levels, levels
        if levels != before and (rumble := self._pad.rumble):
            try:
                rumble(*levels)
            except Exception:  # games must still be answered
                log.exception("Rumble could not be passed on.")

"""A device behind a pseudo-terminal, which can be unplugged, silenced and garbled."""

import array
import os
import select
import threading
import time
from collections import deque
from itertools import cycle

import numpy as np

from tests.support.shared import module

TCGETS2 = 0x802C542A


def wait_until(condition, timeout=30):
    """It asks less often as time goes by, since to ask may cost a daemon more than to play."""
    start = time.monotonic()
    while not (result := condition()):
        waited = time.monotonic() - start
        assert waited < timeout, "timed out"
        time.sleep(min(0.005 + waited / 10, 0.025))
    return result


def mishear(data, sent_baud, heard_baud):
    """What a UART at one speed makes of bytes sent at another."""
    bits = [bit for byte in data for bit in (0, *(byte >> n & 1 for n in range(8)), 1)] + [1] * 20
    step, at, heard = sent_baud / heard_baud, 0, bytearray()
    while at < len(bits):
        if bits[at] == 0 and (at == 0 or bits[at - 1]):
            middles = (min(int(at + (n + 1.5) * step), len(bits) - 1) for n in range(8))
            heard.append(sum(bits[middle] << n for n, middle in enumerate(middles)))
            at += int(9.5 * step)
        at += 1
    return bytes(heard)


class Emulator:
    """Sends while a program has its port open: what `play` queued, or else `idle` in a loop.

    `path` becomes a link to the pseudo-terminal, so it stays the same across `unplug` and `plug`.
    With `baud`, the other end hears garbage until it has chosen that speed. With `bunch_s`, bytes
    are held back and delivered that often, as by an FTDI adapter.
    """

    kind = ""
    rate = 0
    block = 1  # samples in a packet
    starts_itself = True
    buffer = 8192  # bytes that wait for a reader, before sampling stops
    tick_s = 0.002

    def __init__(self, path, idle=(), *, rate=None, speed=1.0, baud=None, bunch_s=0):
        self.path, self.source = path, f"{self.kind}:{path}"
        self.rate, self.speed, self.baud = rate or self.rate, speed, baud
        self.bunch_s, self._delivered = bunch_s, 0.0
        self.received = bytearray()
        self.openings = self.count = 0
        self.streaming = self.starts_itself
        self.damage = None  # a function that is given each packet's bytes, and changes them
        self._queue, self._unsent, self._silent = deque(), b"", False
        self._trailing = 0  # idle bytes at the end of the unsent ones
        self._lock = threading.RLock()
        self._thread = None
        self.loop(idle)

    def encode(self, rows):
        """One packet; `count` is its number."""
        raise NotImplementedError

    def duration(self, packet):
        return self.block / self.rate

    def opened(self):
        """A program has opened the port."""

    def heard(self, byte):
        """The program has written a byte."""

    def tick(self):
        """Time has passed with the port open."""

    def closed(self):
        """Time has passed with the port closed."""

    def __enter__(self):
        self.plug()
        return self

    def __exit__(self, *_):
        self.unplug()

    def plug(self):
        tty = module("termios") and module("tty")
        self._master, slave = os.openpty()
        tty.setraw(slave)
        self.terminal = os.ttyname(slave)
        os.close(slave)
        os.set_blocking(self._master, False)
        self.streaming, self._unsent, self._plugged = self.starts_itself, b"", True
        self.path.symlink_to(self.terminal)
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    def unplug(self):
        if self._thread:
            self._plugged = False
            self._thread.join()
            self._thread = None
            self.path.unlink()
            os.close(self._master)

    def loop(self, samples):
        self._idle = cycle(_rows(samples))

    def play(self, samples):
        self._queue.extend(_rows(samples))

    def played(self):
        with self._lock:
            return len(self._queue) < self.block and len(self._unsent) <= self._trailing

    def send(self, data):
        with self._lock:
            self._unsent, self._trailing = self._unsent + data, 0

    def go_silent(self, last_words=b"5"):
        """Stop with the port still open, by default in the middle of a line."""
        with self._lock:
            self._silent = True
            self.send(last_words)

    def resume(self):
        self._silent = False

    def _run(self):
        poll = select.poll()
        poll.register(self._master, select.POLLIN)
        is_open, due = False, 0.0
        while self._plugged:
            time.sleep(self.tick_s)
            events = sum(event for _, event in poll.poll(0))
            was_open, is_open = is_open, not events & select.POLLHUP
            with self._lock:
                if is_open and not was_open:
                    self.openings += 1
                    self.opened()
                self.tick() if is_open else self.closed()
                if events & select.POLLIN:
                    self._listen()
                if is_open and self.streaming and not self._silent:
                    due = self._produce(due)
                else:
                    due = time.monotonic()
                if is_open and self._unsent and not self._gathering():
                    self._write()

    def _gathering(self):
        now = time.monotonic()
        if self.streaming and now - self._delivered < self.bunch_s:
            return True
        self._delivered = now
        return False

    def _listen(self):
        data = os.read(self._master, 4096)
        self.received += data
        for byte in data if self._in_step() else ():
            self.heard(bytes([byte]))

    def _produce(self, due):
        now = time.monotonic()
        due = max(due or now, now - 0.1)
        while due <= now and len(self._unsent) < self.buffer:
            if queued := len(self._queue) >= self.block:
                rows = [self._queue.popleft() for _ in range(self.block)]
            elif None in (rows := [next(self._idle, None) for _ in range(self.block)]):
                return now
            packet = self.encode(rows)
            sent = self.damage(packet) if self.damage else packet
            self._unsent += sent
            self._trailing = 0 if queued else self._trailing + len(sent)
            self.count += 1
            due += self.duration(packet) / self.speed
        return due

    def _write(self):
        try:
            if self._in_step():
                self._unsent = self._unsent[os.write(self._master, self._unsent) :]
            else:
                garbage, self._unsent = mishear(self._unsent, self.baud, self._their_baud()), b""
                os.write(self._master, garbage)
        except OSError:
            pass  # full, or just closed

    def _in_step(self):
        return self.baud is None or abs(self._their_baud() / self.baud - 1) < 0.04

    def _their_baud(self):
        settings = array.array("i", [0] * 64)
        module("fcntl").ioctl(self._master, TCGETS2, settings)
        return settings[10]


def _rows(samples):
    samples = np.asarray(samples)
    return (samples[:, None] if samples.ndim == 1 else samples).tolist()

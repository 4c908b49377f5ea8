"""What passing through adds to another controller's delay, beside a bare relay. Linux only.

The pad's kernel events come through a named pipe to the daemon's own reader, while the daemon
decodes eight channels at 1 kHz. Run as a module, this file is that daemon.
"""

import os
import random
import sys
import time
from collections import deque
from pathlib import Path

import numpy as np

from benchmarks.data import print_table
from benchmarks.live import RATE, Bench
from myopad.cli.main import main as myopad
from myopad.controllers import base
from myopad.controllers.ticks import Tick, Ticked, ticked_file
from myopad.storage.settings import Settings
from myopad.system.linux_input import EV_ABS, EV_KEY
from tests.support.piped_pad import FOUND, PipedPad, report

WARM_UP, SECONDS, REPORTS_A_SECOND = 3, 60, 250
RIGHT_X, B = 3, 0x131
BARE_RELAY = """
import os, select, sys
port, pad = (os.open(path, os.O_RDWR) for path in sys.argv[1:])
while True:
    ready = select.select([port, pad], [], [])[0]
    if pad in ready:
        os.write(1, b'{"control": "pad.b"}\\n' * (len(os.read(pad, 4800)) // 48))
    if port in ready:
        os.read(port, 4096)
"""


def delays(reader, pad, seconds):
    """Each report moves the right stick or the B button, at a moment that no frame can predict."""
    dice, sent, found, number = random.Random(0), deque(), [], 0
    next_sample = next_report = start = time.perf_counter()
    while (now := time.perf_counter()) < start + seconds or sent:
        if now >= next_sample:
            reader.send_sample()
            next_sample += 1 / RATE
        if next_report <= now < start + seconds:
            number = number % 4 + 1
            sent.append(time.perf_counter())
            down = number < 3
            os.write(
                pad, report((EV_KEY, B, down) if number % 2 else (EV_ABS, RIGHT_X, down * 9999))
            )
            next_report += dice.uniform(0, 2 / REPORTS_A_SECOND)
        if number == 4 and now >= start + seconds - 0.1:
            next_report = float("inf")  # so that it ends at rest
        events = reader.events(max(0, min(next_sample, next_report) - time.perf_counter()))
        ours = [each for each in events if each["control"] in ("pad.b", "pad.right_x")]
        found += [time.perf_counter() - sent.popleft() for _ in ours]
    return 1000 * np.array(found)


def measure(bench, command_for, pad):
    with bench.running(command_for) as reader:
        delays(reader, pad, WARM_UP)
        ms = delays(reader, pad, SECONDS)
        figures = {"median ms": np.median(ms), "99th percentile": np.percentile(ms, 99)}
        return figures | {"worst": ms.max(), "reports": len(ms)}


def main(args):
    with Bench() as bench:
        os.mkfifo(path := bench.folder / "pad")
        pad = os.open(path, os.O_RDWR)
        tick = Tick(FOUND.identity, FOUND.place, FOUND.name, FOUND.kind)
        ticked_file(Settings().player).save(Ticked(controllers=(tick,)))
        commands = {
            "Bare relay": lambda port: [sys.executable, "-c", BARE_RELAY, port, path],
            "myopad": lambda port: [sys.executable, "-m", __name__, path, *bench.daemon(port)[3:]],
        }
        rows = {name: measure(bench, command, pad) for name, command in commands.items()}
    pairs = [
        (figure, value, rows["Bare relay"][figure]) for figure, value in rows["myopad"].items()
    ]
    rows["myopad adds"] = {figure: ours - bare for figure, ours, bare in pairs}
    rows["myopad ÷ bare relay"] = {figure: ours / bare for figure, ours, bare in pairs}
    print_table("A pad, passing through", rows)


class OnePad:
    def __init__(self, path: Path):
        self._pad = PipedPad()
        self._pad.fd = os.open(path, os.O_RDWR)
        self._pad.state = dict

    def find(self):
        return [FOUND]

    def open(self, _, changed, lost):
        return self._pad.open(changed, lost)


if __name__ == "__main__":
    system = OnePad(Path(sys.argv[1]))
    base.system = lambda: system
    myopad(sys.argv[2:])

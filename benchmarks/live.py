"""Eight simulated channels at 1 kHz on a pseudo-terminal, and what a program does with them."""

import contextlib
import itertools
import json
import os
import select
import signal
import subprocess
import sys
import tempfile
import time
import tty
from pathlib import Path

import numpy as np
import psutil

from myopad.calibration.script import script_for
from myopad.profiles.library import load_profile
from myopad.recordings.writer import RecordingWriter
from myopad.sensors.simulator import Muscles, Simulator

RATE = 1000
MYOPAD = [sys.executable, "-m", "myopad"]
ROUND = [
    step for cue in ("left", "up", "fist", "right", "down") for step in (("rest", 0.5), (cue, 1.5))
]


class Bench:
    """A scratch home, a calibration, and ten seconds of play to loop."""

    def __enter__(self):
        self._scratch = tempfile.TemporaryDirectory()
        self.folder = Path(self._scratch.name)
        os.environ.update(MYOPAD_HOME=str(self.folder), XDG_RUNTIME_DIR=str(self.folder))
        self.body = Simulator(Muscles(channels=8, rate=RATE, drift=0))
        steps = script_for(load_profile("wrist").inputs)
        self.cued = self.body.play([(step.cue, step.seconds) for step in steps])
        with RecordingWriter(self.folder / "cued.csv", self.body.layout) as writer:
            writer.write(self.cued)
        self.choice = ["--profile", "wrist", "--rate", str(RATE)]
        self.calibrate = [*MYOPAD, "calibrate", "--source", self.folder / "cued.csv", *self.choice]
        subprocess.run(self.calibrate, check=True, stdout=subprocess.DEVNULL)
        rows = self.body.play(ROUND).samples.round().astype(int).tolist()
        self.lines = [",".join(map(str, row)).encode() + b"\r\n" for row in rows]
        return self

    def __exit__(self, *_):
        self._scratch.cleanup()

    def daemon(self, port):
        return [*MYOPAD, "run", "--source", f"text:{port}", "--output", "print", *self.choice]

    @contextlib.contextmanager
    def running(self, command_for):
        master, port = os.openpty()
        tty.setraw(port)
        name = os.ttyname(port)
        with subprocess.Popen(
            command_for(name), stdout=subprocess.PIPE, start_new_session=True
        ) as process:
            try:
                reader = Reader(process, master, self.lines)
                while not reader.has_open(name):
                    assert process.poll() is None, "it ended before it opened the port"
                    time.sleep(0.1)
                time.sleep(0.5)
                os.write(master, b"\n")  # or the first line may be taken for a torn one
                yield reader
            finally:
                os.killpg(process.pid, signal.SIGTERM)
                process.communicate()
                os.close(master)
                os.close(port)


class Reader:
    """A program that reads the port and prints an event line for what it finds."""

    def __init__(self, process, master, lines):
        self._process, self._master = psutil.Process(process.pid), master
        self._out, self._tail = process.stdout.fileno(), b""
        self._lines, self._sent = itertools.cycle(lines), []

    def has_open(self, path):
        handles = (fd for each in self._family() for fd in Path(f"/proc/{each.pid}/fd").iterdir())
        return any(os.path.realpath(handle) == path for handle in handles)

    def play(self, seconds):
        """Sends each sample on time. Gives the delay of each event after its sample, in ms."""
        start, delays = time.perf_counter(), []
        for number in range(round(seconds * RATE)):
            while (wait := start + number / RATE - time.perf_counter()) > 0:
                events = self.events(wait)
                now = time.perf_counter()
                delays += [now - self._sent[round(event["t"] * RATE)] for event in events]
            self.send_sample()
        return 1000 * np.array(delays)

    def send_sample(self):
        self._sent.append(time.perf_counter())
        os.write(self._master, next(self._lines))

    def flood(self, seconds):
        """Sends this much signal as fast as it is taken."""
        for _ in range(seconds * 10):
            os.write(self._master, b"".join(itertools.islice(self._lines, RATE // 10)))
            self.events(0)

    def events(self, wait):
        if not select.select([self._out], [], [], wait)[0]:
            return []
        *lines, self._tail = (self._tail + os.read(self._out, 1 << 16)).split(b"\n")
        return [json.loads(line) for line in lines if line.startswith(b"{")]

    def measure(self, seconds):
        before, start = self._cpu(), time.perf_counter()
        delays = self.play(seconds)
        return {
            "CPU %": 100 * (self._cpu() - before) / (time.perf_counter() - start),
            "delay ms": np.median(delays),
            "delay ms, 99%": np.percentile(delays, 99),
        }

    def memory(self):
        """The first process whole, and what each of its children does not share with it."""
        children = self._family()[1:]
        private = sum(child.memory_full_info().uss for child in children)
        return (self._process.memory_info().rss + private) / 1e6

    def _cpu(self):
        return sum(sum(each.cpu_times()[:2]) for each in self._family())

    def _family(self):
        return [self._process, *self._process.children(recursive=True)]

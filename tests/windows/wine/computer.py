"""A player's Windows computer: myopad as installed, a sensor on COM3, and a game."""

import contextlib
import json
import re
import subprocess
import time
from pathlib import Path

import psutil

from tests.outputs.wrist_player import MARGIN, RATE, WristPlayer, prepare_wrist
from tests.support.emulators import wait_until
from tests.windows.pads import pad_state

PROGRAMS = Path(__file__).parent / "programs"
PATIENCE = 180


def slowly(condition):
    """For conditions that cost a Windows process, or wait on one."""
    return wait_until(lambda: time.sleep(0.2) or condition(), PATIENCE)


class Computer:
    def __init__(self, wine, setup):
        self.wine, self.setup = wine, setup
        self.folder = wine.user / "AppData/Local/Programs/myopad"
        self.data = wine.user / "AppData/Local/myopad"
        self.reports = wine.c / "vigem/reports"
        self._asker = None

    def start(self, *command, **how):
        """With an ordinary user's rights."""
        return self.wine.start(self.wine.unelevated, *command, **how)

    def myopad(self, *arguments, **how):
        return self.wine.run(self.wine.unelevated, self.folder / "myopad.exe", *arguments, **how)

    def install(self, *flags):
        assert self.start(self.setup, "/S", *flags).wait() == 0

    def status(self):
        def answer():
            if not self._asker or self._asker.poll() is not None:
                pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "bufsize": 0}
                self._asker = self.start(self.wine.python, PROGRAMS / "status.py", **pipes)
            self._asker.stdin.write(b"\n")
            return json.loads(self._asker.stdout.readline())

        return slowly(answer)

    def problems(self):
        return " ".join(self.status()["problems"])

    def registry(self, key):
        said = self.wine.run("reg", "query", f"HKCU\\{key}", status=None)
        return dict(re.findall(r"^ +(.+?) +REG_\w+ +(.*?)\s*$", said, re.MULTILINE))

    def running(self):
        """The command line of each process that runs from myopad's folder."""
        found = []
        for process in psutil.process_iter():
            with contextlib.suppress(psutil.Error):
                line = " ".join(process.cmdline())
                ours = r"Programs\myopad" in line
                if ours and process.environ().get("WINEPREFIX") == str(self.wine.prefix):
                    found.append(line)
        return found

    def stored(self):
        files = [path for path in self.data.rglob("*") if path.suffix in (".toml", ".json")]
        return {path.relative_to(self.data).as_posix(): path.read_bytes() for path in files}

    def pad(self):
        return pad_state(self.reports)


class Game:
    def __init__(self, wine, start):
        self._log = wine.c / f"game-{time.monotonic_ns()}.txt"
        self._log.touch()
        self._wine, process = wine, None

        def focused():
            """On a loaded host it may never report the focus, for no known cause."""
            nonlocal process
            if process is None or process.poll() is not None:
                process = start(wine.python, PROGRAMS / "game.py", self._log)
            return next((value for control, value in self.seen() if control == "focus"), None)

        self.pid = slowly(focused)

    def seen(self):
        lines = self._log.read_text().split("\n")[:-1]
        return [(control, int(value)) for control, value in map(str.split, lines)]

    def held(self):
        others = ("focus", "mouse.x", "mouse.y")
        return {c for c, value in dict(self.seen()).items() if value and c not in others}

    @contextlib.contextmanager
    def losing(self, controls):
        """Waits for their release, though a new daemon may soon press them again."""
        before = len(self.seen())
        yield
        slowly(lambda: {(control, 0) for control in controls} <= set(self.seen()[before:]))

    def close(self):
        self._wine.run("taskkill", "/F", "/PID", self.pid, status=None)


class Forearm(WristPlayer):
    """Real EMG of a fist, from a person in the myo-wrist recordings."""

    def __init__(self, folder):
        prepare_wrist(folder)
        super().__init__(folder / "port", folder)
        self._cue = "rest"

    def follow(self, cue):
        if cue != self._cue:
            self._cue, samples = cue, self.moves["fist"]
            with self._lock:
                if cue == "rest":
                    self.play(samples[-MARGIN : -MARGIN + RATE // 2])
                    self.loop(self.moves["rest"])
                else:
                    self.play(samples[MARGIN : MARGIN + RATE])
                    self.loop(samples[MARGIN + RATE : MARGIN + 3 * RATE])

    def squeeze_until(self, computer, seen):
        """One fresh effort, once the daemon is listening."""
        self.follow("rest")
        slowly(lambda: computer.status()["sensors"].get("main", {}).get("state") == "streaming")
        self.play(self.moves["rest"][: 2 * RATE])
        self.follow("squeeze")
        slowly(seen)

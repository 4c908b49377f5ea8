"""A person from the myo-wrist recordings, who plays a running daemon through a serial port."""

import contextlib
import subprocess
import time

import numpy as np

from myopad.errors import UserError
from myopad.service.control import messages as m
from tests.support.emulators import TextSensor, wait_until
from tests.support.shared import MYOPAD, shared

SITTING = "recordings/myo-wrist/12345-1"
RATE = 200
FILES = {"rest": 0, "left": 1, "right": 2, "up": 3, "down": 4, "fist": 7}
MARGIN = 2 * RATE
PATIENCE = 400  # seconds, for a guest that shares its cores with other tests


def prepare_wrist(folder):
    """Calibrate on two contractions of each gesture, and keep the third to play with."""
    rows = {cue: _read(number) for cue, number in FILES.items()}
    rest = rows.pop("rest")
    trials = {cue: _trials(each) for cue, each in rows.items()}
    lessons = [("rest", rest[: 15 * RATE])]
    lessons += [(cue, trial) for cue, each in trials.items() for trial in each[:2]]
    with (folder / "lessons.csv").open("w") as file:
        print(*(f"emg{n}" for n in range(1, 9)), "cue", sep=",", file=file)
        for cue, lesson in lessons:
            for *samples, cued in lesson:
                print(*samples, cue if cued else "rest", sep=",", file=file)
    _calibrate(folder, "wrist")
    unseen = {cue: each[2][:, :8] for cue, each in trials.items()}
    np.savez(folder / "wrist.npz", rest=rest[8 * RATE : 12 * RATE, :8], **unseen)


def prepare_one_muscle(folder):
    """The same for a switch, on the one electrode that a fist moves most."""
    rest, trials = _read(FILES["rest"]), _trials(_read(FILES["fist"]))
    best = int(trials[0][:, :8].std(axis=0).argmax())
    lessons = np.vstack([rest[: 15 * RATE], *trials[:2]])
    lines = [f"{row[best]},{'squeeze' if row[8] else 'rest'}\n" for row in lessons]
    (folder / "lessons.csv").write_text("".join(["emg1,cue\n", *lines]))
    _calibrate(folder, "one-switch")
    np.savez(
        folder / "wrist.npz", rest=rest[8 * RATE : 12 * RATE, [best]], fist=trials[2][:, [best]]
    )


def _calibrate(folder, profile):
    command = [*MYOPAD, "calibrate", "--profile", profile, "--rate", str(RATE)]
    command += ["--source", folder / "lessons.csv", "--out", folder / "wrist.json"]
    subprocess.run(command, check=True)


def _read(number):
    return np.loadtxt(next(shared(SITTING).glob(f"{number}.txt*")), delimiter=",", dtype=int)


def _trials(rows):
    edges = np.flatnonzero(np.diff(rows[:, 8] > 0)) + 1
    return [
        rows[on - MARGIN : off + MARGIN] for on, off in zip(edges[::2], edges[1::2], strict=False)
    ]


class WristPlayer(TextSensor):
    """Each move returns once the daemon has decoded it, however slow the machine."""

    def __init__(self, port, folder, speed=1):
        self.moves = dict(np.load(folder / "wrist.npz"))
        super().__init__(port, self.moves["rest"], rate=RATE, speed=speed)
        self.options = ["--source", self.source, "--rate", str(RATE)]
        self.options += ["--calibration", str(folder / "wrist.json")]
        self.daemon = None  # a client, once the daemon runs

    def hold(self, cue):
        """From rest into the gesture, which then goes on until `relax`."""
        trial, settled = self.moves[cue], MARGIN + RATE
        self._perform(trial[MARGIN - RATE // 2 : settled], then=trial[settled : settled + RATE])

    def relax(self):
        rest = self.moves["rest"]
        self._perform(rest[-RATE // 2 :], then=rest[:RATE])

    def _perform(self, samples, then):
        # The mark lies in the loop, so it comes round again if a stall has cost some lines.
        ending, decoded = then[RATE // 4 :][:5].astype("<f8").tobytes(), bytearray()
        cursor = self.daemon.ask(m.Look()).cursor

        def has_arrived():
            nonlocal cursor
            time.sleep(0.2)  # asking without pause would starve an emulated machine
            view = self.daemon.ask(m.Look(cursor))
            cursor = view.cursor
            decoded.extend(b"".join(chunk.data for chunk in view.chunks))
            return ending in decoded

        with self._lock:
            self.play(samples)
            self.loop(then)
        wait_until(self.played, timeout=PATIENCE)
        wait_until(has_arrived, timeout=PATIENCE)

    @contextlib.contextmanager
    def running(self, options, connect, myopad=MYOPAD, **how):
        """`myopad run` on this sensor. `connect` makes a client, or raises until it can."""

        def streaming():
            time.sleep(0.2)
            assert process.poll() is None, "the daemon ended"
            with contextlib.suppress(OSError, UserError):
                self.daemon = self.daemon or connect()
                return self.daemon.ask(m.Look(0)).chunks

        with subprocess.Popen([*myopad, "run", *self.options, *options], **how) as process:
            try:
                wait_until(streaming, timeout=PATIENCE)
                yield process
            finally:
                process.kill()
                if self.daemon:
                    self.daemon.close()
                self.daemon = None

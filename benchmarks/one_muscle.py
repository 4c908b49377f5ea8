"""A simulated player with one muscle, who watches the overlay and sends real EMG down a port.

Each effort is the middle of a real contraction, faded into the same recording's rest.
"""

import itertools
import random
import time

import numpy as np

import myopad
from benchmarks.data import RECORDINGS, labels
from myopad.calibration.store import CalibrationFile
from myopad.sensors.base import Source
from myopad.service.control import messages as m
from myopad.storage.settings import Settings, save_settings
from tests.support.emulators import TextSensor

RECORDING = RECORDINGS / "plux-fatigue/emg_bursts.csv"
RATE, CALIBRATES_ON, FADE = 1000, 4, 0.05
REACTION, HOLD, TAP, GAP, UNEVEN = 0.3, 2.0, 0.25, 0.35, 0.05
STILL, WARY_STILL = 1.05, 3.2
WAY_OUT = ("Undo", "Back")


def cut_recording():
    """Its first contractions as they are, then endless effort and endless rest from the others."""
    samples = np.loadtxt(RECORDING, skiprows=1)
    samples -= np.median(samples)
    spans = [(row["onset_s"], row["offset_s"]) for row in labels(RECORDING)][CALIBRATES_ON:]

    def cut(start, stop, margin):
        return samples[round((start + margin) * RATE) : round((stop - margin) * RATE)]

    efforts = [cut(*span, 0.25) for span in spans]
    rests = [cut(a[1], b[0], 0.5) for a, b in itertools.pairwise(spans)]
    rests = sorted(rests, key=np.ptp)[:2]  # the quietest, or one twitch would come round and round
    early = cut(0, spans[0][0] - 1, 0)
    return early, itertools.cycle(np.concatenate(efforts)), itertools.cycle(np.concatenate(rests))


class Muscle(TextSensor):
    def __init__(self, port, speed):
        early, self._effort, self._rest = cut_recording()
        self.gain, self.spans = 1.0, []
        super().__init__(port, rate=RATE, speed=speed)
        self._idle = self._rows()
        CalibrationFile.of(Settings().player).add(
            myopad.calibrate("one-switch", early, RATE).inputs
        )
        save_settings(Settings(sensors={"main": Source(self.source, RATE)}))

    @property
    def now(self):
        return self.count / RATE

    def _rows(self):
        while True:
            now = self.now
            share = min(1, max([0, *(min(now - a, b + FADE - now) / FADE for a, b in self.spans)]))
            effort = share * next(self._effort) if share else 0
            yield [round(self.gain * (next(self._rest) + effort))]


class Player:
    """Knows only what the overlay shows. A share of the efforts is missed, or comes late."""

    def __init__(self, muscle, ask, slips=0.0, seed=0, idle=lambda: time.sleep(0.008)):
        self.muscle, self.efforts, self.slips = muscle, 0, slips
        self.retries = 0  # a benchmark counts them as cost, and a test allows none
        self.still = STILL  # before the gesture; after long holds it must be WARY_STILL
        self._ask, self._idle, self._dice = ask, idle, random.Random(seed)

    def look(self):
        return self._ask(m.GetGlance())

    def watch(self, seconds, wanted=lambda _: False):
        """The first glance that shows what is wanted, if one comes in time."""
        end = self.muscle.now + seconds
        while self.muscle.now < end:
            if wanted(seen := self.look()):
                return seen
            self._idle()
        return None

    def effort(self, after, seconds):
        self._perform((after, seconds))

    def open_menu(self):
        """With `retries`, again after a longer rest, as the guide says."""
        for still in [self.still, *[WARY_STILL] * self.retries]:
            self._perform((still, HOLD), (GAP, TAP), (GAP, HOLD / 2))
            if self.watch(
                2 if self.retries else 10, lambda seen: seen.menu and not seen.menu.asleep
            ):
                return
        raise TimeoutError("the menu did not open")

    def _perform(self, *efforts):
        """Each is a wait and a length. They are planned together, so a busy machine bends none."""
        spans, t, dice = [], self.muscle.now, self._dice
        for after, seconds in efforts:
            slip = dice.choices((None, "missed", "late"), (2 - 2 * self.slips, *[self.slips] * 2))
            begins = t + after + dice.uniform(-UNEVEN, UNEVEN) * bool(after)
            begins += dice.uniform(0.5, 1) * ("late" in slip)
            t = begins + seconds + dice.uniform(-UNEVEN, UNEVEN)
            spans += [(begins, t)] * ("missed" not in slip)
        self.efforts += len(efforts)
        self.muscle.spans = spans
        self.watch(t - self.muscle.now)

    def follow_cues(self):
        muscle = self.muscle
        while cue := self.look().cue:
            if cue.step.cue != "rest":
                muscle.spans = [(muscle.now + REACTION, muscle.now + REACTION + cue.step_left)]
            self.watch(cue.step_left + 0.1)
        self.watch(STILL, lambda seen: seen.menu)  # for what it asks next

    def choose(self, path, done):
        """Picks its way along the path, backing out of any wrong page, until `done` is seen."""
        for _ in range(100):
            if done(seen := self.look()):
                return
            if seen.cue:
                self.follow_cues()
            elif seen.calls_window:
                self.watch(60, lambda now: not now.calls_window)
            elif seen.in_window and seen.state != "held_back" and not seen.menu:
                self.effort(STILL, HOLD + REACTION)
                self.watch(REACTION)
            elif not seen.menu or seen.menu.asleep:
                self.open_menu()
            else:
                labels = (*reversed(path(seen) if callable(path) else path), *WAY_OUT)
                self._pick(next(each for each in labels if each in seen.menu.items), seen, done)
        raise TimeoutError(f"never got through {path}")

    def _pick(self, label, seen, done):
        def left(now):
            return done(now) or not now.menu or now.menu.items != seen.menu.items

        now = self.watch(60, lambda now: left(now) or now.menu.asleep or _lit(now) == label)
        if now and not left(now) and not now.menu.asleep:
            self.effort(REACTION, TAP)
            self.watch(0.6, left)
            if label in ("Lighter", "Firmer", "Undo", "Start") or not _lit(self.look()):
                self.watch(0.2, done)


def _lit(seen):
    return seen.menu and seen.menu.items[seen.menu.at]

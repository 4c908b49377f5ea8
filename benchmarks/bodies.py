"""Players made of real rest and real effort, who can be asked for any script at any strength."""

from fractions import Fraction
from functools import cache

import numpy as np
from scipy import signal

import myopad
from benchmarks.data import RECORDINGS, labels, tool
from benchmarks.player import Player, layout_of
from myopad.recordings.reader import open_recording
from myopad.samples import Block

LABELLED = {
    "biceps": ("plux-fatigue/emg_bursts.csv", 1000),
    "tired biceps": ("plux-fatigue/emg_fatigue.csv", 1000),
    "biosppy": ("biosppy-emg/emg_1.txt", 1000),
    "chords": ("chords-emg/emg_sample.csv", 500),
    "shin": ("emggo/sample_data.csv", 250),
}
FOREARMS = [f"forearm {n}" for n in range(12)]  # the people of myo-combined, making a fist
CUED = [(0, 10), *[(1, 2.5), (0, 2.5)] * 3]
REACTION = 0.25
EDGE = 0.04  # seconds that an effort takes to rise or fall


def rms(samples):
    return float(np.sqrt(np.mean(np.square(samples))))


def without_drift(samples, rate):
    return signal.sosfiltfilt(signal.butter(2, 10, "highpass", fs=rate, output="sos"), samples)


@cache
def pieces(name):
    """Stretches of rest, the middles of efforts, and their rate."""
    if name in FOREARMS:
        path = sorted((RECORDINGS / "myo-combined").glob("*.npy"))[FOREARMS.index(name)]
        rests, fists = np.load(path).astype(float)[[0, 5]]
        best = (fists[:, 400:650].std(axis=(0, 1)) / rests.std(axis=(0, 1))).argmax()
        rests, fists = rests[:, :, best], fists[:, 400:650, best]
        return list(rests - rests.mean()), list(fists - fists.mean()), 200
    file, rate = LABELLED[name]
    blocks = open_recording(RECORDINGS / file, rate, ["1"]).blocks()
    samples = without_drift(np.concatenate([block.samples[:, 0] for block in blocks]), rate)
    rows = labels(RECORDINGS / file)
    spans = [(row["onset_s"], row["offset_s"]) for row in rows if row.get("kind") != "artefact"]
    ends = [0.0, *(stop for _, stop in spans)]
    rests = [(end + 0.4, start - 0.4) for end, (start, _) in zip(ends, spans, strict=False)]
    rests.append((ends[-1] + 0.4, len(samples) / rate if len(rows) == len(spans) else 0))
    middles = [(0.75 * a + 0.25 * b, 0.25 * a + 0.75 * b) for a, b in spans]

    def cut(spans):
        return [samples[round(a * rate) : round(b * rate)] for a, b in spans if b - a > 0.2]

    return cut(rests), cut(middles), rate


class Body:
    """Its effort has an RMS of 1. With a `ratio`, white noise makes effort that many times rest."""

    def __init__(self, name, rate=None, ratio=None, seed=0):
        rests, efforts, own = pieces(name)
        self.rate = rate or own
        self.dice = np.random.default_rng(seed)
        size = np.median([rms(each) for each in efforts])
        up, down = Fraction(self.rate, own).as_integer_ratio()
        rest, effort = (
            signal.resample_poly(np.concatenate(parts), up, down)
            for parts in (rests, [each / rms(each) * size for each in efforts])
        )
        self.rest, self.effort = rest / rms(effort), effort / rms(effort)
        floor = 0 if ratio is None else 1 / (ratio**2 - 1)
        self.noise = max(0, floor - rms(self.rest) ** 2) ** 0.5
        self.layout = layout_of(1, self.rate)

    def drive(self, script):
        """How hard the muscle works at each sample, from (effort, seconds) pairs."""
        steps = np.concatenate([np.full(round(s * self.rate), float(e)) for e, s in script])
        edge = max(1, round(EDGE * self.rate))
        return np.convolve(steps, np.ones(edge) / edge)[: len(steps)]

    def looped(self, samples, count):
        return np.resize(np.roll(samples, self.dice.integers(len(samples))), count)

    def work(self, drive, rest=1.0):
        count = len(drive)
        floor = self.looped(self.rest, count) + self.noise * self.dice.standard_normal(count)
        return rest * floor + drive * self.looped(self.effort, count)

    def sensed(self, raw):
        return raw

    def play(self, script):
        return self.sensed(self.work(self.drive(script)))

    def cued(self, samples, script=CUED, words=("rest", "squeeze")):
        """The cues lead the muscle by a reaction time."""
        rate = self.layout.rate
        cues = [words[bool(e)] for e, seconds in script for _ in range(round(seconds * rate))]
        cues = cues[round(REACTION * rate) :] + ["rest"] * len(samples)
        return Block(samples.reshape(len(samples), -1), cues=cues[: len(samples)])

    def player(self, profile="one-switch"):
        return Player(profile, self.layout, self.cued(self.play(CUED)))

    def shown_gently_too(self, gentle=0.35):
        """A block of hard tries, and one of gentle ones."""
        hard, soft = (self.play([(size * e, s) for e, s in CUED]) for size in (1, gentle))
        return self.cued(hard), self.cued(soft, words=("rest", "squeeze_light"))


class EnvelopeBody(Body):
    """Rectified, smoothed at 3.6 Hz and read in whole counts: near 45 at rest, 350 at work."""

    def __init__(self, name, read=50, ratio=None, seed=0, rate=1000):
        super().__init__(name, rate, ratio, seed)
        self.layout = layout_of(1, read)

    def sensed(self, raw):
        smooth = signal.lfilter(*signal.butter(1, 3.6, fs=self.rate), abs(raw))
        read = smooth[:: round(self.rate / self.layout.rate)]
        return (25 + 420 * read + self.dice.standard_normal(len(read))).round()


class ArmbandBody:
    """A person of myo-wrist, whose movements are shown as their own and then made at any length."""

    NAMES = {1: "curl", 2: "lift", 7: "grip", 3: "wave", 4: "tilt"}  # noqa: RUF012
    rate = 200

    def __init__(self, folder, count):
        self._scorer = tool("score_wrist")
        sitting = self._scorer.load(folder)
        gestures = list(self.NAMES)[:count]
        self._tries = {self.NAMES[g]: self._scorer.trials(sitting[g]) for g in gestures}
        self._rest, self._made = sitting[0][:, :8], 0

    def calibration(self):
        parts, cues = [self._rest[: 15 * self.rate]], ["rest"] * (15 * self.rate)
        for name, tries in self._tries.items():
            parts += [each[:, :8] for each in tries[:2]]
            cues += [name if cue else "rest" for each in tries[:2] for cue in each[:, 8]]
        return myopad.calibrate(None, np.vstack(parts), self.rate, cues)

    def play(self, name, lengths):
        """Seconds of rest and effort in turn. An effort is a real onset joined to its real end."""
        parts = [self._rest[-round(lengths[0] * self.rate) :]]
        for held, rested in zip(lengths[1::2], lengths[2::2], strict=True):
            later, self._made = self._tries[name][2:], self._made + 1
            rows = later[self._made % len(later)]
            onset, cue_off = self._scorer.onset_of(rows), np.flatnonzero(rows[:, 8])[-1]
            offset = self._scorer.change_point(rows, cue_off - 300, cue_off + 300)
            ending, pause = self.rate // 10, round(rested * self.rate)
            after = np.vstack([rows[offset - ending : offset + self.rate, :8], self._rest[-pause:]])
            parts += [rows[onset : onset + round(held * self.rate) - ending, :8]]
            parts += [after[: ending + pause]]
        return np.vstack(parts)


def spans_of(script, least=0.0):
    ends = np.cumsum([seconds for _, seconds in script])
    return [(end - s, end) for (e, s), end in zip(script, ends, strict=True) if e > least]


def score(presses, spans, late=0.3):
    """Efforts that gave one press which ended with them, and presses besides."""
    given = [[p for p in presses if a - 0.05 <= p[0] < b + late] for a, b in spans]
    once = sum(
        len(each) == 1 and each[0][1] < b + 1 for each, (_, b) in zip(given, spans, strict=True)
    )
    return once, len(presses) - sum(map(bool, given))

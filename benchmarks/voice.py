"""Mouth sounds on real recordings, and pitch on made-up vowels."""

from functools import cache

import numpy as np
from scipy import signal
from scipy.io import wavfile

from benchmarks.data import RECORDINGS, labels, print_table
from benchmarks.player import Player, layout_of, profile_of
from myopad.decoders.voice.pitch import WINDOW_S, pitch_of
from myopad.samples import Block

RATE = 16_000
MOUTH = RECORDINGS / "mouth-sounds"
SOUNDS = {
    "click": ["pop", "reverse-pop", "clop", "tsk", "trot", "smooch", "mouth-smack"],
    "hiss": ["hiss", "shh", "fff", "thh", "tss"],
}


def room(seconds):
    return 1e-4 * np.random.default_rng(0).standard_normal(round(seconds * RATE))


def read(path):
    rate, samples = wavfile.read(path)
    return signal.resample_poly(samples / 32768, RATE, rate)


@cache
def other_sounds():
    """Each word and each key click in a slot of 1.5 s."""
    paths = [*sorted(RECORDINGS.glob("speech/*.wav")), *sorted(RECORDINGS.glob("key-clicks/wav/*"))]
    slots = np.tile(room(1.5), (len(paths), 1))
    for slot, samples in zip(slots, map(read, paths), strict=True):
        slot[RATE // 5 :][: len(samples)] += samples
    return slots


def score_file(sound, name):
    """Calibrates on the first two clear sounds: the others found, their number, and false ones."""
    path = MOUTH / f"wav/{name}.wav"
    rows, samples = labels(path, MOUTH), np.r_[read(path), np.zeros(RATE // 2)]
    clear = [row for row in rows if row["confidence"] == "clear"]
    cut = (clear[1]["offset_s"] + rows[rows.index(clear[1]) + 1]["onset_s"]) / 2
    samples += room(len(samples) / RATE)
    profile = profile_of('inputs.mouth.decoder = "sounds"', (f"mouth.{sound}", "key.space"))
    player = Player(
        profile, layout_of(1, RATE), Block(np.r_[room(1), samples[: round(cut * RATE)]][:, None])
    )
    starts = [start for start, _ in player.presses(samples)]
    found = sum(
        any(row["onset_s"] < start < row["offset_s"] + 0.3 for start in starts) for row in clear[2:]
    )
    fooled = {int(start / 1.5) for start, _ in player.presses(other_sounds().ravel())}
    return found, len(clear) - 2, len(fooled)


def score(sound):
    found, wanted, fooled = np.sum([score_file(sound, name) for name in SOUNDS[sound]], axis=0)
    tried = len(other_sounds()) * len(SOUNDS[sound])
    return {
        "sounds": wanted,
        "found %": 100 * found / wanted,
        "other sounds": tried,
        "false %": 100 * fooled / tried,
    }


def vowel(hertz, seconds, rate=RATE, formant=700):
    """Harmonics shaped by one resonance, with vibrato, in noise 20 dB below."""
    t = np.arange(round(seconds * rate)) / rate
    phase = 2 * np.pi * hertz * (t + 0.0002 * np.sin(2 * np.pi * 5 * t))
    harmonics = np.arange(1, int(min(4000, rate / 2.1) / hertz) + 1)
    sizes = (1 + 4 / (1 + ((harmonics * hertz - formant) / 120) ** 2)) / harmonics
    voice = np.sin(np.outer(phase, harmonics)) @ sizes
    return 0.1 * (voice / voice.std() + 0.1 * np.random.default_rng(1).standard_normal(len(t)))


def pitch_errors():
    """In semitones, over 80 to 800 Hz, three vowels and three rates."""
    return [
        abs(12 * np.log2((pitch_of(vowel(hertz, WINDOW_S, rate, formant), rate) or 1) / hertz))
        for hertz in np.geomspace(80, 800, 41)
        for rate in (8000, 16_000, 48_000)
        for formant in (300, 500, 750)
    ]


def main(_):
    print_table("Mouth sounds", {sound: score(sound) for sound in SOUNDS})
    errors = pitch_errors()
    print_table("Pitch", {"semitones": {"median error": np.median(errors), "worst": max(errors)}})

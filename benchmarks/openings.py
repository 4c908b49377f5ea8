"""How often play opens the quick menu by mistake: in simulated play, and in real recordings."""

import itertools
import random
from collections import Counter

import numpy as np
from msgspec.structs import replace

import myopad
from benchmarks import switch, voice
from benchmarks.data import RECORDINGS, print_table, tool
from benchmarks.player import layout_of
from myopad.bindings.patterns.efforts import BEGINS_AT, efforts_of
from myopad.calibration.needs import Calibrations
from myopad.controllers.taken import Taken
from myopad.engine.core import Engine
from myopad.engine.owners import Owner
from myopad.menu.commands import Resume
from myopad.profiles.library import Library, load_profile
from myopad.recordings.reader import open_recording
from myopad.samples import Block

HOURS = 10
FRAME = 0.02


def tapping(dice):
    return dice.lognormvariate(-1.6, 0.4), dice.lognormvariate(-0.5, 0.8)


def holding(dice):
    return dice.lognormvariate(0.7, 0.7), dice.lognormvariate(0, 0.8)


def mashing(dice):
    return dice.uniform(0.08, 0.2), dice.uniform(0.08, 0.25)


def mixed(dice):
    """A platform game: mostly taps, with holds among them."""
    return dice.choices((tapping, holding, mashing), (6, 3, 1))[0](dice)


def formless(dice):
    return dice.lognormvariate(-1, 1), dice.lognormvariate(-0.4, 1)


STYLES = (tapping, holding, mashing, mixed, formless)


def play(profile, seconds, seed, styles=STYLES):
    """(time, intent, value) for bouts of up to two minutes, with rests between them.

    In each bout some of the inputs play, each in a style of its own. In a quarter of the bouts
    with several inputs, a third of the first one's efforts are joined by a second input.
    """
    dice, changes, start = random.Random(seed), [], 0.0
    movements = [each for each in efforts_of(profile.inputs, {}) if not each.faint]
    while start < seconds:
        end = start + dice.uniform(10, 120)
        names = dice.sample(list(profile.inputs), dice.randint(1, len(profile.inputs)))
        partner = names.pop() if len(names) > 1 and dice.random() < 0.25 else None
        last = end
        for name in names:
            style, t = dice.choice(styles), start + dice.random()
            while t < end:
                length, gap = style(dice)
                joined = partner and name == names[0] and dice.random() < 1 / 3
                for each in (name, partner) if joined else (name,):
                    movement = dice.choice([m for m in movements if m.input == each])
                    begin = t + dice.uniform(0, 0.05)
                    changes += [
                        (begin, movement.intent, movement.sign),
                        (
                            max(begin + FRAME, t + length + dice.uniform(0, 0.05)),
                            movement.intent,
                            0,
                        ),
                    ]
                t += length + gap + 0.05
                last = max(last, t)
        start = last + dice.expovariate(1 / 4)
    return sorted(changes)


def count(profile, changes):
    """Gestures, and efforts that reached the bindings late, when intents change like this."""
    engine = Engine(replace(profile, bind=()), Calibrations(), [], load_profile)
    counts = Counter(dict.fromkeys(("efforts", "false openings", "false pauses", "delayed"), 0))
    for (t, intent, value), (until, *_) in itertools.pairwise([*changes, (changes[-1][0] + 10,)]):
        began = abs(value) >= BEGINS_AT > abs(engine.intents[intent])
        engine.take(Taken(t, intent, value))
        counts["efforts"] += began
        counts["delayed"] += began and engine.listener.withheld.held.get(intent) == 0
        while engine.paused or (t := max(t + FRAME, engine.due)) < until:
            if engine.paused:
                counts["false openings" if engine.owner is Owner.MENU else "false pauses"] += 1
                engine.obey(Resume())
            engine.tick(t)
    return counts


def simulated(name, seed, hours=HOURS, styles=STYLES):
    profile = load_profile(name)
    return count(profile, play(profile, 3600 * hours, f"{name} {seed}", styles))


def recorded(profile, calibration, samples, rate):
    """Plays a recording through the engine, which is resumed after each gesture that it hears."""
    engine = Engine(load_profile(profile), Calibrations((calibration,)), ["main"], load_profile)
    samples = np.reshape(samples, (len(samples), -1)).astype(float)
    layout, down = layout_of(samples.shape[1], rate), set()
    counts = Counter({"minutes": len(samples) / rate / 60, "false openings": 0, "false pauses": 0})
    for rows in np.array_split(samples, round(len(samples) / rate / FRAME)):
        engine.feed("main", layout, Block(rows))
        before, down = (
            down,
            {(e.intent, e.sign) for e in engine.listener.efforts if e.down and not e.faint},
        )
        counts["efforts"] += len(down - before)
        counts["delayed"] += len(down - before) * bool(engine.listener.withheld.held)
        if engine.paused:
            counts["false openings" if engine.owner is Owner.MENU else "false pauses"] += 1
            engine.obey(Resume())
    return counts


def on_itself(profile, samples, rate):
    return recorded(profile, myopad.calibrate(profile, samples, rate), samples, rate)


def one_muscle_recordings():
    for case in switch.CASES:
        yield on_itself("one-switch", switch.trial(case).samples, switch.trial(case).rate)
    jaw = open_recording(RECORDINGS / "openbci-jaw/OpenBCI_GUI-v6-blinks-jawClench-alpha.txt")
    yield on_itself("one-switch", np.vstack([block.samples for block in jaw.blocks()])[:, 2], 250)


def armband_recordings(wrist_data):
    scorer, combined = tool("score_wrist"), tool("score_combined")
    for folder in itertools.chain(*scorer.people(wrist_data)):
        sitting = scorer.load(folder)
        rows = scorer.calibration(sitting)
        cues = [scorer.CUES[int(label)] for label in rows[:, 8]]
        calibration = myopad.calibrate("wrist", rows[:, :8], 200, cues)
        yield recorded("wrist", calibration, np.vstack(list(sitting.values()))[:, :8], 200)
    for person in map(np.load, sorted(RECORDINGS.glob("myo-combined/*.npy"))):
        rows, cues = combined.calibration(person)
        yield recorded(
            "wrist", myopad.calibrate("wrist", rows, 200, cues), person.reshape(-1, 8), 200
        )


def sound_recordings():
    mouth = [voice.read(path) for path in sorted(voice.MOUTH.glob("wav/*.wav"))]
    samples = np.concatenate([voice.room(2), *mouth, voice.other_sounds().ravel()])
    yield on_itself("voice-runner", samples + voice.room(len(samples) / voice.RATE), voice.RATE)


def main(args):
    real = {
        "One muscle": one_muscle_recordings(),
        "Armbands": armband_recordings(args.wrist_data),
        "Sounds": sound_recordings(),
    }
    totals = {name: Counter() for name in real}
    for name, counts in real.items():
        for each in counts:
            totals[name].update(each)
    print_table("Real recordings", totals)
    print_table("Ten hours of play", {name: simulated(name, 1000) for name in Library().names()})
    print_table(
        "Ten hours of one style, one-switch",
        {each.__name__: simulated("one-switch", 1000, styles=[each]) for each in STYLES},
    )

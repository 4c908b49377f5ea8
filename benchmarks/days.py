"""Later days: following the band, noticing a poor fit, refreshing, and what refreshes teach.

Each person is played by weights that were trained without them.
"""

from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass
from functools import cache

import numpy as np
from msgspec.structs import replace

import myopad
from benchmarks.armbands import scripted
from benchmarks.data import RECORDINGS, print_table, tool
from benchmarks.player import layout_of
from benchmarks.wrist import COMBINED, RATE, as_stranger, calibrated
from myopad.calibration.fitting import Take, refresh_inputs
from myopad.calibration.own.companions import repertoire_of
from myopad.conditioning.trace import trace_of
from myopad.samples import Block

LAYOUT = layout_of(8, RATE)
GESTURES = (1, 2, 3, 4, 7)
TURNS = (0.5, -0.75, 1, -0.5, 1.5, 0.75, -1, -1.25)  # electrodes
REST, TRY, SETTLING = 120, 300, 100  # samples
WELL, BADLY = 85, 70  # held right, in %
OWN_SETS = ((1,), (2, 7), (1, 3, 7))
REFRESHES = 4

load = cache(lambda folder: tool("score_wrist").load(folder))


def turned(rows, turn=0.0, gains=0.0, seed=0):
    """A simulated band. Between two places, an electrode hears some of the fibres under each."""
    whole, part = int(turn // 1), turn % 1
    near, far = np.roll(rows[:, :8], whole, 1), np.roll(rows[:, :8], (5, whole + 1), (0, 1))
    sizes = np.exp(gains * np.random.default_rng(seed).normal(size=8))
    return np.c_[(((1 - part) ** 0.5 * near + part**0.5 * far) * sizes).round(), rows[:, 8]]


def upside_down(rows):
    return np.c_[rows[:, 7::-1], rows[:, 8]]


def openings(tries, seed=0):
    """In the shape of `score_days.py`: the start of each try, after a rest, in a random order."""
    parts = []
    for index in np.random.default_rng(seed).permutation(len(tries)):
        each = tries[index]
        held = each[tool("score_wrist").onset_of(each) :][:TRY, :8]
        parts += [np.c_[each[40:][:REST, :8], [0] * REST], np.c_[held, [each[:, 8].max()] * TRY]]
    return np.vstack(parts)


def later_tries(sitting, seed=0):
    trials = tool("score_wrist").trials
    return openings([each for g in GESTURES for each in trials(sitting[g])[2:5]], seed)


@dataclass
class Played:
    rows: np.ndarray
    values: np.ndarray  # at each sample
    offered: np.ndarray  # at each sample, whether a refresh was wanted

    def during(self, gesture):
        cues = self.rows[:, 8]
        return self.values[(cues == gesture) & (cues == np.roll(cues, SETTLING))]

    @property
    def held(self):
        correct = tool("score_wrist").correct
        return 100 * np.mean([correct(self.during(g), g).mean() for g in GESTURES])

    def pressed(self, calibration):
        """Held right, for own movements that are named as the scorer's cues."""
        gestures = {cue: number for number, cue in tool("score_wrist").CUES.items()}
        shown = [gestures[name] for name in calibration.inputs]
        return 100 * np.mean([(self.during(g)[:, n] > 0).mean() for n, g in enumerate(shown)])


def play(calibration, rows, decoder=None):
    fit = next(iter(calibration.fits.values()))
    decoder = decoder or decoder_of(calibration)
    trace = trace_of(LAYOUT, [Block(rows[:, :8].copy())], fit.traits)
    seen = [[*decoder.step(trace.frame(n)), decoder.wants_refresh] for n in range(len(trace.t))]
    seen = np.repeat(seen, 2, axis=0)
    return Played(rows[: len(seen)], seen[:, :-1], seen[:, -1] > 0)


def decoder_of(calibration):
    if calibration.own:
        return repertoire_of(calibration.fits, RATE).decoder
    fit = calibration.inputs["wrist"]
    return fit.decoder(fit.scheme, RATE)


def cues_of(rows):
    return [tool("score_wrist").CUES[int(cue)] for cue in rows[:, 8]]


def refresh(calibration, rows):
    take = Take(LAYOUT, [Block(rows[:, :8].copy(), cues=cues_of(rows))])
    schemes = {name: fit.scheme for name, fit in calibration.fits.items()}
    return refresh_inputs(schemes, calibration.fits, {"main": take})


def kept(calibration, results):
    """As for a player who says no to any doubt."""
    return calibration if results.doubts else calibration.merged(results.fits)


def swapped(rows, one, other):
    cues = rows[:, 8]
    return np.c_[rows[:, :8], np.select([cues == one, cues == other], [other, one], cues)]


def only(rows, shown):
    """Cued rows without the other gestures, or the rest that follows each."""
    starts = np.flatnonzero(np.diff(rows[:, 8], prepend=0) > 0)
    first, *parts = np.split(rows, starts)
    return np.vstack([first, *(part for part in parts if part[0, 8] in shown)])


def own_movements(sitting, shown):
    trials = tool("score_wrist").trials
    rows = np.vstack([sitting[0][:1500], *(t for g in shown for t in trials(sitting[g])[:2])])
    return myopad.calibrate(None, rows[:, :8], RATE, cues_of(rows))


class Tally:
    def __init__(self):
        self.tables = defaultdict(lambda: defaultdict(lambda: defaultdict(list)))

    def add(self, table, row, figures):
        for name, value in figures.items():
            self.tables[table][row][name].append(value)

    def sitting(self, row, played):
        """Of the stick."""
        held, offered = played.held, played.offered
        self.add("Later days", row, {"held right %": held, "offered %": 100 * offered.any()})
        if not BADLY <= held < WELL:
            figures = {"offered %": 100 * offered.any(), "at the end %": 100 * offered[-1]}
            if offered.any():
                figures["after tries"] = offered.argmax() / (REST + TRY)
            self.add("A poor fit", "Plays badly" if held < BADLY else "Plays well", figures)

    def refreshing(self, row, results):
        figures = {"doubted %": bool(results.doubts), "refused %": bool(results.refusals)}
        self.add("Doubts", row, {name: 100 * each for name, each in figures.items()})

    def print(self):
        for title, table in self.tables.items():
            rows = {
                row: {"cases": len(next(iter(figures.values())))}
                | {name: round(np.mean(values), 1) for name, values in figures.items()}
                for row, figures in table.items()
            }
            print_table(title, rows)


def stick(tally, n, first, second, stranger):
    calibration = calibrated(tool("score_wrist").calibration(first))
    later, brief = later_tries(second, n), scripted(second, refresh=True)
    tally.sitting("Second sitting", play(calibration, later))
    tally.sitting("… turned", play(calibration, turned(later, TURNS[n % 8], 0.1, n)))

    def far(rows):
        return upside_down(turned(rows, n // 2)) if n % 4 < 2 else turned(rows, 2 + n % 3)

    results = refresh(calibration, far(brief))
    tally.refreshing("Same arm, band anywhere", results)
    tally.sitting("… anywhere, refreshed", play(kept(calibration, results), far(later)))
    tally.refreshing("Another person", refresh(calibration, scripted(stranger, refresh=True)))
    if n % 2:
        pair = np.random.default_rng(n).choice(GESTURES, 2, replace=False)
        tally.refreshing("Two movements swapped", refresh(calibration, swapped(brief, *pair)))
        same = later_tries(first, n)
        tally.sitting("First sitting", play(calibration, same))
        tally.sitting("… far round or upside down", play(calibration, far(same)))
        tally.sitting("… slipped", play(calibration, turned(same, 0.5, 0.6, n)))
        tally.sitting("Another person", play(calibration, later_tries(stranger, n)))
        offered = play(calibration, first[0][15 * RATE :]).offered
        tally.add("A poor fit", "Fidgety rest", {"offered %": 100 * offered.any()})


def other_laboratory(tally, n, file):
    person, cued = np.load(file), np.zeros(1000)
    cued[tool("score_combined").CUED] = 1
    tries = [[np.c_[each, cued * g] for each in person[at]] for at, g in enumerate((0, *GESTURES))]
    calibration = calibrated(np.vstack([each for kind in tries for each in kind[:2]]))
    rows = openings([each for kind in tries[1:] for each in kind[2:]], n)
    tally.sitting("myo-combined, turned", play(calibration, turned(rows, TURNS[n % 8], 0.2, n)))


def on_day(rows, seed):
    """A simulated day: the band turns a little, and each gesture leans on other channels."""
    random, latest = np.random.default_rng(seed), rows[:, 8].astype(int)
    gains = np.exp(0.22 * random.normal(size=(8, 8)))
    gains[0] = 1
    return turned(np.c_[rows[:, :8] * gains[latest], latest], random.uniform(-0.5, 0.5), 0.12, seed)


def forgetful(calibration):
    fit = calibration.inputs["wrist"]
    return calibration.merged({"wrist": replace(fit, fit=fit.fit | {"usual": None})})


def weeks(tally, n, sitting):
    seed, later = 100 * n, later_tries(sitting, n)
    short = keeping = forgetting = calibrated(on_day(scripted(sitting), seed))
    for day in range(1, REFRESHES + 1):
        rows = on_day(scripted(sitting, refresh=True, attempt=day % 2), seed + day)
        keeping = kept(keeping, refresh(keeping, rows))
        forgetting = forgetful(kept(forgetting, refresh(forgetting, rows)))
    full = calibrated(on_day(tool("score_wrist").calibration(sitting), seed + REFRESHES))
    for row, calibration in {
        "In full, on the last day": full,
        "One try, on the first day": short,
        "… and refreshes that forget": forgetting,
        "… and refreshes": keeping,
    }.items():
        last, new = (play(calibration, on_day(later, seed + REFRESHES + n)).held for n in (0, 1))
        tally.add("Simulated weeks", row, {"the last day %": last, "a new day %": new})


def own(tally, n, first, second, stranger):
    """The gestures that were not shown stand for chores."""
    shown = OWN_SETS[n % len(OWN_SETS)]
    calibration = own_movements(first, shown)
    if len(calibration.inputs) < len(shown):
        return
    later, brief = later_tries(second, n), only(scripted(second, refresh=True), shown)
    results = refresh(calibration, turned(brief, 3))
    tally.refreshing("Own movements, same arm", results)
    others = refresh(calibration, only(scripted(stranger, refresh=True), shown))
    tally.refreshing("Own movements, another person", others)
    for row, (fits, rows) in {
        "Second sitting": (calibration, later),
        "… turned by 1": (calibration, turned(later, 1)),
        "… turned by 3": (calibration, turned(later, 3)),
        "… and refreshed": (kept(calibration, results), turned(later, 3)),
    }.items():
        played = play(fits, rows)
        figures = {"held right %": played.pressed(fits), "offered %": 100 * played.offered.any()}
        tally.add("Own movements", row, figures)


def tables(wrist_data):
    tally, people = Tally(), tool("score_wrist").people(wrist_data)
    for n, (first, second) in enumerate(people):
        sittings = load(first), load(second), load(people[n - 1][0])
        with as_stranger(first):
            stick(tally, n, *sittings)
            if n % 4 == 1:
                with suppress(myopad.UserError):  # the late mover's cut tries are mostly rest
                    weeks(tally, n, sittings[0])
            if n % 2 == 0:
                own(tally, n, *sittings)
    for n, file in enumerate(sorted(COMBINED.glob("person*.npy"))):
        with as_stranger(file):
            other_laboratory(tally, n, file)
    tally.print()


def main(args):
    tables(args.wrist_data)
    scorer = tool("score_days")
    files = sorted((RECORDINGS / "myo-days").glob("person*.npy"))
    rows = [scorer.score_person(scorer.product(), file) for file in files]
    print_table("score_days.py", {"myopad": tool("score_wrist").summary(rows)})

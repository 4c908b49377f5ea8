"""A player's own movements, by the scorer, and under harder conditions than it has.

Each person is played by weights that were trained without them.
"""

import warnings
from functools import partial
from itertools import combinations

import numpy as np
from scipy.signal import lfilter

import myopad
from benchmarks.armbands import as_band
from benchmarks.data import print_table, tool
from benchmarks.wrist import RATE, calibrated, for_everyone, stream_of
from myopad.profiles.parse import parse_profile

KNOWN = (1, 2, 3, 4, 7)  # training has these gestures of other people, and never 5 or 6
PAIRS = list(combinations(KNOWN, 2))
ENTRY = '[inputs.m{0}]\ndecoder = "switch"\n[[bind]]\nwhen = "m{0}"\nto = "key.{0}"\n'
LEVEL = '[[bind]]\nwhen = "m{0}.level"\nto = "pad.right_trigger"\n'


def learned(samples, cues, rate=RATE, ignored=()):
    """From the scorer's numbers for cues. None if every movement is left out."""
    names = [f"{'ignore' * (cue in ignored)}m{cue:.0f}" if cue else "rest" for cue in cues]
    with warnings.catch_warnings(action="ignore"):
        try:
            return myopad.calibrate(None, samples, rate, names)
        except myopad.UserError:
            return None


def outputs(calibration, samples, rate=RATE, level=False):
    """For each sample, the level if it is asked for, and then whether each key is down."""
    seen = np.zeros((len(samples), 9))
    if calibration:
        entries = ((ENTRY + LEVEL * level).format(name[1:]) for name in calibration.inputs)
        profile = parse_profile("format = 1\n" + "".join(entries), "own")
        for t, control, value in myopad.Controller(profile, calibration, rate).feed(samples):
            seen[round(t * rate) :, int(control[-1]) if control.startswith("key") else 0] = value
    return seen


def decoder_on(band=lambda samples: samples, rate=RATE):
    """In the scorer's form. `band` gives what another sensor would have heard."""

    def at_rate(rows, count):
        return rows[np.arange(count) * len(rows) // count]

    def decode(cued, recordings):
        samples = band(cued[:, :8])
        calibration = learned(samples, at_rate(cued[:, 8], len(samples)), rate)
        return [at_rate(outputs(calibration, band(r), rate), len(r)) > 0 for r in recordings]

    return decode


def envelopes(samples, channels):
    """Rectified and smoothed for 60 ms, at 50 Hz, above an offset."""
    smooth = lfilter([0.08], [1, -0.92], abs(as_band(samples, channels, RATE)), axis=0)
    return (40 + 8 * smooth[3::4]).round()


def changed(sitting, gain):
    """Each gesture's signal is scaled by `gain` of the time, over the person's own rest."""
    scorer, made = tool("score_wrist"), dict(sitting)
    for gesture in KNOWN:
        rows = made[gesture] = sitting[gesture].copy()
        rest = np.resize([each[40:360, :8] for each in scorer.trials(rows)], rows[:, :8].shape)
        share = gain(np.arange(len(rows)) / RATE)[:, None]
        rows[:, :8] = (share * rows[:, :8] + np.sqrt(np.clip(1 - share**2, 0, 1)) * rest).round()
    return made


CONDITIONS = {
    "as recorded": {},
    "at 30% of the strength": {"gain": lambda t: 0.3 + 0 * t},
    "with a tremor": {"gain": lambda t: 0.65 + 0.35 * np.sin(2 * np.pi * 5 * t)},
    "4 channels": {"band": partial(as_band, channels=4, rate=RATE)},
    "2 channels": {"band": partial(as_band, channels=2, rate=RATE)},
    "2 envelopes, 50 Hz": {"band": partial(envelopes, channels=2), "rate": 50},
    "16 channels, 1 kHz": {"band": partial(as_band, channels=16, rate=1000), "rate": 1000},
}


def pair_of(folders):
    """A pair of gestures that differs from person to person."""
    return PAIRS[int(folders[0].name.split("-")[0]) // 7 % len(PAIRS)]


def score_unseen(name, folders):
    scorer = tool("score_own")
    return scorer.score_set(decoder_on(), scorer.load(folders[0]), scorer.SETS[name])


def score_baseline(name, folders):
    scorer = tool("score_own")
    return scorer.score_set(scorer.peer, scorer.load(folders[0]), scorer.SETS[name])


def score_condition(name, folders):
    options, sitting = dict(CONDITIONS[name]), tool("score_wrist").load(folders[0])
    if gain := options.pop("gain", None):
        sitting = changed(sitting, gain)
    return tool("score_own").score_set(decoder_on(**options), sitting, pair_of(folders))


def cued_rows(sitting, gestures):
    scorer = tool("score_wrist")
    tries = (each for gesture in gestures for each in scorer.trials(sitting[gesture])[:2])
    return np.vstack([sitting[0][: scorer.seconds(15)], *tries])


def pressing(calibration, tries):
    """The share of these tries that press anything."""
    seen = outputs(calibration, np.vstack(tries)[:, :8]).any(axis=1)
    parts = np.split(seen, np.cumsum([len(each) for each in tries])[:-1])
    return 100 * np.mean([len(tool("score_wrist").runs(part)) > 0 for part in parts])


def score_unwanted(people, folders):
    """Two movements are bound. The others are first shown as ones to ignore, and then not."""
    scorer, pair = tool("score_wrist"), pair_of(folders)
    sitting, others = scorer.load(folders[0]), [each for each in KNOWN if each not in pair]
    tries = [each for gesture in others for each in scorer.trials(sitting[gesture])[2:]]
    rows, alone = cued_rows(sitting, (*pair, *others)), cued_rows(sitting, pair)
    ignoring, plain = (
        learned(rows[:, :8], rows[:, 8], RATE, others),
        learned(alone[:, :8], alone[:, 8]),
    )
    wanted = [each for gesture in pair for each in scorer.trials(sitting[gesture])[2:]]
    chores = scorer.load(people[people.index(folders) - 1][0])[0][:, :8]
    stick = stream_of(calibrated(scorer.calibration(sitting)))(chores)
    return {
        "ignored tries %": pressing(ignoring, tries),
        "wanted tries beside them %": pressing(ignoring, wanted),
        "unshown tries %": pressing(plain, tries),
        "a stranger's fidgets, % of the time": 100 * outputs(plain, chores).any(axis=1).mean(),
        "the same, on the stick": 100 * scorer.active(stick).mean(),
    }


def score_control(folders):
    """Taps as `score_play.py` makes them, and the level at three strengths."""
    scorer, play, pair = tool("score_wrist"), tool("score_play"), pair_of(folders)
    sitting = scorer.load(folders[0])
    rows, arm = cued_rows(sitting, pair), play.Arm(sitting)
    calibration, taps, levels = learned(rows[:, :8], rows[:, 8]), [], {0.4: [], 0.7: [], 1: []}
    for gesture in pair:
        for x, onset, offset in arm.tries[gesture]:
            tap = np.vstack([x[onset : onset + 60], x[offset : offset + 80]])
            seen = outputs(calibration, np.vstack([arm.rest(1.5), tap, tap, tap]))[300:] > 0
            for each in np.split(seen, 3):
                starts = [start for start, _ in scorer.runs(each[:, gesture]) if start]
                taps.append(len(starts) == 1 and not np.delete(each, gesture, axis=1).any())
        for share, found in levels.items():
            held = share * arm.holds[gesture][:1200]
            held += np.sqrt(1 - share**2) * arm.rest(len(held) / RATE)
            seen = outputs(calibration, np.vstack([arm.rest(1.5), held]), level=True)
            found.append(seen[400:, 0].mean())
    return {"taps %": 100 * np.mean(taps)} | {
        f"level at {share:.0%}": 100 * np.mean(found) for share, found in levels.items()
    }


def score_verdicts(folders):
    """Whether one gesture under two names, and rest under a name, are each left out."""
    scorer = tool("score_wrist")
    sitting, (first, second) = scorer.load(folders[0]), pair_of(folders)
    rows, again = cued_rows(sitting, (first, second)), np.vstack(scorer.trials(sitting[first])[2:4])
    again[:, 8] = 5 * (again[:, 8] > 0)
    nothing = sitting[0][3000:7000].copy()
    nothing[:, 8] = 6 * (np.arange(4000) // 500 % 4 % 3 > 0)
    kept, every = (
        set(found.inputs if (found := learned(each[:, :8], each[:, 8])) else ())
        for each in (np.vstack([rows, again, nothing]), cued_rows(sitting, KNOWN))
    )
    return {
        "twin left out %": 100 * (len(kept & {f"m{first}", "m5"}) == 1),
        "rest left out %": 100 * ("m6" not in kept),
        "five real ones kept %": 20 * len(every),
    }


def score_as_stick(folders):
    """Five own movements, whose levels stand for the stick's directions."""
    scorer = tool("score_wrist")
    ways = np.zeros((9, 2))
    ways[list(scorer.DIRECTIONS)] = list(scorer.DIRECTIONS.values())

    def decode(samples, cues, recordings):
        calibration = learned(samples, cues)
        seen = (outputs(calibration, each, level=True) for each in recordings)
        return [np.c_[each @ ways * each[:, :1], each[:, scorer.FIST]] for each in seen]

    return scorer.score_person(decode, *map(scorer.load, folders))


def main(args):
    people, sets = tool("score_wrist").people(args.wrist_data), tool("score_own").SETS
    rows = {name: for_everyone(people, partial(score_unseen, name)) for name in sets}
    if not args.no_peers:
        rows |= {f"{n}, baseline": for_everyone(people, partial(score_baseline, n)) for n in sets}
    print_table("The scorer", rows)
    print_table("Unwanted presses", {"two": for_everyone(people, partial(score_unwanted, people))})
    print_table("Verdicts", {"all": for_everyone(people, score_verdicts)})
    print_table("Control", {"two": for_everyone(people, score_control)})
    rows = {name: for_everyone(people[1::2], partial(score_condition, name)) for name in CONDITIONS}
    print_table("Two known movements, every second person", rows)
    print_table("Own movements as a stick", {"five": for_everyone(people[1::2], score_as_stick)})

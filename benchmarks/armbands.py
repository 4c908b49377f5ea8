"""The stick after short calibrations, at another steadiness, and on other bands than a Myo."""

from contextlib import suppress
from functools import partial

import numpy as np
from scipy.signal import butter, sosfilt

import myopad
from benchmarks.data import print_table, tool
from benchmarks.wrist import RATE, calibrated, for_everyone, profile_with, stream_of
from myopad.calibration.script import script_for

REACTION = 0.3  # seconds from a cue to the muscle, in a script that is cut from recordings
BANDS = [(8, 200), (4, 200), (8, 1000), (16, 2000)]  # channels, and Hz


def held_right(calibration, tries, columns=slice(8)):
    seen = stream_of(calibration)(np.vstack(tries)[:, columns])
    return tool("score_wrist").score_trials(tries, seen)["held_right_%"]


def scripted(sitting, refresh=False, attempt=0):
    """The one-try script or the refresh, cut from the start and the end of a try of each."""
    scorer = tool("score_wrist")
    seconds, numbers = scorer.seconds, {cue: number for number, cue in scorer.CUES.items()}
    opening, *steps = script_for(profile_with(tries=1).inputs, refresh)
    parts = [sitting[0][: seconds(opening.seconds + REACTION)]]
    cues = [0] * seconds(opening.seconds)
    for effort, rest in zip(steps[::2], steps[1::2], strict=True):
        trial = scorer.trials(sitting[numbers[effort.cue]])[attempt]
        start, cue_off = scorer.onset_of(trial), np.flatnonzero(trial[:, 8])[-1]
        stop = scorer.change_point(trial, cue_off - seconds(1.5), cue_off + seconds(1.5))
        ending = np.vstack([trial[stop - seconds(0.3) :], trial])
        parts += [
            trial[start:][: seconds(effort.seconds - 0.3)],
            ending[: seconds(rest.seconds + 0.3)],
        ]
        cues += [numbers[effort.cue]] * seconds(effort.seconds) + [0] * seconds(rest.seconds)
    return np.c_[np.vstack(parts)[: len(cues), :8], cues]


def score_short(folders):
    """A refused refresh leaves the earlier calibration in play, and a refused try leaves none."""
    scorer = tool("score_wrist")
    first, second = map(scorer.load, folders)
    later, earlier = scorer.play(second), calibrated(scorer.calibration(first))
    brief = refreshed = None
    with suppress(myopad.UserError):
        brief = calibrated(scripted(first))
    with suppress(myopad.UserError):
        refreshed = calibrated(scripted(second, refresh=True), earlier)
    return {
        "first sitting, one try": held_right(brief, scorer.play(first)) if brief else 0,
        "second, refreshed": held_right(refreshed or earlier, later),
        "second, in full": held_right(calibrated(scorer.calibration(second)), later),
        "tries refused %": 100 * (brief is None),
        "refreshes refused %": 100 * (refreshed is None),
    }


def as_band(samples, channels, rate):
    """What another band might have heard. Fewer channels at 200 Hz are the real ones.

    A faster band is noise of 20 to 450 Hz with the covariance that the Myo saw in the 35 ms around
    it. Each added electrode hears both of its neighbours, and fibres of its own as loud as theirs.
    """
    random, size = np.random.default_rng(len(samples)), rate // RATE
    passband = butter(2, [20, min(450, 0.45 * rate)], "bandpass", fs=rate, output="sos")

    def heard():
        noise = sosfilt(passband, random.normal(size=(7, len(samples) * size)))
        near = np.stack([np.roll(samples, lag, axis=0) for lag in range(-3, 4)], axis=1)
        mixed = noise.T.reshape(-1, size, 7) @ near
        return mixed.reshape(-1, 8) / noise.std() / 7**0.5

    ring = samples if rate == RATE else heard()
    if channels <= 8:
        return ring[:, np.arange(channels) * 8 // channels]
    between = ring + heard() / 2
    between = (between + np.roll(ring, -1, axis=1)) / 2
    return np.stack([ring, between], axis=2).reshape(-1, 16)


def score_band(folders, channels=8, rate=RATE, **options):
    """The scorer's later contractions and its fidgety rest."""
    scorer, size = tool("score_wrist"), rate // RATE
    sitting = scorer.load(folders[0])
    cued, tries = scorer.calibration(sitting), scorer.play(sitting)
    cues = [scorer.CUES[int(cue)] for cue in cued[:, 8].repeat(size)]
    profile = profile_with(**options)
    calibration = myopad.calibrate(profile, as_band(cued[:, :8], channels, rate), rate, cues)
    played, idled = (
        stream_of(calibration, rate, **options)(as_band(rows[:, :8], channels, rate))[::size]
        for rows in (np.vstack(tries), sitting[0][scorer.seconds(15) :])
    )
    false = len(scorer.runs(scorer.active(idled))) / (len(idled) / RATE / 60)
    return scorer.score_trials(tries, played) | {"false_per_min": false}


def main(args):
    wrists = tool("score_wrist").people(args.wrist_data)
    print_table("Short calibrations", {"held right %": for_everyone(wrists, score_short)})
    jobs = {f"{n} channels, {hz} Hz": partial(score_band, channels=n, rate=hz) for n, hz in BANDS}
    jobs |= {f"steadiness = {each}": partial(score_band, steadiness=each) for each in (0, 1)}
    rows = {name: for_everyone(wrists[::5], job) for name, job in jobs.items()}
    print_table("Every fifth person", rows)

"""The stick on thirty-two people's armband recordings, by the three scorers, beside its peers.

Each person is played by weights that were trained without them.
"""

import json
import re
import subprocess
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from unittest.mock import patch

import numpy as np
from msgspec.structs import replace

import myopad
from benchmarks.data import RECORDINGS, SHARED, print_table, tool
from benchmarks.libemg_env import libemg_python
from myopad.decoders.learned import network
from myopad.profiles.library import load_profile
from training.folds import weights_unseen_by

RATE = 200
COMBINED = RECORDINGS / "myo-combined"


def as_stranger(path):
    """While this lasts, the stick uses weights that never saw the person of this recording."""
    return patch.object(network, "WEIGHTS", weights_unseen_by(path.stem.split("-")[0], RECORDINGS))


def profile_with(**options):
    profile = load_profile("wrist")
    return replace(profile, inputs={"wrist": replace(profile.inputs["wrist"], **options)})


def calibrated(rows, refresh=None):
    """From rows of samples that end in the scorer's number for a cue."""
    cues = [tool("score_wrist").CUES[int(cue)] for cue in rows[:, -1]]
    return myopad.calibrate("wrist", rows[:, :-1], RATE, cues, refresh=refresh)


def stream_of(calibration, rate=RATE, **options):
    """Takes the next samples, and gives the stick's x and y and the button at each."""
    controller = myopad.Controller(profile_with(**options), calibration, rate)
    columns = {"pad.left_x": 0, "pad.left_y": 1, "pad.a": 2}
    state, fed = np.zeros(3), 0

    def stream(samples):
        nonlocal fed
        seen, done = np.empty((len(samples), 3)), 0
        for t, control, value in controller.feed(samples):
            row = round(t * rate) - fed
            seen[done:row], done = state, row
            state[columns[control]] = value
        seen[done:] = state
        fed += len(samples)
        return seen

    return stream


def score_holds(folders):
    def decode(samples, cues, recordings):
        calibration = calibrated(np.c_[samples, cues])
        return [stream_of(calibration)(recording) for recording in recordings]

    scorer = tool("score_wrist")
    return scorer.score_person(decode, *map(scorer.load, folders))


def score_play(folders):
    scorer = tool("score_play")
    return scorer.score_person(scorer.myopad_live, folders[0])


def score_combined(files, taught=True):
    def live(samples, cues):
        kept = len(cues) if taught else len(cues) * 6 // 10  # the combined movements come last
        return tool("score_play").myopad_live(samples[:kept], cues[:kept])

    return tool("score_combined").score_person(live, files[0])


def _one(job, paths):
    with as_stranger(paths[0]):
        return job(paths)


def for_everyone(people, job):
    with ProcessPoolExecutor(2) as pool:
        return tool("score_wrist").summary(list(pool.map(partial(_one, job), people)))


def peers(script, *data):
    command = [libemg_python(), SHARED / "tools" / script, *data]
    for line in subprocess.check_output(command, text=True).splitlines():
        if tables := re.findall(r"{.*?}", line.replace("'", '"').replace("inf", "Infinity")):
            yield line.partition(" {")[0], {k: v for t in tables for k, v in json.loads(t).items()}


def main(args):
    wrists = tool("score_wrist").people(args.wrist_data)
    arms = [[file] for file in sorted(COMBINED.glob("person*.npy"))]
    holds = {"myopad": for_everyone(wrists, score_holds)}
    play = {
        "myopad": for_everyone(wrists, score_play) | for_everyone(arms, score_combined),
        "myopad, no combined cues": for_everyone(arms, partial(score_combined, taught=False)),
    }
    if not args.no_peers:
        holds.update(peers("wrist_peers.py", args.wrist_data))
        play.update(peers("play_peers.py", args.wrist_data, COMBINED))
    print_table("Holds", holds)
    print_table("Play", play)

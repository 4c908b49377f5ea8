"""Calibrates and plays through the Python interface, on made-up signals. Saves its calibrations in
the first folder named, and also plays with those in the second."""

import json
import sys
from pathlib import Path

import numpy as np

import myopad

RATE = 500
CUES = {"one-switch": ["squeeze"], "desktop": ["left", "right", "up", "down", "fist", "bite"]}
NAMES = [f"muscle {number}" for number in range(8)]
noise = np.random.default_rng(0).normal


def act(cues, tries):
    """Each cue tenses a muscle of its own."""
    steps = [("rest", 4), *[step for cue in cues for step in ((cue, 2), ("rest", 2))] * tries]
    said = np.repeat([cue for cue, _ in steps], [seconds * RATE for _, seconds in steps])
    sizes = np.full((len(said), len(NAMES)), 5.0)
    for column, cue in enumerate(cues):
        sizes[said == cue, column] = 100
    return noise(0, sizes), said


def play(profile, calibration, samples):
    controller = myopad.Controller(profile, calibration, RATE, channels=NAMES)
    ending = samples[: -3 * RATE] if profile == "one-switch" else samples  # in mid-squeeze
    events = [event for rows in np.array_split(ending, 7) for event in controller.feed(rows)]
    state = {"held": controller.held, "problems": controller.problems}
    events += controller.release()
    assert not controller.held and isinstance(controller.calibration, myopad.Calibration)
    assert all(isinstance(event, myopad.Event) for event in events)
    return state | {"events": [{"t": e.t, "control": e.control, "value": e.value} for e in events]}


seen = {}
for profile, cues in CUES.items():
    own, other = (Path(folder, f"{profile}.json") for folder in sys.argv[1:])
    samples, said = act(cues, tries=2)
    myopad.calibrate(profile, samples, RATE, said, channels=NAMES).save(own)
    samples, said = act(cues, tries=1)
    earlier = myopad.Calibration.load(other)
    refreshed = myopad.calibrate(profile, samples, RATE, cues=said, channels=NAMES, refresh=earlier)
    assert all(each.summary and isinstance(each.advice, list) for each in earlier.quality.values())
    for how, calibration in {"own": own, "other": earlier, "refreshed": refreshed}.items():
        seen[f"{profile}, {how}"] = play(profile, calibration, samples)
    seen[f"{profile}, own"]["verdicts"] = {
        name: each.verdict for name, each in myopad.Calibration.load(own).quality.items()
    }

try:
    myopad.Controller("wrist", myopad.Calibration(), RATE)
except myopad.UserError:
    print(json.dumps(seen))

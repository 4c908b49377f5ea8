"""Where the recordings and the scorer are. They are not part of the project."""

import csv
import importlib
import os
import sys
from pathlib import Path

SHARED = Path(os.environ.get("MYOPAD_SHARED", Path(__file__).resolve().parents[2] / "shared"))
RECORDINGS = SHARED / "recordings"


def tool(name):
    """The wrist scorer or its peers, unchanged."""
    if str(SHARED / "tools") not in sys.path:
        sys.path.append(str(SHARED / "tools"))
    return importlib.import_module(name)


def contractions(columns, person=0, attempt=0):
    """Three seconds of each cue at 200 Hz, on the channels that this person's fist works most."""
    scorer, rate = tool("score_wrist"), 200
    people = sorted(path for path in (RECORDINGS / "myo-wrist").iterdir() if path.is_dir())
    sitting = scorer.load(people[person])
    tries = {
        scorer.CUES[g]: [each[4 * rate : 7 * rate, :8] for each in scorer.trials(sitting[g])]
        for g in scorer.GESTURES
    }
    held = {cue: each[attempt] for cue, each in tries.items()}
    held |= {"rest": sitting[0][rate : 15 * rate, :8], "squeeze": held["fist"]}
    chosen = (-tries["fist"][0].std(axis=0)).argsort()[:columns]
    return {cue: samples[:, sorted(chosen)] for cue, samples in held.items()}


def labels(path, folder=None):
    """The labelled rows of one recording, with their times as numbers."""
    folder = folder or path.parent
    name = path.relative_to(folder).as_posix()
    with (folder / "labels.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row.get("file", name) == name]
    return [row | {key: float(row[key]) for key in ("onset_s", "offset_s")} for row in rows]


def print_table(title, rows):
    """`rows` maps each contender to its figures."""
    columns = list(dict.fromkeys(key for row in rows.values() for key in row))
    print(f"\n| {title} | {' | '.join(columns)} |\n|{'---|' * (len(columns) + 1)}")
    for name, row in rows.items():
        cells = (f"{row[key]:.4g}" if key in row else "" for key in columns)
        print(f"| {name} | {' | '.join(cells)} |", flush=True)

"""The public recordings, conditioned as in play and cut into tries."""

import gzip
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from myopad.conditioning.trace import trace_of
from myopad.decoders.learned.steps import Steps, steps_in
from myopad.decoders.learned.tries import Try, find_tries
from myopad.decoders.stick.gestures import COMBINED, GESTURES
from myopad.samples import REST, Block, Channel, Floats, Layout

RATE = 200
MYO = Layout(tuple(Channel(f"ch{n + 1}") for n in range(8)), RATE)
FILES = {0: REST, 1: "left", 2: "right", 3: "up", 4: "down", 7: "fist"}
MOVEMENTS = [*FILES.values(), "left+fist", "right+fist", "up+fist", "down+fist"]
WHOLE_LINE = re.compile(r"^(?:-?\d+, ?){8}\d(?=\s*$)", re.MULTILINE)

Samples = NDArray[np.float32]  # steps × samples × channels


@dataclass(frozen=True)
class Sitting:
    person: str
    samples: Samples
    steps: Steps
    tries: list[list[Try]]  # for each gesture, then each combined movement
    idle: int  # it opens with this many steps of rest


def files_of(person: str, recordings: Path) -> list[Path]:
    patterns = [f"myo-wrist/{person}-*/{number}.txt*" for number in FILES]
    return sorted(
        f for each in (*patterns, f"myo-combined/{person}.npy") for f in recordings.glob(each)
    )


def sittings_of(person: str, recordings: Path) -> Iterator[Sitting]:
    for folder in sorted(recordings.glob(f"myo-wrist/{person}-*")):
        yield _sitting(person, [_file(folder, number) for number in FILES])
    for path in recordings.glob(f"myo-combined/{person}.npy"):
        cued = np.tile(abs(np.arange(5 * RATE) / RATE - 2.6) < 1.3, 5)  # it has no time labels
        parts = zip(np.load(path).reshape(len(MOVEMENTS), -1, 8), MOVEMENTS, strict=True)
        yield _sitting(person, [(rows, np.where(cued, cue, REST)) for rows, cue in parts])


def _file(folder: Path, number: int) -> tuple[Floats, NDArray[np.str_]]:
    path = next(folder.glob(f"{number}.txt*"))
    text = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
    rows = np.loadtxt(WHOLE_LINE.findall(text.decode()), delimiter=",")
    return rows[:, :8], np.where(rows[:, 8] > 0, FILES[number], REST)


def _sitting(person: str, parts: list[tuple[Floats, NDArray[np.str_]]]) -> Sitting:
    trace = trace_of(MYO, [Block(rows.astype(float), cues=cues.tolist()) for rows, cues in parts])
    steps = Steps.of(trace, np.asarray(trace.cues))
    size = RATE // steps_in(1.0)
    samples = trace.clean.reshape(-1, 8)[: len(steps.cues) * size].reshape(-1, size, 8)
    ends = np.cumsum([len(rows) for rows, _ in parts]) // size
    whole = [  # a try that its file cuts off has no release
        [t for t in find_tries(steps, cue) if not any(t.start < end < t.stop + 10 for end in ends)]
        for cue in (*GESTURES, *COMBINED)
    ]
    return Sitting(person, samples.astype(np.float32), steps, whole, int(ends[0]))

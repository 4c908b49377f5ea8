"""One set of weights, from the recordings to a file that says how it was made."""

import hashlib
import io
from functools import partial
from pathlib import Path

import numpy as np

from myopad.decoders.learned.features import VERSION
from myopad.decoders.learned.network import WEIGHTS
from myopad.storage.files import save
from training.folds import DATA, FOLDS, people, weights_without
from training.sittings import files_of, sittings_of
from training.stages import STAGES, TINY


def make_weights(recordings: Path, seed: int, tiny: Path | None, fold: int | None) -> None:
    """The shipped weights, those that leave a fold of people out, or a `tiny` trial's."""
    from training.fitting import train  # only the workers need PyTorch

    everyone = people(recordings)
    left_out = [] if fold is None else everyone[fold::FOLDS]
    chosen = [everyone[0], everyone[-1]] if tiny else [p for p in everyone if p not in left_out]
    path = tiny or (WEIGHTS if fold is None else weights_without(fold))
    sittings = [sitting for person in chosen for sitting in sittings_of(person, recordings)]
    weights = train(sittings, TINY if tiny else STAGES, seed, partial(print, path.name, flush=True))
    record = {
        "command": f"python -m training RECORDINGS --seed {seed}" + " --tiny F" * bool(tiny),
        "data": f"{' and '.join(DATA)}, with SHA-256 {digest_of(chosen, recordings)}",
        "people": chosen,
        "features": VERSION,
    }
    packed = io.BytesIO()
    np.savez(packed, allow_pickle=False, **weights, **record)
    save(path, packed.getvalue())


def digest_of(chosen: list[str], recordings: Path) -> str:
    files = (file for person in chosen for file in files_of(person, recordings))
    return hashlib.sha256(b"".join(map(Path.read_bytes, files))).hexdigest()

"""`python -m training` makes the shipped weights, and those that cross-validate them."""

import argparse
import os
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path

from training.folds import DATA, FOLDS
from training.weights import make_weights

if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m training", description=__doc__)
    parser.add_argument("recordings", type=Path, help=f"the folder of {' and '.join(DATA)}")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument(
        "--tiny", type=Path, metavar="F", help="only a brief trial on two people, written to F"
    )
    args = parser.parse_args()
    if not all((args.recordings / name).is_dir() for name in DATA):
        parser.error(f"{args.recordings} lacks {' or '.join(DATA)}; see docs/decoder.md")
    os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"
    folds = [None] if args.tiny else [None, *range(FOLDS)]
    with ProcessPoolExecutor(len(folds), get_context("spawn")) as pool:
        list(pool.map(partial(make_weights, args.recordings, args.seed, args.tiny), folds))

"""`python -m benchmarks [PART ...]` prints myopad beside its peers, as Markdown tables."""

import argparse
import importlib
import os
from pathlib import Path

from benchmarks.data import RECORDINGS

PARTS = (
    "wrist",
    "own",
    "armbands",
    "electrodes",
    "days",
    "switch",
    "hardships",
    "drawn",
    "weak",
    "neck",
    "voice",
    "cost",
    "controllers",
    "store",
    "window",
    "first_start",
    "menu",
    "openings",
)

if __name__ == "__main__":
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}")
    parser.add_argument("--no-peers", action="store_true", help="leave out LibEMG and scikit-learn")
    parser.add_argument(
        "--wrist-data",
        type=Path,
        default=RECORDINGS / "myo-wrist",
        help="or a clone of the dataset",
    )
    args = parser.parse_args()
    if unknown := set(args.parts) - set(PARTS):
        parser.error(f"there is no part {unknown.pop()}; choose from {', '.join(PARTS)}")
    if not RECORDINGS.is_dir():
        parser.error(f"there are no recordings at {RECORDINGS}; set MYOPAD_SHARED to their parent")
    for part in args.parts or PARTS:
        importlib.import_module(f"benchmarks.{part}").main(args)

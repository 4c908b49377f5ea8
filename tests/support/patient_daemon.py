"""Copied to where an installed Python loads it at start-up, as no command line of ours starts it.

An emulated machine stalls its sensor for seconds, and a silence would rightly spoil an effort.
"""

import os
import sys

if "run" in sys.orig_argv:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as myopad does, before numpy loads

    from myopad import samples

    assert samples.SILENCE_S
    samples.SILENCE_S = 5.0

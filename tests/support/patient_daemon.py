"""Copied to where an installed Python loads it at start-up, as no command line of ours starts it.

An emulated machine stalls its sensor for seconds, and a silence would rightly spoil an effort.
"""

import os
import sys

if "run" in sys.orig_argv:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as myopad does, before numpy loads

    from myopad import samples
    from myopad.sensors import flow

    assert samples.SILENCE_S and flow.STALE_S
    samples.SILENCE_S, flow.STALE_S = 20.0, 600.0

"""What the running daemon costs, beside a bare loop and LibEMG's live classifier. Linux only."""

import subprocess
import sys
import time
from pathlib import Path

import numpy as np

import myopad
from benchmarks.data import print_table
from benchmarks.libemg_env import libemg_python
from benchmarks.live import Bench

WARM_UP, SECONDS = 10, 60
BARE_LOOP = """
import os, sys
port, count = os.open(sys.argv[1], os.O_RDONLY), 0
while True:
    before, count = count, count + os.read(port, 4096).count(b"\\r")
    if count // 20 > before // 20:
        os.write(1, b'{"t": %f}\\n' % ((count // 20 * 20 - 1) / 1000))
"""
WITH_PEAK_MEMORY = """
import sys
from myopad.cli.main import main
main()
print(open("/proc/self/status").read().split("VmHWM:")[1].split()[0], file=sys.stderr)
"""


def live(bench, command_for):
    with bench.running(command_for) as reader:
        reader.play(WARM_UP)
        return reader.measure(SECONDS) | {"memory MB": reader.memory()}


def ratios(ours, theirs):
    return {figure: value / theirs[figure] for figure, value in ours.items()}


def an_hour(bench):
    with bench.running(bench.daemon) as reader:
        reader.flood(360)
        early = reader.memory()
        reader.flood(3240)
        return {"MB after 6 minutes": early, "MB after an hour": reader.memory()}


def silence(bench):
    """From the last sample, sent in the middle of a hold, to the neutral output."""
    with bench.running(bench.daemon) as reader:
        reader.play(11.5)
        start = time.perf_counter()
        while not any(event["value"] == 0 for event in reader.events(1)):
            assert time.perf_counter() - start < 5, "nothing was held"
        return {"silence to neutral, ms": 1000 * (time.perf_counter() - start)}


def timed(job):
    start = time.perf_counter()
    return job(), time.perf_counter() - start


def fitting(bench):
    cued, rate = bench.cued, bench.body.layout.rate
    _, fit = timed(lambda: myopad.calibrate("wrist", cued.samples, rate, cued.cues))
    _, whole = timed(lambda: subprocess.check_output(bench.calibrate))
    return {"fit s": fit, "calibrate command s": whole}


def replay(bench, minutes):
    path = bench.folder / "play.csv"
    path.write_bytes(b"".join(bench.lines) * 6 * minutes)
    command = [sys.executable, "-c", WITH_PEAK_MEMORY, "replay", path, *bench.choice]
    done, seconds = timed(lambda: subprocess.run(command, capture_output=True, check=True))
    return np.array([seconds, int(done.stderr.split()[-1]) * 1024 / 1e6])


def main(args):
    with Bench() as bench:
        rows = {
            "Bare loop": live(bench, lambda port: [sys.executable, "-c", BARE_LOOP, port]),
            "myopad": live(bench, bench.daemon),
        }
        rows["myopad ÷ bare loop"] = ratios(rows["myopad"], rows["Bare loop"])
        if not args.no_peers:
            peer = [libemg_python(), Path(__file__).with_name("libemg_live.py")]
            rows["LibEMG"] = live(bench, lambda port: [*peer, bench.folder / "cued.csv", port])
            rows["myopad ÷ LibEMG"] = ratios(rows["myopad"], rows["LibEMG"])
        print_table("8 channels at 1 kHz", rows)
        print_table("Daemon", {"myopad": an_hour(bench) | silence(bench) | fitting(bench)})
        short, long = replay(bench, 3), replay(bench, 30)
        rows = {"3 minutes": short, "30 minutes": long, "ratio": long / short}
        print_table("Replay", {k: {"s": v[0], "peak MB": v[1]} for k, v in rows.items()})

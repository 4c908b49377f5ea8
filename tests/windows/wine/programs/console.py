"""Holds a button on the console at the given port, and dies without a chance to let go."""

import os
import sys

import psutil

from myopad.outputs.controls import Event
from myopad.outputs.output import Output

output = Output(f"switch:{sys.argv[1]}")
output.need(output.always)
assert output.wait(60), output.problems
output.send([Event(0, "pad.a", 1)])
if sys.stdin.readline().strip() == "with the guard":
    for guard in psutil.Process().children():
        guard.kill()
os.kill(os.getpid(), 9)

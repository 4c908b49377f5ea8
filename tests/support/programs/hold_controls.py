"""Holds the named controls on X11 until its input ends."""

import sys

from myopad.outputs.output import Event, Output

output = Output("x11")
output.send([Event(0, control, 1) for control in sys.argv[1:]])
sys.stdin.read()

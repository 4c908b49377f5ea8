"""Event lines on standard output, in place of a device."""

import os
import signal
import sys
from collections.abc import Sequence

from myopad.outputs.backends import none
from myopad.outputs.controls import Event
from myopad.outputs.lines import event_line


class Printer(none.Nowhere):
    def write(self, events: Sequence[Event]) -> None:
        try:
            sys.stdout.write("".join(f"{event_line(event)}\n" for event in events))
            sys.stdout.flush()
        except BrokenPipeError:  # the reader, such as `head`, has seen enough
            os.kill(os.getpid(), signal.SIGTERM)


check = none.check


def plug(device: str) -> Printer:
    return Printer()

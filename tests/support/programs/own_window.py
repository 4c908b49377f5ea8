"""Makes an X11 window that gives this process's pid, and prints both numbers."""

import os
import sys

from Xlib import Xatom
from Xlib.display import Display

display = Display()
window = display.screen().root.create_window(0, 0, 9, 9, 0, 0)
window.change_property(display.get_atom("_NET_WM_PID"), Xatom.CARDINAL, 32, [os.getpid()])
display.sync()
print(window.id, os.getpid(), flush=True)
sys.stdin.read()

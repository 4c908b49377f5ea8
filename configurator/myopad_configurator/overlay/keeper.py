"""The tray app's side: starts the overlay's process, and starts it again whenever it ends."""

import contextlib
import subprocess
import threading
import time

from myopad.system.launch import NO_CONSOLE, windowless
from myopad_configurator.overlay.program import GOODBYE

FIRST_WAIT, LONGEST_WAIT, HEALTHY_AFTER = 2.0, 60.0, 30.0


class OverlayKeeper:
    def __init__(self) -> None:
        self._closed, self._lock = threading.Event(), threading.Lock()
        self._process: subprocess.Popen[bytes] | None = None
        threading.Thread(target=self._keep, daemon=True).start()

    def close(self) -> None:
        with self._lock:
            self._closed.set()
            if self._process and self._process.stdin:
                with contextlib.suppress(OSError, ValueError):
                    self._process.stdin.write(GOODBYE)

    def _keep(self) -> None:
        wait = FIRST_WAIT
        while True:
            started = time.monotonic()
            with self._lock:
                if self._closed.is_set():
                    return
                self._process = process = subprocess.Popen(
                    windowless("myopad_configurator.overlay"),
                    bufsize=0,
                    stdin=subprocess.PIPE,
                    stdout=subprocess.DEVNULL,
                    creationflags=NO_CONSOLE,
                )
            with process:
                process.wait()
            wait = FIRST_WAIT if time.monotonic() - started > HEALTHY_AFTER else wait
            self._closed.wait(wait)
            wait = min(2 * wait, LONGEST_WAIT)

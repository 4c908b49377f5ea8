"""Speaks through the system's own voice. The words go to its standard input, never to a shell."""

import logging
import queue
import shutil
import subprocess
import sys
import threading
from typing import NamedTuple

from myopad.system.launch import NO_CONSOLE

log = logging.getLogger(__name__)

_SPEAK_LINES = (
    "Add-Type -AssemblyName System.Speech;"
    "$voice = New-Object System.Speech.Synthesis.SpeechSynthesizer; $voice.Rate = 2;"
    "[Console]::InputEncoding = [Text.Encoding]::UTF8;"
    "while (($line = [Console]::In.ReadLine()) -ne $null)"
    " { $voice.SpeakAsyncCancelAll(); [void]$voice.SpeakAsync($line) }"
)


class Voice(NamedTuple):
    command: tuple[str, ...]
    stays: bool = False  # it is slow to start, so one process takes line after line


VOICES = {
    "win32": [
        Voice(("powershell", "-NoProfile", "-NonInteractive", "-Command", _SPEAK_LINES), True)
    ],
    "darwin": [Voice(("say", "-r", "220"))],
    "linux": [
        Voice(("espeak-ng", "-s", "210", "--stdin")),
        Voice(("spd-say", "--pipe-mode", "--priority", "text", "--rate", "25")),
        Voice(("espeak", "-s", "210", "--stdin")),
    ],
}


def find_voice() -> Voice | None:
    return next((v for v in VOICES.get(sys.platform, []) if shutil.which(v.command[0])), None)


class Speech:
    """Never blocks its caller. New words cut the old ones short, as the highlight has moved on."""

    def __init__(self) -> None:
        self._words: queue.SimpleQueue[str | None] = queue.SimpleQueue()
        self._speaker: threading.Thread | None = None
        self._process: subprocess.Popen[bytes] | None = None
        self._warned = False

    def say(self, words: str) -> None:
        self._words.put(" ".join(words.split()))
        if not self._speaker:
            self._speaker = threading.Thread(target=self._run, name="speech", daemon=True)
            self._speaker.start()

    def close(self) -> None:
        if self._speaker:
            self._words.put(None)
            self._speaker.join(1)

    def _run(self) -> None:
        while (words := self._words.get()) is not None:
            try:
                if self._words.empty():
                    self._speak(words)
            except OSError as error:
                if not self._warned:
                    log.warning("The menu cannot be spoken: %s", error)
                self._warned = True
        self._stop()

    def _speak(self, words: str) -> None:
        if not (voice := find_voice()):
            raise FileNotFoundError("no voice was found; on Linux, install espeak-ng.")
        if not (voice.stays and self._process and self._process.poll() is None):
            self._stop()
            self._process = subprocess.Popen(
                voice.command,
                bufsize=0,
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                creationflags=NO_CONSOLE,
            )
        assert self._process and self._process.stdin
        self._process.stdin.write(f"{words}\n".encode())
        if not voice.stays:
            self._process.stdin.close()

    def _stop(self) -> None:
        if process := self._process:
            self._process = None
            with process:
                process.kill()

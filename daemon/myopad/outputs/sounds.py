"""Short synthesised sounds that tell a player what happened without a look away from the game."""

import contextlib
import logging
import threading
from collections import deque
from collections.abc import Generator
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

RATE = 24_000
VOLUME = 0.25
FADE_S = 0.005
BUFFER_MS = 20
CLOSE_AFTER_S = 5.0  # an open stream costs CPU and keeps the sound card awake
RETRY_AFTER_S = (10.0, 600.0, 3600.0)  # ALSA prints many lines at each failure

# Each note is a pitch in Hz (0 is a rest) and its seconds. Rising means on, falling means off.
TUNES = {
    "press": [(1320, 0.025)],
    "scan": [(880, 0.03)],
    "let_go": [(1175, 0.04)],
    "layer": [(660, 0.05), (990, 0.06)],
    "profile": [(523, 0.07), (784, 0.07), (523, 0.07), (784, 0.09)],
    "pause": [(784, 0.09), (587, 0.09), (392, 0.16)],
    "resume": [(392, 0.09), (587, 0.09), (784, 0.16)],
    "trouble": [(330, 0.16), (0, 0.06), (330, 0.16), (0, 0.06), (247, 0.26)],
    "cue": [(988, 0.18)],
    "rest": [(494, 0.18)],
}
TICKS = ("press", "scan", "let_go")  # worthless when late, so they never queue behind another sound

log = logging.getLogger(__name__)


@cache
def synthesise(kind: str) -> bytes:
    """The sound as 16-bit mono samples."""
    notes = []
    for pitch, seconds in TUNES[kind]:
        t = np.arange(round(RATE * seconds)) / RATE
        fade = np.minimum(1, np.minimum(t, t[::-1]) / FADE_S)
        notes.append(np.sin(2 * np.pi * pitch * t) * fade)
    return np.array(np.concatenate(notes) * VOLUME * 32767, np.int16).tobytes()


class Sounds:
    """Plays in the background. Without a sound card it stays silent, and says so once."""

    def __init__(self) -> None:
        self._waiting: deque[str] = deque(maxlen=3)
        self._playing = b""
        self._changed = threading.Condition()
        self._player: threading.Thread | None = None
        self._closed = False
        self._failures = 0

    def play(self, kind: str) -> None:
        with self._changed:
            busy = self._waiting or self._playing
            if self._closed or kind not in TUNES or (busy and kind in TICKS):
                return
            self._waiting.append(kind)
            self._changed.notify()
            if not self._player:
                self._start()

    def close(self) -> None:
        with self._changed:
            self._closed = True
            self._changed.notify()
            player = self._player
        if player:
            player.join(timeout=1)

    def _start(self) -> None:
        self._player = threading.Thread(target=self._run, name="sounds", daemon=True)
        self._player.start()

    def _run(self) -> None:
        """Opens the sound card afresh for each spell of sounds, so it follows a change of card."""
        try:
            with contextlib.closing(_open_speaker()) as speaker:
                stream = self._stream()
                next(stream)
                speaker.start(stream)
                self._failures = 0
                self._await_quiet()
        except Exception as error:
            if not self._failures:
                log.warning("Sounds are off, as no sound output opened: %s", error)
            pause = RETRY_AFTER_S[min(self._failures, len(RETRY_AFTER_S) - 1)]
            self._failures += 1
            with self._changed:
                self._changed.wait_for(lambda: self._closed, pause)
                self._waiting.clear()
        with self._changed:
            self._playing, self._player = b"", None
            if self._waiting and not self._closed:  # asked for while the card was closing
                self._start()

    def _await_quiet(self) -> None:
        with self._changed:
            while not self._closed and self._changed.wait(CLOSE_AFTER_S):
                pass

    def _stream(self) -> Generator[bytes, int, None]:
        frames = yield b""
        while True:
            if not self._playing and self._waiting:
                self._playing = synthesise(self._waiting.popleft())
            size = 2 * frames
            chunk, self._playing = self._playing[:size], self._playing[size:]
            frames = yield chunk.ljust(size, b"\0")


def _open_speaker() -> Any:
    import miniaudio

    # Left to choose, miniaudio falls back on a back end that plays to nowhere.
    unwanted = {"NULL", "CUSTOM", "JACK"}
    if not Path("/dev/snd").exists():
        unwanted.add("ALSA")  # with no card, it would only fill the log
    real = [each for each in miniaudio.Backend if each.name not in unwanted]
    return miniaudio.PlaybackDevice(
        nchannels=1, sample_rate=RATE, buffersize_msec=BUFFER_MS, backends=real, app_name="myopad"
    )

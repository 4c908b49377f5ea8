"""Sounds, heard back from a real sound server."""

import os
import subprocess
import threading
from itertools import groupby

import numpy as np
import pytest

from myopad.outputs import sounds
from myopad.outputs.sounds import RATE, TUNES, Sounds, synthesise
from tests.outputs.contract import eventually
from tests.support.shared import program


def pitches(audio):
    """The pitches in some sound, to the nearest 100 Hz, leaving out the briefest."""
    samples = np.frombuffer(audio[: len(audio) // 480 * 480], np.int16).reshape(-1, RATE // 100)
    peaks = [100 * np.abs(np.fft.rfft(part)).argmax() for part in samples if part.std() > 2000]
    lasting = [pitch for pitch, run in groupby(peaks) if len(list(run)) > 2]
    return [pitch for pitch, _ in groupby(lasting)]


@pytest.fixture
def heard(tmp_path, monkeypatch):
    """A function that gives all that has been played so far."""
    address, tape = tmp_path / "pulse", tmp_path / "tape"
    server = [program("pulseaudio"), "-n", "--exit-idle-time=-1", "--use-pid-file=no"]
    server += ["-L", f"module-native-protocol-unix auth-anonymous=1 socket={address}"]
    server += ["-L", f"module-null-sink rate={RATE} channels=1 norewinds=1"]
    recorder = [program("parec"), "--device=@DEFAULT_MONITOR@", "--format=s16le"]
    recorder += [f"--rate={RATE}", "--channels=1", "--latency-msec=20"]
    monkeypatch.setenv("PULSE_SERVER", f"unix:{address}")
    private = os.environ | {"HOME": str(tmp_path), "DBUS_SESSION_BUS_ADDRESS": "disabled:"}
    with subprocess.Popen(server, env=private) as pulse, tape.open("wb") as file:
        try:
            eventually(address.exists)
            subprocess.Popen(recorder, stdout=file, env=private)  # ends with the server
            eventually(lambda: tape.stat().st_size > 0)
            yield tape.read_bytes
        finally:
            pulse.terminate()


def playing():
    return any(thread.name == "sounds" for thread in threading.enumerate())


@pytest.mark.parametrize("kind", TUNES)
def test_each_sound_is_short_distinct_and_free_of_clicks(kind):
    samples = np.frombuffer(synthesise(kind), np.int16).astype(int)
    assert len(samples) < RATE
    assert samples[0] == samples[-1] == 0
    assert np.abs(np.diff(samples)).max() < samples.max() / 2
    assert [synthesise(other) for other in TUNES].count(synthesise(kind)) == 1


def test_sounds_are_played_in_turn_and_a_tick_never_queues(heard):
    player = Sounds()
    for kind in ("pause", "press", "no such sound", "cue"):
        player.play(kind)
    eventually(lambda: pitches(heard()), [800, 600, 400, 1000])
    player.close()


def test_the_sound_card_is_let_go_when_idle_and_opened_again(heard, monkeypatch):
    monkeypatch.setattr(sounds, "CLOSE_AFTER_S", 0.3)
    player = Sounds()
    player.play("cue")
    eventually(playing, False)
    player.play("rest")
    eventually(lambda: pitches(heard()), [1000, 500])
    player.close()


def test_without_a_sound_card_it_says_so_once_and_keeps_trying(monkeypatch, caplog):
    attempts = []

    def no_card():
        attempts.append(1)
        raise OSError("no card")

    monkeypatch.setattr(sounds, "_open_speaker", no_card)
    monkeypatch.setattr(sounds, "RETRY_AFTER_S", (0.001,))
    player = Sounds()
    eventually(lambda: player.play("trouble") or len(attempts) > 3)
    player.close()
    assert caplog.messages == ["Sounds are off, as no sound output opened: no card"]

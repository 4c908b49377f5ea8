"""The command line as a user meets it."""

import contextlib
import json
import subprocess
import time

import numpy as np
import pytest

from myopad.recordings.reader import open_recording
from myopad.sensors.base import Source
from myopad.service.feeds import SensorFeed
from tests.support.daemon import myopad, refusal
from tests.support.emulators import wait_until
from tests.support.shared import MYOPAD, modules_loaded_by


def test_the_simulator_keeps_to_its_cues_however_slow_the_recorder():
    with contextlib.closing(SensorFeed(Source("sim:speed=100,channels=1"), {})) as feed:
        blocks = (block.samples for _, block in feed.blocks())
        feed.perform("rest")
        rest = [next(blocks), next(blocks)][-1]
        time.sleep(0.2)
        feed.perform("squeeze")
        assert np.diff(next(blocks), axis=0).std() > 2 * np.diff(rest, axis=0).std()


def test_record_calibrate_and_replay(tmp_path):
    cued, fit = tmp_path / "cued.csv", tmp_path / "fit.json"
    myopad(
        "record", "--source", "sim:speed=20,channels=3,rate=250", "--profile", "neck", "--out", cued
    )
    report = myopad("calibrate", "--source", cued, "--profile", "neck", "--out", fit).stdout
    assert "neck: good" in report and "jaw: good" in report
    events = [
        json.loads(line)
        for line in myopad(
            "replay", cued, "--profile", "neck", "--calibration", fit
        ).stdout.splitlines()
    ]
    assert {tuple(event) for event in events} == {("t", "control", "value")}
    assert {("pad.left_x", -1), ("pad.left_x", 1), ("pad.left_y", 1)} <= {
        (e["control"], e["value"]) for e in events
    }
    ready = [
        line.split()[0]
        for line in myopad("profiles", "--calibration", fit).stdout.splitlines()
        if "ready" in line
    ]
    assert ready == ["neck", "one-switch", "pad-scanning"]

    before = fit.read_bytes()
    np.savetxt(tmp_path / "rest.csv", np.random.default_rng(0).normal(size=9000))
    assert "look alike" in refusal(
        "calibrate", "--source", tmp_path / "rest.csv", "--rate", 500, "--out", fit
    )
    assert fit.read_bytes() == before


def test_a_killed_recording_keeps_what_it_had(tmp_path):
    path = tmp_path / "cut.csv"
    with subprocess.Popen([*MYOPAD, "record", "--source", "sim", "--out", path]) as recorder:
        lines = wait_until(
            lambda: path.exists() and (count := path.read_text().count("\n")) > 999 and count
        )
        recorder.kill()
    assert sum(len(block.samples) for block in open_recording(path).blocks()) >= lines - 5


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["calibrat"], '"calibrate"'),
        (["replay", "nothing.csv", "--profile", "wirst"], '"wrist"'),
        (["replay", "nothing.csv"], "not calibrated"),
        (["run", "--source", "cytn:COM3"], '"cyton"'),
        (["run", "--rate", "fast"], "not a number"),
        (["calibrate"], "No sensor"),
        (["ctl", "pause"], "not running"),
    ],
)
def test_a_mistake_gets_one_sentence(arguments, words):
    assert words in refusal(*arguments)


def test_the_daemon_never_imports_qt():
    assert not {"PySide6", "scipy"} & modules_loaded_by("myopad.cli.run")
    assert "importlib.metadata" not in modules_loaded_by("myopad.cli.main")

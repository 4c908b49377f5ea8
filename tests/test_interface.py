"""`myopad.calibrate` and `myopad.Controller`, beside the command line."""

import re
import subprocess

import numpy as np
import pytest

import myopad
from myopad.outputs.lines import event_line
from tests.support import players
from tests.support.shared import MYOPAD, ROOT, modules_loaded_by


@pytest.fixture(scope="module")
def neck():
    _, block = players.cued("neck", 3)
    return block, myopad.calibrate("neck", block.samples, rate=players.RATE, cues=block.cues)


def test_importing_it_loads_nothing():
    assert "numpy" not in modules_loaded_by("myopad") and "calibrate" in dir(myopad)


def test_the_example_in_the_docs_presses_once(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    exec(re.search(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text(), re.S)[1], {})
    lines = [line.split()[1:] for line in capsys.readouterr().out.splitlines()]
    assert lines == [["key.space", "1"], ["key.space", "0"]]


def test_it_gives_the_events_of_a_replay_however_it_is_fed(neck, tmp_path):
    block, calibration = neck
    samples = block.samples[: 25 * players.RATE]
    calibration.save(tmp_path / "fit.json")
    assert myopad.Calibration.load(tmp_path / "fit.json") == calibration
    np.savetxt(tmp_path / "play.csv", samples, "%.2f", ",", header="ch1,ch2,ch3", comments="")
    options = ["--profile=neck", "--calibration=fit.json", f"--rate={players.RATE}"]
    replayed = subprocess.check_output([*MYOPAD, "replay", "play.csv", *options], cwd=tmp_path)
    controller = myopad.Controller("neck", tmp_path / "fit.json", rate=players.RATE)
    cuts = np.sort(np.random.default_rng(0).integers(len(samples), size=900))
    events = [event for part in np.split(samples, cuts) for event in controller.feed(part.tolist())]
    lines = [event_line(event) for event in events + controller.release()]
    assert lines and lines == replayed.decode().splitlines()
    assert not controller.held


@pytest.mark.parametrize(
    ("mistake", "said"),
    [
        (lambda b, c: myopad.calibrate("neck", b.samples, 500, b.cues[1:]), "one for each row"),
        (lambda b, c: myopad.calibrate("neck", b.samples.T, 500, b.cues), "signal channels"),
        (lambda b, c: myopad.calibrate("neck", [[1, 2], [3]], 500), "table of numbers"),
        (lambda b, c: myopad.calibrate("neck", [], 500, []), "too little signal"),
        (lambda b, c: myopad.Controller("wrist", c, 500), "not calibrated"),
        (lambda b, c: myopad.Controller("neck", c, 5000), "calibrated at 500"),
        (lambda b, c: myopad.Controller("neck", c, 0), "out of range"),
        (lambda b, c: myopad.Controller("neck", c, 500).feed(b.samples[:, :2]), "has only 2"),
    ],
)
def test_a_mistake_is_named(neck, mistake, said):
    with pytest.raises(myopad.UserError, match=said):
        mistake(*neck)

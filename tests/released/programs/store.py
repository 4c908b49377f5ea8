"""Fills MYOPAD_HOME as a user of the release would. Each profile named, or else every one, gets a
player of its name, a saved copy, and a recording of every cue. Prints the events of each."""

import contextlib
import io
import json
import sys
from datetime import UTC, datetime

from myopad import paths
from myopad.calibration.fitting import Take, fit_inputs
from myopad.calibration.script import script_for
from myopad.calibration.store import CalibrationFile
from myopad.cli.main import main
from myopad.profiles import library
from myopad.recordings.writer import RecordingWriter
from myopad.sensors.base import Source
from myopad.sensors.simulator import Muscles, Simulator
from myopad.settings import Monitor, Settings, save_settings
from myopad_configurator.practice.results import Result, add_result
from myopad_configurator.preferences import Preferences

PLAYER = "Zoë O'B."


def calibrate(player, inputs, seed):
    body = Simulator(Muscles(channels=8, rate=250), seed=seed)
    block = body.play([(step.cue, step.seconds) for step in script_for(inputs)])
    results = fit_inputs(inputs, {"main": Take(body.layout, [block])})
    CalibrationFile.of(player).add(results.fits)
    return not results.refusals


def play(name, inputs):
    body, path = Simulator(Muscles(channels=8, rate=250), seed=9), paths.home() / f"{name}.csv"
    cues = [cue for cue in dict.fromkeys(step.cue for step in script_for(inputs)) if cue != "rest"]
    with RecordingWriter(path, body.layout) as writer:
        writer.write(body.play([step for cue in cues for step in (("rest", 1.5), (cue, 1.2))]))
        writer.write(body.play([("rest", 1.5)]))
    fits = CalibrationFile.of(name).path
    with contextlib.redirect_stdout(io.StringIO()) as lines:
        main(["replay", str(path), "--profile", name, "--calibration", str(fits)])
    return [json.loads(line) for line in lines.getvalue().splitlines()]


events = {}
for name in sys.argv[1:] or library.profile_names():
    library.save_profile(f"My {name}", library.read_profile_text(name))
    inputs = library.load_profile(name).inputs
    events[name] = play(name, inputs) if calibrate(name, inputs, seed=0) else None

for seed in range(3):
    calibrate(PLAYER, library.load_profile("one-switch").inputs, seed)
when = datetime(2026, 1, 2, tzinfo=UTC)
add_result(PLAYER, Result(when, "Balloon", False, 71.5, 30, 9, 2, 1, [(0.5, 0.25)]))
Preferences().change(theme="dark", text_size=150, pace=2.0, scanning=True, scan_seconds=2.5)
sensors = {"main": Source("text:COM3", 250, ("2", "jaw"), "usb:1")}
monitor = Monitor(True, "127.0.0.1", 47801, "secret")
save_settings(Settings(PLAYER, "neck", "My neck", "print", True, False, sensors, monitor))
print(json.dumps(events))

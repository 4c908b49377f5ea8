"""`store` has the second release's daemon write the files that the first had not, and then kills it
with three changes on trial. `open` asks a running daemon. Each prints what the daemon holds."""

import json
import subprocess
import sys
import time
from types import SimpleNamespace

import msgspec

from myopad import paths
from myopad.calibration.fitting import Take, fit_inputs
from myopad.calibration.script import script_for
from myopad.calibration.store import CalibrationFile
from myopad.profiles.library import load_profile
from myopad.recordings.writer import RecordingWriter
from myopad.sensors.simulator import Muscles, Simulator
from myopad.service.access.options import Memory
from myopad.service.control import messages as m
from myopad.service.control.client import running_daemon

LAYOUT = """\
format = 1
name = "Zoë's game"
games = ["zoe"]

[[action]]
name = "Jump"
to = "key.j"
urgency = "urgent"
"""


def until(question):
    deadline = time.monotonic() + 60
    while not (answer := question()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return answer


def playing():
    client = until(running_daemon)
    until(lambda: client.ask(m.GetStatus()).state == "playing")
    return client.ask


def holdings(ask):
    return {
        "settings": repr(ask(m.GetSettings())),  # which, unlike JSON, always has the defaults
        "options": ask(m.GetGlance()).options,
        "assignments": ask(m.GetAssignments("one-switch")),
        "layout": [each for each in ask(m.ListLayouts()) if each.name == "zoe"],
        "profiles": {e.name: ask(m.ReadProfile(e.name)) for e in ask(m.ListProfiles()) if e.saved},
        "card": ask(m.GetCard("Built")),
        "presses at": round(until(lambda: ask(m.Look()).meters)["left_leg"].thresholds["press"], 3),
    }


def change_on_trial(ask):
    ask(m.Tune("left_leg", {"press": 0.7}, on_trial=True))
    other_leg = ask(m.ReadProfile("Built")).replace("left_leg", "right_leg")
    ask(m.SaveProfile("Built", other_leg, on_trial=True))
    ask(m.ChangeSettings({"second_player": "Guest"}, on_trial=True))
    return ask(m.GetStatus()).trial


def prepare(recording):
    inputs = load_profile("four-limbs").inputs
    body = Simulator(Muscles(channels=8, rate=250), seed=0)
    block = body.play([(step.cue, step.seconds) for step in script_for(inputs)])
    CalibrationFile.of("Player").add(fit_inputs(inputs, {"main": Take(body.layout, [block])}).fits)
    with RecordingWriter(recording, body.layout) as writer:
        writer.write(body.play([("rest", 120)]))
    (paths.home() / "layouts").mkdir()
    (paths.home() / "layouts/zoe.toml").write_text(LAYOUT, encoding="utf-8")
    memory, menu = Memory(), SimpleNamespace()
    memory.follow("Player", "racing", menu)
    menu.pace = 2.0  # as the menu learns it from a slow gesture
    memory.follow("Player", "neck", menu)


def store():
    prepare(recording := paths.home() / "rest.csv")
    command = [sys.executable, "-m", "myopad", "run", "--output", "print", "--source", recording]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as daemon:
        try:
            until(running_daemon).ask(m.Assign("one-switch", {"arm": "left_leg"}))
            ask = playing()
            ask(m.ChangeSettings({"follow_games": False}))
            ask(m.ChangeMenuOptions({"corner": "bottom_left", "size": 150, "scan_seconds": 2.5}))
            ask(m.ChangeMenuOptions({"opacity": 50, "show_efforts": False, "speak": "never"}))
            ask(m.BuildProfile("zoe", movements=["left_leg"], name="Built"))
            ask(m.Tune("left_leg", {"press": 0.4}))
            ask(m.UseProfile("Built"))
            return holdings(ask), change_on_trial(ask)
        finally:
            daemon.kill()


def reopen():
    ask = playing()
    found = holdings(ask), change_on_trial(ask)
    ask(m.SettleTrial(keep=False))
    assert ask(m.GetStatus()).trial is None and holdings(ask) == found[0]
    return found


print(json.dumps(msgspec.to_builtins({"store": store, "open": reopen}[sys.argv[1]]())))

"""Asks a daemon that runs on the simulator every request there is. Prints what it was told."""

import json
import time

import msgspec

from myopad.sensors.base import Source
from myopad.service.control import messages as m
from myopad.service.control.client import Client

client, asked, seen = Client.local(), set(), {}


def ask(request):
    asked.add(type(request))
    return client.ask(request)


def until(question):
    deadline = time.monotonic() + 200
    while not (answer := question()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return answer


def ask_about_the_menu():
    assert ask(m.ChangeMenuOptions({"scan_seconds": 5, "speak": "never"})).scan_seconds == 5
    assert ask(m.Attend("overlay", limit="Unseen.")).overlay_limit == "Unseen."
    assert not ask(m.Attend("window", focused=True)).in_window
    assert ask(m.GetGlance()).menu is None
    first = ask(m.WorkMenu("open")).menu
    assert [ask(m.WorkMenu(do)).menu.at for do in ("next", "previous")] == [first.at + 1, first.at]
    assert ask(m.GetStatus()).state == "paused"
    ask(m.WorkMenu("pick", "Resume"))
    until(lambda: ask(m.GetStatus()).state == "playing" and not ask(m.GetGlance()).menu)
    ask(m.SettleTrial(keep=True))


def ask_about_games():
    assert "one-button" in [layout.name for layout in ask(m.ListLayouts())]
    built = ask(m.BuildProfile("one-button", "A game", ("a-game",)))
    assert ask(m.GetCard(built.name)) == built.card != ask(m.GetCard())
    assert ask(m.Assign("one-switch", {"arm": "arm"})) == ask(m.GetAssignments("one-switch"))
    assert ask(m.FindSensors()).candidates
    ask(m.ListGames())


ask(m.Calibrate())
ask(m.CancelCalibration())
cancelled = until(lambda: ask(m.GetStatus()).outcome)
ask(m.Calibrate())
until(lambda: ask(m.GetStatus()).outcome.number > cancelled.number)
seen["calibrated"] = list(ask(m.GetStatus()).outcome.qualities)

ask(m.Perform("rest"))
start = ask(m.Look()).t
until(lambda: ask(m.Look()).t > start + 1.5)
ask(m.Perform("squeeze"))
seen["held"] = until(lambda: ask(m.GetStatus()).held)
ask(m.Perform("rest"))
view = ask(m.Look(since=0))
seen["samples"] = sum(len(chunk.block().samples) for chunk in view.chunks)

seen["states"] = []
for request in (m.Pause(), m.Resume(), m.HoldBack(20), m.HoldBack(0)):
    ask(request)
    seen["states"].append(ask(m.GetStatus()).state)

ask(m.Tune("arm", {"press": 0.5}))
ask(m.RestoreFits(ask(m.GetFits()).history[0].key))
ask(m.SaveProfile("Mine", ask(m.ReadProfile("one-switch"))))
ask(m.UseProfile("Mine"))
seen["profile"] = ask(m.GetStatus()).profile
ask(m.UseProfile("one-switch"))
ask(m.DeleteProfile("Mine"))
seen["profiles"] = [entry.name for entry in ask(m.ListProfiles())]
ask(m.ChangeSettings({"on_keys": True}))
ask(m.Reload())
seen["settings"] = msgspec.to_builtins(ask(m.GetSettings()))
seen["players"] = ask(m.ListPlayers())
seen["sensors"] = len(ask(m.ListSensors()))
seen["detected"] = len(ask(m.DetectSensor(Source("sim"))).layout.channels)
if hasattr(m, "GetGlance"):  # from the second release on
    ask_about_the_menu()
    ask_about_games()
ask(m.Stop())
seen["unasked"] = [name for name, kind in m.REQUESTS.items() if kind not in asked]
print(json.dumps(seen))

"""The real daemon, with stand-in controllers."""

import contextlib
import json
import subprocess

import pytest

from myopad.controllers.base import Found, Kind
from myopad.controllers.hub import matched
from myopad.controllers.ticks import Tick
from myopad.errors import UserError
from myopad.profiles.library import Library
from myopad.service.control import messages as m
from tests.support import faults
from tests.support.controllers import Desk
from tests.support.daemon import RunningDaemon, myopad
from tests.support.emulators import wait_until
from tests.support.live import LivePlayer
from tests.support.shared import MYOPAD

SHIFTED = """
inputs.arm.decoder = "switch"
inputs.thumb = { decoder = "controller", control = "pad.left_stick" }
bind = [
    { when = "arm", to = ["layer.look", "key.space"], mode = "toggle" },
    { when = "thumb", to = "pad.right_stick", layer = "look" },
]
"""


def test_two_of_one_model_keep_their_sockets_and_one_alone_may_move():
    own, helpers = (Tick("x", place, "Pad", Kind.PAD, place == "2") for place in "12")
    one, two, three = (Found("x", place, f"/{place}", "Pad", Kind.PAD) for place in "123")
    assert matched([own, helpers], [two, one], {}) == {own: one, helpers: two}
    assert matched([own, helpers], [two], {}) == {helpers: two}
    assert matched([own, helpers], [three, two], {helpers: two}) == {own: three, helpers: two}


def test_a_player_with_no_sensor_ticks_a_pad_says_what_they_can_press_and_plays(tmp_path):
    desk = Desk(tmp_path)
    pad, box = desk.plug("Pad"), desk.plug("Box", Kind.KEYBOARD)
    with RunningDaemon(inject=[desk.inject, faults.print_as_a_device]) as daemon:
        with pytest.raises(UserError, match="all that is typed"):
            daemon.ask(m.UseController(box.id, "player"))
        daemon.ask(m.UseController(pad.id, "player"))
        wait_until(lambda: pad.hidden)
        pad.set({"pad.a": 1, "pad.left_x": -1})
        wait_until(lambda: daemon.held == {"pad.a": 1, "pad.left_x": -1})
        assert (daemon.status.state, daemon.status.problems) == ("playing", [])
        worked = daemon.ask(m.GetControllers()).worked
        assert daemon.ask(m.ChooseControls(worked)).can == ["pad.left_stick", "pad.a"]
        pad.set({"pad.a": 0, "pad.left_x": 0})
        daemon.ask(m.UseProfile(daemon.ask(m.BuildProfile("first-person")).name))
        pad.set({"pad.left_x": 1, "pad.a": 1})
        wait_until(lambda: sum(event["control"] == "mouse.x" for event in daemon.events) > 5)
        assert "mouse.left" in daemon.held
        pad.unplug()
        wait_until(lambda: not daemon.held and "Pad is unplugged" in str(daemon.status.problems))
        pad = desk.plug("Pad", place="another socket")
        daemon.reach("playing")
        wait_until(lambda: pad.hidden)
        daemon.ask(m.UseController(pad.id, None))
        assert not (pad.hidden or box.hidden)


@pytest.mark.heavy
def test_a_lost_sensor_leaves_the_thumb_playing_and_a_recording_replays_both(tmp_path):
    desk, out = Desk(tmp_path), tmp_path / "play.csv"
    pad = desk.plug("Pad")
    with LivePlayer(tmp_path, speed=2) as player:
        Library().save("shifted", SHIFTED)
        assert "the player's" in myopad("controllers", "--tick", "pad", inject=[desk.inject]).stdout
        with RunningDaemon("--profile", "shifted", inject=[desk.inject]) as daemon:
            daemon.reach("playing")
            assert not pad.hidden  # since no device of ours stands in for it
            command = [*MYOPAD, "record", "--out", out]
            with subprocess.Popen(command) as recording, contextlib.ExitStack() as stack:
                stack.callback(recording.terminate)
                wait_until(out.exists)
                daemon.pass_seconds(1)
                pad.set({"pad.left_x": 1, "pad.b": 1})
                player.hold(daemon)
                wait_until(lambda: daemon.held.keys() == {"pad.right_x", "pad.b", "key.space"})
                player.go_silent()
                wait_until(lambda: daemon.held.keys() == {"pad.left_x", "pad.b"})
                pad.set({"pad.b": 0})
                wait_until(lambda: "pad.b" not in daemon.held)
                player.relax()
                player.resume()
                daemon.reach("playing")
                daemon.pass_seconds(2)
                wait_until(
                    lambda: '"pad.b", "value": 0' in (tmp_path / "play.csv.jsonl").read_text()
                )
    replayed = map(json.loads, myopad("replay", out, "--profile", "shifted").stdout.splitlines())
    assert [(e["control"], e["value"]) for e in replayed] == [
        (e["control"], e["value"]) for e in daemon.events
    ]


@pytest.mark.heavy
def test_our_pad_is_there_from_the_start_for_a_player_who_has_a_pad_profile(tmp_path):
    with LivePlayer(tmp_path), RunningDaemon() as daemon:
        daemon.pass_seconds(1.5)
        assert list(daemon.status.devices) == ["key"]
    (tmp_path / "later").mkdir()
    Library().save("racer", Library().text("one-switch").replace("key.space", "pad.a"))
    with LivePlayer(tmp_path / "later"), RunningDaemon() as daemon:
        wait_until(lambda: "pad" in daemon.status.devices)
        assert daemon.status.profile == "one-switch"

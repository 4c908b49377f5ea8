"""Ordinary life with the real daemon."""

import json
import signal
import subprocess

import numpy as np
import pytest

from myopad.errors import UserError
from myopad.profiles.library import Library
from myopad.recordings.reader import open_recording
from myopad.service.control import messages as m
from myopad.service.control.client import Client
from myopad.storage.settings import load_settings
from tests.support import faults, players
from tests.support.daemon import RunningDaemon, myopad, refusal
from tests.support.emulators import wait_until
from tests.support.live import LivePlayer
from tests.support.shared import MYOPAD

ON_ENTER = Library().text("one-switch").replace("key.space", "key.enter")


def test_pause_releases_and_resume_needs_a_fresh_effort(player, daemon):
    player.hold(daemon)
    myopad("ctl", "pause")
    wait_until(lambda: not daemon.held)
    assert json.loads(myopad("ctl", "status", "--json").stdout)["state"] == "paused"
    presses = daemon.presses()
    myopad("ctl", "resume")
    daemon.pass_seconds(1)
    assert daemon.presses() == presses
    assert player.plays(daemon)
    assert "playing" in myopad("ctl", "status").stdout


@pytest.mark.parametrize("stop", [signal.SIGTERM, signal.SIGINT, signal.SIGHUP, "ctl"])
def test_stopping_releases(player, daemon, stop):
    player.hold(daemon)
    myopad("ctl", "stop") if stop == "ctl" else daemon.process.send_signal(stop)
    assert daemon.wait() == 0
    assert not daemon.held
    assert "not running" in refusal("ctl", "status")


def test_silence_in_mid_line_releases_and_play_resumes(player, daemon):
    player.hold(daemon)
    player.go_silent()
    wait_until(lambda: not daemon.held and daemon.status.sensors["main"].state == "silent")
    presses = daemon.presses()
    player.resume()
    daemon.pass_seconds(1)
    assert daemon.presses() == presses, "the effort from before the silence must not count"
    assert player.plays(daemon)


def test_waits_for_a_sensor_that_is_missing_at_the_start(player):
    player.unplug()
    with RunningDaemon() as daemon:
        wait_until(lambda: daemon.status.problems)
        assert daemon.status.state == "trouble"
        player.plug()
        assert player.plays(daemon)


def test_a_profile_change_releases_and_is_remembered(player, daemon, tmp_path):
    (tmp_path / "enter.toml").write_text(ON_ENTER)
    player.hold(daemon)
    myopad("ctl", "profile", "enter.toml", cwd=tmp_path)
    wait_until(lambda: not daemon.held)
    player.hold(daemon, control="key.enter")
    assert load_settings().profile == str(tmp_path / "enter.toml")


def test_a_bad_change_leaves_the_controls_as_they_are(player, daemon, tmp_path):
    (tmp_path / "typo.toml").write_text(ON_ENTER.replace("key.enter", "key.entre"))
    player.hold(daemon)
    assert "key.enter" in refusal("ctl", "profile", tmp_path / "typo.toml")
    assert "not calibrated" in refusal("ctl", "profile", "wrist")
    assert "one-switch" in refusal("ctl", "profile", "one-swich")
    for changes in ({"sensors": {"main": {"source": "txet:x"}}}, {"output": "?"}, {"playr": "A"}):
        with pytest.raises(UserError):
            daemon.ask(m.ChangeSettings(changes))
    assert daemon.status.profile == "one-switch"
    assert player.plays(daemon)


def test_an_edit_applies_at_once(player, daemon):
    daemon.ask(m.SaveProfile("one-switch", ON_ENTER))
    player.hold(daemon, control="key.enter")


def test_each_player_has_a_calibration(player, daemon):
    daemon.ask(m.ChangeSettings({"player": "../B"}))
    assert daemon.status.inputs["arm"].quality is None
    daemon.ask(m.ChangeSettings({"player": "Player"}))
    assert player.plays(daemon)


def test_output_comes_back_when_the_client_that_held_it_back_goes(player, daemon):
    player.hold(daemon)
    with Client.local() as window:
        window.ask(m.HoldBack(30))
        wait_until(lambda: not daemon.held)
        presses = daemon.presses()
        player.relax()
        daemon.pass_seconds(1)
        player.tense()
        wait_until(lambda: window.ask(m.Look()).intents["arm"])
        assert daemon.presses() == presses
    assert player.plays(daemon)


def test_output_comes_back_when_the_client_that_held_it_back_hangs(player, daemon):
    with Client.local() as window:
        window.ask(m.HoldBack(0.5))
        daemon.pass_seconds(1.5)
        assert player.plays(daemon)


def test_a_moved_threshold_is_used_and_saved(player, daemon):
    player.plays(daemon)
    daemon.ask(m.Tune("arm", {"press": 0.5}))
    myopad("ctl", "stop")
    with RunningDaemon() as again:
        meters = wait_until(lambda: again.ask(m.Look()).meters)
        assert meters["arm"].thresholds["press"] == pytest.approx(0.5, abs=0.05)


def test_record_goes_through_the_daemon_that_holds_the_port(player, daemon, tmp_path):
    myopad("record", "--out", tmp_path / "rest.csv", "--seconds", 1)
    samples = np.vstack([b.samples for b in open_recording(tmp_path / "rest.csv").blocks()])
    assert len(samples) >= players.RATE
    assert set(samples.flat) <= set(player.rest.flat)


def test_a_live_run_prints_what_replay_prints(tmp_path):
    live = LivePlayer(tmp_path)
    block = players.simulator(1, seed=3).play([("rest", 1), ("squeeze", 0.5), ("rest", 0.6)] * 2)
    np.savetxt(tmp_path / "play.csv", block.samples, "%.2f", header="ch1", comments="")
    reading = ["--calibration", live.file.path, "--rate", players.RATE]
    replayed = myopad("replay", tmp_path / "play.csv", *reading).stdout
    assert replayed.count("\n") == 4
    playing = ["--source", tmp_path / "play.csv", *reading, "--output", "print"]
    assert myopad("run", *playing, inject=[faults.patient_with_stalls]).stdout == replayed


def test_printing_ends_when_its_reader_does():
    myopad("calibrate", "--source", "sim:speed=20,channels=1")
    command = [*MYOPAD, "run", "--source", "sim:speed=5,channels=1", "--output", "print"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as daemon:
        assert b"key.space" in daemon.stdout.readline()
        daemon.stdout.close()
        assert daemon.wait(30) == 0


def test_the_simulator_types_only_through_a_named_output():
    myopad("calibrate", "--source", "sim:speed=20,channels=1")
    for output, types in (("auto", False), ("print", True)):
        source = "sim:speed=5,channels=1"
        with RunningDaemon(
            "--source", source, "--output", output, inject=[faults.print_by_default]
        ) as daemon:
            daemon.ask(m.Perform("rest"))
            daemon.pass_seconds(1)
            daemon.ask(m.Perform("squeeze"))
            wait_until(lambda: daemon.status.held and daemon.status.simulated)
        assert bool(daemon.events) == types

"""The real window against a real daemon."""

import socket
from zipfile import ZipFile

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QPushButton

from myopad.profiles.library import Library
from myopad.recordings.reader import open_recording
from myopad.service.control import messages as m
from myopad.storage.settings import load_settings
from myopad_configurator.app import watcher
from myopad_configurator.icons import icon
from myopad_configurator.practice.results import load_results
from tests.support.daemon import RunningDaemon
from tests.support.live import LivePlayer
from tests.support.window import Desk


@pytest.mark.heavy
def test_one_input_is_redone_alone_and_the_earlier_calibration_restored():
    with RunningDaemon("--source", "sim:speed=10,channels=2") as daemon, Desk() as desk:
        desk.click("Calibration")
        made = []
        for action in ("Calibrate this profile", "Redo Arm", "Refresh (15 s)"):
            desk.click(action)
            desk.until(lambda: desk.status.outcome and desk.status.outcome.number > len(made))
            made.append(daemon.ask(m.GetFits()).current["arm"].made)
        assert len(set(made)) == 3
        desk.until(lambda: len(desk.find("Earlier calibration").values) == 2)
        desk.click("Restore it")
        desk.until(lambda: daemon.ask(m.GetFits()).current["arm"].made == made[1])


def test_the_tray_menu_pauses_and_changes_profile_and_player(player, daemon, desk):
    def action(menu, text):
        return desk.until(lambda: next((a for a in menu.actions() if a.text() == text), None))

    tray = desk.app.tray
    Library().save(
        "enter",
        Library()
        .text("one-switch")
        .replace("key.space", "key.enter")
        .replace("One switch", "A & B"),
    )
    tray.menu.aboutToShow.emit()
    action(tray.profiles, "A && B").trigger()
    desk.until(lambda: desk.status.profile == "enter")
    player.hold(daemon, control="key.enter")
    action(tray.menu, "Pause").trigger()
    desk.until(lambda: tray.look == "paused" and not daemon.held)
    action(tray.menu, "Resume").trigger()
    desk.until(lambda: tray.look == "playing")
    daemon.ask(m.ChangeSettings({"player": "<b>B</b>"}))
    desk.until(lambda: tray.look == "trouble")
    action(tray.players, "Player").trigger()
    desk.until(lambda: tray.look == "playing")


def test_the_icons_differ_in_shape(desk):
    outlines = [icon(look).pixmap(32).mask().toImage() for look in ("playing", "paused", "trouble")]
    assert outlines[0] != outlines[1] != outlines[2] != outlines[0]


def test_the_window_outlives_the_daemon_and_finds_it_again(player, daemon, desk):
    daemon.process.kill()
    daemon.wait()
    desk.sees("Not running")
    desk.find("Start myopad")
    with RunningDaemon() as again:
        desk.sees("Playing")
        desk.click("Pause or resume")
        desk.until(lambda: again.status.paused)


@pytest.mark.heavy
def test_every_setting_survives_a_restart(player):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    ticks = [
        "Sound the calibration's cues",
        "Change profile with the game",
        "Send keys in place of a gamepad",
        "Let another computer watch",
        "Work it by scanning, with one switch",
    ]
    typed = {"Monitor address": "localhost"}
    with RunningDaemon() as daemon, Desk() as desk:
        daemon.reach("playing")
        desk.click("Calibration")
        desk.click("Time between efforts: more")
        desk.click("Settings")
        for name, text in typed.items():
            desk.type(name, text)
        desk.type("Monitor port", str(port))
        desk.choose("Colours", "dark")
        desk.choose("How it reaches the game", "none")
        for name in ("Text size: more", "Scanning time: more", *ticks):
            desk.click(name)
        token = desk.until(lambda: desk.find("Token").text())
        desk.click("Keep the change")
        desk.until(lambda: not daemon.status.trial)
    with RunningDaemon(), Desk() as desk:
        desk.click("Settings")
        assert [desk.find(name).isChecked() for name in ticks] == [False, False, True, True, True]
        assert {name: desk.find(name).text() for name in typed} == typed
        numbers = [
            desk.find(name).value() for name in ("Monitor port", "Text size", "Scanning time")
        ]
        assert numbers == [port, 125, 1.1]
        assert [
            desk.find(name).currentText() for name in ("Colours", "How it reaches the game")
        ] == ["Dark", "Send nothing"]
        assert desk.find("Token").text() == token
        assert desk.app.preferences.pace_of("Player") == 1.5


def test_a_threshold_can_be_dragged_or_typed(daemon, desk):
    def press():
        return daemon.ask(m.Look()).meters["arm"].thresholds["press"]

    desk.click("Live view")
    bar = desk.find("Level of Arm")
    desk.settle()
    QTest.mousePress(
        bar, Qt.MouseButton.LeftButton, pos=QPoint(round(bar.width() * press() / 1.5), 9)
    )
    QTest.mouseRelease(bar, Qt.MouseButton.LeftButton, pos=QPoint(bar.width() // 3, 9))
    desk.until(lambda: press() == pytest.approx(0.5, abs=0.02))
    desk.type("Arm: Press above", "33")
    desk.until(lambda: press() == 0.33)
    desk.type("Arm: Steadying", "160")
    desk.until(lambda: daemon.ask(m.GetSteadying()) == {"arm": 0.16})
    desk.click("Arm: as measured")
    desk.until(lambda: daemon.ask(m.GetSteadying()) == {"arm": 0.02})


def test_why_names_the_cause_and_saves_what_it_shows(player, daemon, desk, tmp_path):
    player.plays(daemon)
    desk.click("Why?")
    desk.sees("Space, after Arm")
    desk.window.pages["Why?"].save(tmp_path / "why.csv")
    saved = {
        value
        for block in open_recording(tmp_path / "why.csv").blocks()
        for value in block.samples.flat
    }
    assert saved & (set(player.efforts["squeeze"].flat) - set(player.rest.flat))


def test_practice_holds_output_back_keeps_its_result_and_suggests_a_sensitivity(
    player, daemon, desk, tmp_path
):
    before = daemon.ask(m.GetFits()).current["arm"].fit["press"]
    desk.click("Practice")
    desk.settle()
    desk.click("Balloon easy")
    desk.until(lambda: desk.status.state == "held_back")
    player.speed = 8  # and the player never lifts a finger
    desk.click("Make it more sensitive")
    player.speed = 2
    desk.until(lambda: daemon.ask(m.GetFits()).current["arm"].fit["press"] < before)
    [result], _ = load_results("Player")
    assert (result.game, result.score, result.misses, result.false_presses) == (
        "Balloon easy",
        50,
        6,
        0,
    )
    desk.window.pages["Practice"].export_to(tmp_path / "results.csv")
    assert "Balloon easy,False,50.0" in (tmp_path / "results.csv").read_text()
    assert player.plays(daemon)


def test_a_therapist_watches_and_records_but_cannot_change_anything(daemon, desk, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    daemon.ask(m.ChangeSettings({"monitor": {"enabled": True, "port": port}}))
    desk.window = window = watcher(f"127.0.0.1:{port}", load_settings().monitor.token)
    window.show()
    live = window.pages["Live view"]
    live.record_to(tmp_path / "seen.csv")
    desk.sees("Good contact")
    start = daemon.ask(m.Look()).t
    desk.until(lambda: daemon.ask(m.Look()).t > start + 3)
    desk.settle()
    live.record_to(None)
    window.link.close()
    assert sum(len(block.samples) for block in open_recording(tmp_path / "seen.csv").blocks()) > 500
    assert not [
        b
        for b in window.findChildren(QAbstractButton)
        if isinstance(b, QPushButton) and "more" in b.accessibleName()
    ]


def test_a_report_holds_the_signal_only_with_consent_given_for_that_report(desk, tmp_path):
    def holds_signal(name):
        desk.window.pages["Settings"].report.save_to(tmp_path / name)
        desk.find("Save a report…")
        with ZipFile(tmp_path / f"{name}.zip") as report:
            return any(each.endswith(".csv") for each in report.namelist())

    desk.click("Settings")
    desk.click("Include the last 30 seconds of signal")
    assert [holds_signal("first"), holds_signal("second")] == [True, False]


def test_live_view_names_a_dead_electrode_while_play_goes_on(tmp_path):
    with (
        LivePlayer(tmp_path, "wrist", 8, ["fist"], speed=2) as player,
        RunningDaemon() as daemon,
        Desk() as desk,
    ):
        desk.click("Live view")
        desk.sees("Good contact")
        dead = np.arange(8) == 3
        player.rest = np.where(dead, 0, player.rest)
        player.efforts["fist"] = np.where(dead, 0, player.efforts["fist"])
        player.relax()
        desk.sees("! ch4: The signal is flat")
        player.hold(daemon, "fist", "pad.a")

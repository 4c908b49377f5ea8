"""What a user stored with the release opens whole, and plays as it did."""

import json
import shutil
from itertools import groupby

import pytest

from myopad.calibration.store import CalibrationFile, players
from myopad.cli.main import main
from myopad.profiles.library import load_profile
from myopad.sensors.base import Source
from myopad.storage.settings import Monitor, Settings, load_settings
from myopad_configurator.practice.results import load_results
from myopad_configurator.preferences import Preferences

pytestmark = pytest.mark.xdist_group("released")

PLAYER = "Zoë O'B."


@pytest.fixture(scope="module")
def written(released, tmp_path_factory):
    folder = tmp_path_factory.mktemp("released-home")
    return folder, released("store", MYOPAD_HOME=str(folder))


@pytest.fixture
def played(written, home):
    """Puts the release's files in this test's home. Gives each profile's events in the release."""
    shutil.copytree(written[0], home)
    return written[1]


def test_settings_history_results_and_preferences_open_whole(played):
    sensors = {"main": Source("text:COM3", 250, ("2", "jaw"), "usb:1")}
    monitor = Monitor(True, "127.0.0.1", 47801, "secret")
    wanted = Settings(PLAYER, "neck", "My neck", "print", True, False, sensors, monitor)
    assert load_settings() == wanted and PLAYER in players()
    calibration, problem = CalibrationFile.of(PLAYER).load()
    assert list(calibration.inputs) == ["arm"] and problem is None
    assert len(list(CalibrationFile.of(PLAYER).history())) == 2
    [result] = load_results(PLAYER)
    assert (result.score, result.misses, result.path) == (71.5, 2, [(0.5, 0.25)])
    chosen = Preferences().now
    assert (chosen.theme, chosen.text_size, chosen.pace) == ("dark", 150, 2)
    assert (chosen.scanning, chosen.scan_seconds) == (True, 2.5)


def moves(events, profile):
    """The ways in which each control was pushed past half and let go, in turn.

    How often a turbo repeats depends on milliseconds, so its presses count once.
    """
    repeating = {word for bind in profile.bind if bind.mode == "turbo" for word in bind.to}
    found = {}
    for event in events:
        control, value = event["control"], event["value"]
        if abs(value) > 0.5 or not (value or control in repeating):
            found.setdefault(control, []).append(round(value))
    ways = {name: [way for way, _ in groupby(values) if way] for name, values in found.items()}
    return {
        name: each for name, each in ways.items() if each and name not in ("mouse.x", "mouse.y")
    }


@pytest.mark.parametrize("prefix", ["My ", ""], ids=["saved", "shipped"])
def test_each_profile_plays_its_recording_with_its_calibration(played, home, capsys, prefix):
    then, now = {}, {}
    for name, events in played.items():
        profile = load_profile(prefix + name)
        if events is not None:  # the simulator has no voice and no gyroscope
            fits = CalibrationFile.of(name).path
            chosen = ["--profile", prefix + name, "--calibration", str(fits)]
            main(["replay", str(home / f"{name}.csv"), *chosen])
            now[name] = moves(map(json.loads, capsys.readouterr().out.splitlines()), profile)
            then[name] = moves(events, profile)
    assert now == then and sum(map(bool, then.values())) >= 10

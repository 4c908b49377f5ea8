"""Layouts, assignments, the menu's memory and a change on trial, as a release left them."""

import json
import shutil

import pytest

from tests.released.releases import SECOND
from tests.support.daemon import RunningDaemon

pytestmark = pytest.mark.xdist_group("released")


@pytest.fixture(scope="module")
def written(released, tmp_path_factory):
    folder = tmp_path_factory.mktemp("daemon-files")
    holdings, trial = released(SECOND)("daemon_files", "store", MYOPAD_HOME=str(folder / "home"))
    shutil.copytree(folder / "home", folder / "as-left")
    return folder, holdings, trial


@pytest.fixture
def home(home, written, monkeypatch):
    """The very folder that the release used, as some of its files name others by their paths."""
    folder = written[0]
    shutil.rmtree(folder / "home")
    monkeypatch.setenv("MYOPAD_HOME", str(folder / "home"))
    return shutil.copytree(folder / "as-left", folder / "home")


def reopened(released, home):
    with RunningDaemon("--source", home / "rest.csv"):
        return released(SECOND)("daemon_files", "open")


def test_all_opens_whole_and_what_was_on_trial_is_undone(released, written, home):
    left = json.loads((home / "on-trial.json").read_text())
    assert all(left[part] for part in ("settings", "fits", "assignments", "profiles"))
    holdings, trial = reopened(released, home)
    assert holdings == written[1]
    assert trial["seconds_left"] == pytest.approx(written[2]["seconds_left"], abs=10)  # by the pace
    assert {"racing", "neck"} < set(
        json.loads((home / "players/Player/menu.json").read_text())["recent"]
    )
    assert not list(home.rglob("*.broken-*"))


def test_the_last_good_copies_stand_in_for_damaged_files(released, written, home):
    (home / "menu.json").write_text("{")
    (home / "players/Player/assignments.json").write_text("{")
    assert reopened(released, home)[0] == written[1]

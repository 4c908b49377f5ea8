"""A release's files go to their players with nothing lost, wherever the upgrade is cut off."""

import itertools
import shutil

import pytest

from myopad.calibration.store import CalibrationFile
from myopad.players import roster
from myopad.players.menu_options import menu_of
from myopad.players.migration import migrate
from myopad.profiles.library import Library
from myopad.service.control import messages as m
from myopad.storage.files import save
from myopad.storage.players import players
from myopad.storage.settings import load_settings, settings_path, stored_settings
from tests.released.releases import FIRST, SECOND
from tests.support.cuts import cut_off, disk_full, files_in, forks, killed
from tests.support.household import started

pytestmark = pytest.mark.xdist_group("released")

PLAYER = "Zoë O'B."
MENU = '{"options": {"size": 150}, "recent": ["My one-switch"], "paces": {"one-switch": 2}}'


@pytest.fixture(scope="module", params=[pytest.param(FIRST, marks=pytest.mark.heavy), SECOND])
def left(request, released, tmp_path_factory):
    folder = tmp_path_factory.mktemp("migration")
    released(request.param)("store", "one-switch", MYOPAD_HOME=str(folder / "home"))
    (folder / "home/one-switch.csv").unlink()
    (folder / "home/menu.json").write_text(MENU)
    return shutil.copytree(folder / "home", folder / "as-left")


@pytest.fixture
def home(home, left, monkeypatch):
    """The very folder that the release used, as its last good copies go by their paths."""
    monkeypatch.setenv("MYOPAD_HOME", str(left.with_name("home")))
    return afresh(left)


def afresh(left):
    shutil.rmtree(left.with_name("home"))
    return shutil.copytree(left, left.with_name("home"))


def holdings():
    return {
        name: (
            stored_settings(name),
            menu_of(name),
            CalibrationFile.of(name).load(),
            list(CalibrationFile.of(name).history()),
            Library(name).text("My one-switch"),
        )
        for name in (PLAYER, "one-switch")
    }


def test_every_player_has_what_the_computer_had(home):
    before = holdings()
    migrate()
    assert holdings() == before and players() == [PLAYER, "neck", "one-switch"]
    assert "sensors" not in settings_path().read_text()
    for settings, menu, *_ in before.values():
        assert settings.value.sensors["main"].identity == "usb:1"
        assert (settings.value.profile, menu.value.options.size) == ("My neck", 150)
    assert [menu.value.options.pace for _, menu, *_ in before.values()] == [None, 2]
    once = files_in(home)
    migrate()
    assert files_in(home) == once


@forks
@pytest.mark.parametrize("fault", [killed, pytest.param(disk_full, marks=pytest.mark.heavy)])
def test_an_upgrade_that_is_cut_off_loses_nothing_and_is_finished_later(home, left, fault):
    wanted = holdings()
    for at in itertools.count():
        afresh(left)
        reached = cut_off(migrate, at, fault, {"replace"})
        assert holdings() == wanted
        migrate()
        assert holdings() == wanted and "sensors" not in settings_path().read_text()
        assert not list(home.rglob(".saving-*"))
        if not reached:
            break
    assert at > 12


def test_last_good_copies_still_serve_after_the_folder_is_moved(home, tmp_path, monkeypatch):
    wanted = load_settings(), CalibrationFile.of(PLAYER).read()
    migrate()
    monkeypatch.setenv("MYOPAD_HOME", str(shutil.copytree(home, tmp_path / "moved")))
    for path in (settings_path(), CalibrationFile.of(PLAYER).path):
        path.write_bytes(b"")
    assert (load_settings(), CalibrationFile.of(PLAYER).load().value) == wanted


def test_settings_that_were_cut_before_the_upgrade_are_not_taken_for_whole(home):
    wanted = load_settings()
    settings_path().write_text("format = 1\n")
    migrate()
    assert stored_settings().value == wanted and "lost its last lines" in stored_settings().problem


def test_a_new_player_gets_what_is_dropped_in_but_not_the_earlier_players_games(home):
    migrate()
    save(home / "profiles/Gift.toml", Library().text("wrist").encode())
    library = Library(roster.add("New"))
    assert list(filter(library.is_saved, library.names())) == ["Gift"]
    assert menu_of("New").value.options.size == 100


def test_settings_written_in_the_old_way_still_take_effect(home):
    settings_path().write_text(settings_path().read_text().replace("text:COM3", "text:/absent"))
    with started() as daemon:
        old_way = 'player = "neck"\nprofile = "neck"\n[sensors.main]\nsource = "text:/nowhere"\n'
        settings_path().write_text(old_way)
        daemon.ask(m.Reload())
        assert daemon.ask(m.GetStatus()).sensors["main"].source == "text:/nowhere"
    assert stored_settings(PLAYER).value.sensors["main"].source == "text:/absent"

import unicodedata
from pathlib import PureWindowsPath
from urllib.parse import quote

import pytest
from hypothesis import given
from hypothesis import strategies as st

from myopad.calibration.store import CalibrationFile
from myopad.errors import UserError
from myopad.profiles.library import Library, load_profile
from myopad.storage.names import composed, file_name, name_from
from myopad.storage.players import player_folder, players
from myopad.storage.settings import settings_from
from tests.support.players import calibration

PLAYERS = ["ก" * 30, "漢" * 40, "𞤢" * 40, "Zoe\u0308", "..", "a/b", "CON", "50%41", "?" * 40, "Al "]
PROFILES = [
    *["खेल", "เกมส์", "Baldur’s Gate", "Poke\u0301mon", "Half-Life 2: Episode One"],
    *["S.T.A.L.K.E.R.", ".hack", "nul", "Who?", "100%25", "a~b", "漢" * 80, "𞤢" * 80, "?" * 80],
]


@pytest.mark.parametrize("name", PLAYERS, ids=range(len(PLAYERS)))
def test_any_player_keeps_a_calibration(name, home):
    CalibrationFile.of(name).add(calibration("one-switch", 1).inputs)
    assert list(CalibrationFile.of(name).load()[0].inputs) == ["arm"]
    assert players() == [composed(name)]
    assert player_folder(name).parent == home / "players"


@pytest.mark.parametrize("name", ["O'Brien", "J. R.", "Zoe\u0308", "漢字"], ids=range(4))
def test_a_folder_whose_name_is_wholly_escaped_still_opens(name, home):
    folder = home / "players" / quote(name, safe=" ").replace(".", "%2E")
    folder.mkdir(parents=True)
    assert player_folder(name) == player_folder(composed(name)) == folder


@pytest.mark.parametrize("name", PROFILES, ids=range(len(PROFILES)))
def test_any_profile_is_saved_found_changed_and_deleted(name):
    shipped = Library().names()
    Library().save(name, Library().text("wrist"))
    Library().save(name, Library().text(name))
    Library().save(name.upper(), Library().text("one-switch"))
    assert set(Library().names()) - set(shipped) == {composed(name)}
    assert list(load_profile(unicodedata.normalize("NFD", name)).inputs) == ["arm"]
    Library().delete(name)
    assert Library().names() == shipped


@pytest.mark.parametrize("name", ["", " a", "../a", "a\\b", "a\nb", "x" * 81], ids=range(6))
def test_a_name_that_is_a_path_or_past_the_limit_is_refused(name, home):
    with pytest.raises(UserError, match="1 to 80 characters"):
        Library().save(name, Library().text("wrist"))
    assert not list(home.rglob("*.toml"))


@given(st.text(min_size=1, max_size=16) | st.text("con.%4 1/", min_size=1, max_size=8))
def test_a_file_name_suits_windows_and_gives_the_name_back(name):
    stored = file_name(name)
    assert PureWindowsPath(stored).name == stored == stored.rstrip(". ")
    assert name_from(stored) == composed(name)


@pytest.mark.parametrize(
    ("table", "advice"),
    [
        ({"sensors": {"main": {"source": "sim", "address": "x"}}}, "under a sensor; use one of"),
        ({"monitor": {"adress": "x"}}, 'did you mean "address"'),
        ({"port": 1}, r"move it to be under \[monitor\]"),
        ({"monitor": {"player": "x"}}, "move it to be at the top"),
    ],
)
def test_an_unknown_setting_is_answered_from_its_own_table(table, advice):
    with pytest.raises(UserError, match=advice):
        settings_from(table, "settings.toml")

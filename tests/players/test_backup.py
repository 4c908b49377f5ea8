"""A whole player, from the clinic to home."""

import gzip
import json
import os
import random
from datetime import UTC, datetime

import pytest
from msgspec.structs import replace

from myopad.calibration.assignments import Assignments, Kept
from myopad.calibration.store import CalibrationFile
from myopad.errors import UserError
from myopad.players import backup, roster
from myopad.players.menu_options import Memory
from myopad.profiles.library import Library
from myopad.sensors.base import Source
from myopad.service.control import messages as m
from myopad.service.players import PlayerRequests
from myopad.storage.files import save
from myopad.storage.players import player_folder
from myopad.storage.settings import load_settings, save_settings, stored_settings
from myopad_configurator.practice.results import Result, add_result, load_results
from myopad_configurator.preferences import Preferences
from tests.support.cuts import files_in
from tests.support.daemon import RunningDaemon, myopad, refusal
from tests.support.household import add, arm


def practise(player, day):
    add_result(
        player, Result(datetime(2026, 1, day, tzinfo=UTC), "Balloon", False, day, 9, 1, 0, 0)
    )


def use_sensor(source):
    save_settings(replace(load_settings(), sensors={"main": Source(source)}), ["sensors"])


def holdings(player):
    library, file = Library(player), CalibrationFile.of(player)
    saved = list(filter(library.is_saved, library.names()))
    return {
        "fits": (file.read(), list(file.history())),
        "profiles": {name: (library.text(name), library.earlier(name)) for name in saved},
        "settings": stored_settings(player).value.profile,
        "sensors": stored_settings(player).value.sensors,
        "choices": Assignments(player).of("one-switch"),
        "menu": Memory(player).options,
        "window": (load_results(player), Preferences().pace_of(player)),
    }


@pytest.fixture
def clinic(home):
    """Ann's backup."""
    add("Ann", arm=arm("first"))
    CalibrationFile.of("Ann").add({"arm": arm("second").tuned({"press": 0.5})})
    for text in ("wrist", "one-switch"):
        Library().save("漢" * 80, Library().text(text))
    save(home / "profiles/Shared.toml", Library().text("neck").encode())
    save_settings(replace(load_settings(), profile="Shared"))
    use_sensor("text:/nowhere/clinic")
    Assignments("Ann").keep("one-switch", Kept({"arm": "arm"}))
    Memory("Ann").change({"size": 200, "pace": 2})
    Preferences().set_pace("Ann", 3)
    practise("Ann", 1)
    return backup.pack("Ann")[0]


@pytest.fixture
def go_home(tmp_path, monkeypatch):
    def go():
        monkeypatch.setenv("MYOPAD_HOME", str(tmp_path / "at-home"))
        add("Bob", arm=arm())
        return tmp_path / "at-home"

    return go


def restore(content, **how):
    return PlayerRequests().ask(m.RestorePlayer(content, **how)).concerned


def test_all_of_a_player_arrives_and_nothing_else_is_written(clinic, go_home, tmp_path):
    then = holdings("Ann")
    stored = {path.name for path in player_folder("Ann").iterdir() if path.is_file()}
    assert stored <= backup.FILES.keys()
    myopad("players", "backup", "Ann", file := tmp_path / "ann.myopad")
    assert "there already" in refusal("players", "backup", "Ann", file)
    before = files_in(home := go_home())
    myopad("players", "restore", file)
    assert holdings("Ann") == then
    assert {p: c for p, c in files_in(home).items() if p.parts[:2] != ("players", "Ann")} == before
    assert "--replace" in refusal("players", "restore", file)


def test_an_update_keeps_what_was_made_at_home_and_can_be_undone(clinic, go_home):
    go_home()
    add("ann", arm=arm("at home"), jaw=arm())
    use_sensor("text:/nowhere/home")
    for name in ("Shared", "Only here"):
        Library().save(name, at_home := Library().text("pad-layers"))
    practise("ann", 2)
    assert [restore(clinic, replace=True) for _ in range(2)] == ["ann"] * 2
    now = holdings("ann")
    assert {name: fit.made for name, fit in now["fits"][0].inputs.items()} == {
        "arm": "second",
        "jaw": "today",
    }
    assert now["fits"][1][0][1].inputs["arm"].made == "at home"
    assert now["profiles"]["Shared"][1] == [at_home] and "Only here" in now["profiles"]
    assert now["sensors"]["main"].source == "text:/nowhere/home"
    assert [result.score for result in now["window"][0][0]] == [1, 2]


@pytest.mark.heavy
def test_one_larger_than_a_request_goes_through_the_daemon(clinic, tmp_path):
    dice = random.Random(0)
    for n in range(14):
        noise = "".join(f"# {dice.randbytes(1000).hex()}\n" for _ in range(90))
        Library().save(f"Long {n}", noise + Library().text("one-switch"))
    with RunningDaemon():
        myopad("players", "backup", "Ann", file := tmp_path / "ann.myopad")
        myopad("players", "restore", file, "--as", "Twin")
    assert file.stat().st_size > m.MAX_REQUEST_BYTES
    assert Library("Twin").text("Long 13") == Library("Ann").text("Long 13")


def edited(change):
    def edit(content):
        change(table := json.loads(gzip.decompress(content)))
        return gzip.compress(json.dumps(table).encode())

    return edit


def flipped(content):
    return content[:200] + bytes([content[200] ^ 1]) + content[201:]


def fits(table):
    return table["files"]["calibration.json"]


REFUSED = {
    "empty": (lambda _: b"", "damaged"),
    "cut": (lambda content: content[:-9], "damaged"),
    "flipped": (flipped, "damaged"),
    "something else": (lambda _: b"PK\3\4", "not a player's backup"),
    "large": (lambda _: bytes(backup.MAX_BYTES + 1), "too large"),
    "large unpacked": (lambda _: gzip.compress(bytes(1 << 20)) * 1000, "too large"),
    "newer": (edited(lambda t: t.update(format=2, files=[])), "newer myopad"),
    "a file's path": (edited(lambda t: t["files"].update({"../Bob/menu.json": fits(t)})), "holds"),
    "a profile's path": (edited(lambda t: t["profiles"].update({"../x": fits(t)})), "damaged"),
    "a version's path": (edited(lambda t: fits(t)["history"].update({"../x": ""})), "damaged"),
    "a broken part": (edited(lambda t: fits(t).update(text="{")), "not a whole calibration"),
}


@pytest.mark.parametrize(("spoil", "words"), REFUSED.values(), ids=REFUSED)
def test_a_bad_file_gets_a_sentence_and_writes_nothing(clinic, go_home, tmp_path, spoil, words):
    go_home()
    before = files_in(tmp_path)
    with pytest.raises(UserError, match=words):
        restore(spoil(clinic))
    assert files_in(tmp_path) == before and roster.names() == ["Bob"]


@pytest.mark.parametrize("name", ["..", "../Bob", f"{os.sep}tmp"])
def test_the_name_in_a_backup_is_only_a_name(clinic, go_home, tmp_path, name):
    home = go_home()
    before = files_in(tmp_path)
    assert restore(edited(lambda table: table.update(player=name))(clinic)) == name
    written = [
        tmp_path / p for p, content in files_in(tmp_path).items() if before.get(p) != content
    ]
    assert player_folder(name).resolve().parent == (home / "players").resolve()
    assert written and all(path.is_relative_to(player_folder(name)) for path in written)

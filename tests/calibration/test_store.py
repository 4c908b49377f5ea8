"""A calibration is never lost, wherever a save is cut off."""

import itertools
import json
from functools import partial

import pytest
from msgspec.structs import replace

from myopad.calibration.store import CalibrationFile
from myopad.calibration.stored import Calibration, encode, read_calibration
from myopad.errors import UserError
from myopad.profiles.library import Library
from myopad.storage.players import players
from myopad.storage.settings import Settings, read_settings, save_settings
from myopad.system import paths
from tests.support.cuts import cut_off, disk_full, forks, killed
from tests.support.players import calibration


def fits(made):
    return {"arm": replace(calibration("one-switch", 1).inputs["arm"], made=made)}


def made(file):
    return read_calibration(file.path).inputs["arm"].made


SAVES = {
    "calibration": (
        lambda word: CalibrationFile.of("A").add(fits(word)),
        lambda: made(CalibrationFile.of("A")),
    ),
    "settings": (
        lambda word: save_settings(Settings(player=word)),
        lambda: read_settings().player,
    ),
    "profile": (
        lambda word: Library().save("mine", f"#{word}\n" + Library().text("one-switch")),
        lambda: Library().text("mine")[1:4],
    ),
}


@forks
@pytest.mark.parametrize("fault", [killed, disk_full])
@pytest.mark.parametrize("kind", SAVES)
def test_a_save_cut_off_at_any_point_leaves_the_old_file_or_the_new(kind, fault):
    save, read = SAVES[kind]
    seen = []
    for at in itertools.count():
        save("old")
        reached = cut_off(partial(save, "new"), at, fault)
        seen.append(read())
        if not reached:
            break
    assert seen[-1] == "new" and set(seen) == {"old", "new"}
    assert len(seen) > 6


def test_an_earlier_calibration_can_be_restored():
    file = CalibrationFile.of("A")
    for word in ("first", "second", "third"):
        file.add(fits(word))
    keys = {past.inputs["arm"].made: key for key, past in file.history()}
    assert list(keys) == ["second", "first"]
    file.restore(keys["first"])
    assert made(file) == "first"
    assert next(file.history())[1].inputs["arm"].made == "third"


def test_what_play_learned_never_replaces_a_newer_calibration():
    file = CalibrationFile.of("A")
    file.add(fits("new"))
    old = fits("old")["arm"]
    learned = replace(old, fit=old.fit | {"top": 0.5})
    file.adapt(Calibration(inputs={"arm": old}), Calibration(inputs={"arm": learned}))
    assert read_calibration(file.path).inputs == fits("new")
    assert made(file) == "new"


def test_calibrating_one_input_keeps_the_others():
    file = CalibrationFile.of("A")
    file.add(fits("first"))
    file.add({"jaw": fits("second")["arm"]})
    assert set(read_calibration(file.path).inputs) == {"arm", "jaw"}


@pytest.mark.parametrize("name", ["..", "a/b", "Zoë 100%", "C:\\x"])
def test_any_name_stays_a_name(name):
    file = CalibrationFile.of(name)
    file.add(fits("now"))
    assert file.path.resolve().parents[1] == paths.home() / "players"
    assert players() == [name]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_calibration_saved_again_by_an_editor_reads_the_same(tmp_path, encoding):
    original = calibration("one-switch", 1)
    text = encode(original).decode().replace("\n", "\r\n")
    (tmp_path / "c.json").write_bytes(text.encode(encoding))
    assert read_calibration(tmp_path / "c.json") == original


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (lambda table: table.update(format=3), "newer"),
        (lambda table: table.pop("format"), "not a whole"),
        (lambda table: table["inputs"]["arm"].update(fit={}), "not a whole"),
        (lambda table: table["inputs"]["arm"].update(options={}), "not a whole"),
        (lambda table: table["inputs"]["arm"].update(channels=[]), "not a whole"),
    ],
)
def test_a_damaged_calibration_is_refused_by_name(tmp_path, damage, words):
    table = json.loads(encode(calibration("one-switch", 1)))
    damage(table)
    (tmp_path / "c.json").write_text(json.dumps(table))
    with pytest.raises(UserError, match=f"c.json is .*{words}"):
        read_calibration(tmp_path / "c.json")

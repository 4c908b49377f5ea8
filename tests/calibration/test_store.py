"""A calibration is never lost, wherever a save is cut off."""

import errno
import itertools
import json
import os
import signal
import sys

import pytest
from msgspec.structs import replace

from myopad.calibration.store import CalibrationFile, players
from myopad.calibration.stored import encode, read_calibration
from myopad.errors import UserError
from myopad.profiles.library import read_profile_text, save_profile
from myopad.storage.settings import Settings, read_settings, save_settings, settings_path
from myopad.system import paths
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
        lambda: read_settings(settings_path()).player,
    ),
    "profile": (
        lambda word: save_profile("mine", f"#{word}\n" + read_profile_text("one-switch")),
        lambda: read_profile_text("mine")[1:4],
    ),
}
DISK_CALLS = {"open", "write", "flush", "fsync", "replace", "chmod", "mkdir", "close", "__exit__"}


def cut_off(save, at, fault):
    """Save in a child process, with a fault at its nth disk call. True if it got that far."""
    if child := os.fork():
        return os.waitpid(child, 0)[1] != 0
    calls, status = itertools.count(), [0]

    def watch(_, event, function):
        if event == "c_call" and function.__name__ in DISK_CALLS and next(calls) == at:
            status[0] = 1
            fault()

    try:
        sys.setprofile(watch)
        save("new")
    finally:
        os._exit(status[0])


def killed():
    os.kill(os.getpid(), signal.SIGKILL)


def disk_full():
    raise OSError(errno.ENOSPC, "No space left on device")


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork")
@pytest.mark.parametrize("fault", [killed, disk_full])
@pytest.mark.parametrize("kind", SAVES)
def test_a_save_cut_off_at_any_point_leaves_the_old_file_or_the_new(kind, fault):
    save, read = SAVES[kind]
    seen = []
    for at in itertools.count():
        save("old")
        reached = cut_off(save, at, fault)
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
    file.adapt(fits("old"))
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
        (lambda table: table.update(format=2), "newer"),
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

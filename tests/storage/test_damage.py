"""Damage never replaces a good copy, and a change that is not saved is never passed over."""

import errno
import json
import os
import subprocess
import sys
import time
from functools import partial

import pytest
from hypothesis import given
from hypothesis import strategies as st

from myopad.calibration.store import CalibrationFile
from myopad.calibration.stored import Calibration
from myopad.errors import UserError
from myopad.players.backup import FILES
from myopad.profiles.library import Library
from myopad.profiles.parse import parse_profile
from myopad.sensors.base import Source
from myopad.service.control import messages as m
from myopad.storage import backups, store, unsaved
from myopad.storage.files import NotSaved, save
from myopad.storage.formats import MAX_KEY_PARTS, line_of_a_deep_key
from myopad.storage.players import player_folder
from myopad.storage.settings import (
    Monitor,
    Settings,
    load_settings,
    preferences_file,
    save_settings,
    settings_path,
    stored_settings,
)
from myopad.storage.store import Stored
from tests.support import faults, players
from tests.support.cuts import files_in
from tests.support.daemon import RunningDaemon, myopad, refusal
from tests.support.emulators import wait_until
from tests.support.household import add, arm, started

SETTINGS = Settings(
    "Jo", None, "wrist", "none", True, False, {"main": Source("sim", 250)}, Monitor(port=4711)
)


def damaged(content):
    """Empty, all NULs, and cut after each line that matters, with and without NULs for the rest."""
    ends = [n + 1 for n, byte in enumerate(content.partition(b"\n\n# end")[0]) if byte == 10]
    cuts = [content[:end] for end in (0, *ends, content.rindex(b" = ") + 5)]
    return [*cuts, *(cut.ljust(len(content), b"\0") for cut in cuts)]


@pytest.mark.parametrize("own", [False, True], ids=["the computer's", "the player's"])
def test_settings_that_are_empty_or_cut_are_named_and_their_copy_stays(own):
    save_settings(SETTINGS)
    path = preferences_file("Jo").path if own else settings_path()
    whole = path.read_bytes()
    for content in damaged(whole):
        path.write_bytes(content)
        settings, problem, _ = stored_settings()
        assert settings == SETTINGS and str(path) in problem and "last good copy" in problem
        assert backups.last_good(path).read_bytes() == whole


def test_the_daemon_says_so_and_keeps_the_damaged_file_when_it_saves(home):
    save_settings(SETTINGS)
    settings_path().write_text(cut := 'format = 1\nplayer = "Jo"\n')
    with started() as daemon:
        assert "lost its last lines" in " ".join(daemon.ask(m.GetStatus()).problems)
        daemon.ask(m.ChangeSettings({"follow_games": True}))
        assert "lost its last lines" not in " ".join(daemon.ask(m.GetStatus()).problems)
    assert load_settings().monitor.port == 4711
    assert [path.read_text() for path in home.glob("settings.toml.broken-*")] == [cut]


def test_lines_removed_by_hand_are_an_edit_and_comments_stay():
    save_settings(SETTINGS)
    text = settings_path().read_text().replace("[monitor]\nport = 4711\n", "")
    settings_path().write_text(f"# Ours\n{text}")
    assert stored_settings()[1] is None and load_settings().monitor == Monitor()
    settings_path().write_text(text)
    save_settings(load_settings(), ["on_keys"])
    settings_path().write_text(f"# Ours\n{text}")
    save_settings(Settings(output="print"), ["output"])
    assert settings_path().read_text().startswith("# Ours\n") and load_settings().output == "print"


def test_a_profile_cut_at_a_line_end_leaves_its_good_text_to_go_back_to():
    Library().save("mine", whole := Library().text("neck"))
    Library().path("mine").write_text(whole[: whole.rindex("[[bind]]")])
    Library().load_to_play("mine")
    assert Library().earlier("mine") == [whole]


@pytest.mark.parametrize("name", FILES)
def test_a_newer_releases_file_is_named_and_never_touched(name):
    file = Stored(player_folder("Jo") / name, FILES[name])
    save(file.path, b'{"format": 3}' if name.endswith(".json") else b"format = 2")
    before = files_in(file.path.parent)
    assert "from a newer myopad" in file.load().problem
    with pytest.raises(UserError, match="from a newer myopad"):
        file.save(file.format.empty())
    assert files_in(file.path.parent) == before


def test_a_change_to_a_newer_menu_is_used_and_said_not_to_be_saved(home):
    add("Jo")
    save(path := player_folder("Jo") / "menu.json", newer := b'{"format": 2}')
    with RunningDaemon() as daemon:
        with pytest.raises(UserError, match=r"in use, but not saved.*newer myopad"):
            daemon.ask(m.ChangeMenuOptions({"size": 200}))
        assert daemon.ask(m.GetGlance()).options.size == 200
    assert path.read_bytes() == newer and not list(home.rglob("*.broken-*"))


def test_replay_says_when_a_copy_stands_in_for_the_calibration(tmp_path):
    layout, block = players.cued("one-switch", 1)
    recording = tmp_path / "squeezes.csv"
    recording.write_text("ch1\n" + "".join(f"{row[0]:.2f}\n" for row in block.samples[:7500]))
    add("Jo", arm=arm())
    CalibrationFile.of("Jo").path.write_text("{")
    done = myopad("replay", recording, "--rate", layout.rate)
    assert "key.space" in done.stdout and "last good copy is used" in done.stderr


@pytest.mark.skipif(sys.platform != "linux", reason="limits a running process's files")
def test_on_a_full_disk_each_change_is_used_and_is_saved_once_there_is_room():
    import resource

    add("Jo", arm=arm())
    text = Library().text("one-switch").replace("key.space", "key.j")
    changes = [m.SaveProfile("Mine", text), m.Tune("arm", {"press": 0.5})]
    with RunningDaemon(inject=[faults.full_disk]) as daemon:
        for change in (*changes, m.ChangeMenuOptions({"size": 200})):
            with pytest.raises(UserError, match="in use but not saved"):
                daemon.ask(change)
        assert "in use but not saved" in refusal("ctl", "profile", "Mine")
        daemon.ask(m.Reload())
        assert daemon.status.profile == "Mine" and not Library().has("Mine")
        resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE, (resource.RLIM_INFINITY,) * 2)
        wait_until(lambda: not any("not saved" in each for each in daemon.status.problems))
        daemon.process.kill()
    assert (load_settings().profile, Library().text("Mine")) == ("Mine", text)
    assert CalibrationFile.of("Jo").read().inputs["arm"].chosen == {"press": 0.5}
    assert json.loads((player_folder("Jo") / "menu.json").read_text())["options"]["size"] == 200
    assert len(list(CalibrationFile.of("Jo").history())) == 1


def test_a_command_that_cannot_save_says_that_nothing_changed_and_leaves_nothing_waiting(home):
    home.write_text("a file where the folder should be")
    with pytest.raises(UserError, match="nothing was changed"):
        save_settings(SETTINGS)
    store.retry()
    assert not unsaved.waiting()


def test_a_change_that_waits_gives_way_to_what_another_program_has_saved(monkeypatch):
    def full(path, *_):
        raise NotSaved(path, OSError(errno.ENOSPC, "No space left on device"))

    file = CalibrationFile.of("Jo")
    with monkeypatch.context() as patch, unsaved.retrying(quietly=True):
        patch.setattr(store, "save", full)
        file.add({"arm": arm("waiting")})
    assert file.read().inputs["arm"].made == "waiting"
    Calibration(inputs={"arm": arm("newer")}).save(file.path)
    store.retry()
    assert file.read().inputs["arm"].made == "newer" and not unsaved.problems()


def test_what_a_kill_left_half_saved_is_cleared_but_not_a_save_under_way(home, tmp_path):
    with subprocess.Popen([sys.executable, "-c", ""]) as gone:
        pass
    left = [home / ".saving-x1y2", home / f"players/Jo/profiles/.saving-{gone.pid}-x"]
    left += [tmp_path / f".saving-{gone.pid}-x"]
    for path in (*left, busy := home / f".saving-{os.getpid()}-x"):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch()
    with started():
        save(tmp_path / "exported.toml", b"")
    assert busy.exists() and not any(path.exists() for path in left)


def test_history_keeps_its_order_when_the_clock_is_put_back(monkeypatch):
    file = CalibrationFile.of("Jo")
    for number, year in enumerate((2030, 2031, 2020, 2020, 2021)):
        monkeypatch.setattr(backups, "stamp", partial("{}0101T000000.000000Z".format, year))
        file.add({"arm": arm(str(number))})
    assert [past.inputs["arm"].made for _, past in file.history()] == list("3210")


def test_a_run_of_small_edits_does_not_push_out_an_earlier_day(monkeypatch):
    stamps = (f"2030010{1 + min(n, 2)}T{n:06}.000000Z" for n in range(99))
    monkeypatch.setattr(backups, "stamp", stamps.__next__)
    text = Library().text("one-switch")
    for number in range(70):
        Library().save("mine", f"# {number}\n{text}")
    kept = [int(each.split()[1]) for each in Library().earlier("mine")]
    assert kept == [*range(68, 18, -1), 2, 1, 0]


def test_listing_profiles_reads_each_folder_as_often_for_many_as_for_few(home, monkeypatch):
    def listings(count):
        for n in range(count):
            (home / f"profiles/{n}.toml").write_text(f'games = ["{n}"]\n{text}')
        listed.clear()
        assert sum(entry.saved for entry in daemon.ask(m.ListProfiles())) == count
        daemon.ask(m.ListGames())
        return sum("profiles" in str(folder) for folder in listed)

    add("Jo", jaw=arm())
    (home / "profiles").mkdir()
    text, listed, usual = Library().text("one-switch"), [], os.scandir
    with started() as daemon:
        daemon.ask(m.Assign("one-switch", {"arm": "jaw"}))
        monkeypatch.setattr(os, "scandir", lambda path: listed.append(path) or usual(path))
        assert 0 < listings(2) == listings(40)


@pytest.mark.parametrize("part", ["a", '"a"', "'a'", '"#"', '"\\""'])
@pytest.mark.parametrize("line", ["k{}.{} = 1", "[k{}.{}]", "k{} = {{ {} = 1 }}"])
def test_keys_dotted_too_deep_are_refused_before_they_are_parsed(monkeypatch, part, line):
    key = ".".join([part] * (3900 // (len(part) + 1)))
    text = "format = 1\n" + "\n".join(line.format(n, key) for n in range(48))
    monkeypatch.setattr("tomllib.loads", time.sleep)
    with pytest.raises(UserError, match="line 2: This key has too many dots"):
        parse_profile(text, "deep.toml")


@given(st.text("a. \"'#\\\n=", max_size=60), st.sampled_from([" . ", "."]))
def test_dots_in_a_text_or_a_comment_are_not_a_key_and_do_not_hide_one(words, dot):
    dots = words + "a." * 40
    comment = dots.replace("\n", "")
    harmless = f"a = {json.dumps(dots)} # {comment}\nb = '''\n{dots.replace(chr(39), '')}'''\n"
    assert line_of_a_deep_key(harmless) is None
    deep = dot.join("a" * (MAX_KEY_PARTS + 1))
    assert line_of_a_deep_key(f"{harmless}{deep} = 1") == harmless.count("\n") + 1

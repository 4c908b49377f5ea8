"""Adding, changing, renaming and removing players."""

import itertools
import shutil

import pytest

from myopad.calibration.store import CalibrationFile
from myopad.errors import UserError
from myopad.players import roster
from myopad.profiles.library import Library
from myopad.service.control import messages as m
from myopad.service.control.client import Client
from myopad.storage.files import save
from myopad.storage.players import player_folder
from myopad.storage.settings import load_settings
from tests.support import faults
from tests.support.cuts import cut_off, files_in, forks, killed
from tests.support.daemon import RunningDaemon, myopad, refusal
from tests.support.efforts import perform
from tests.support.emulators import wait_until
from tests.support.household import add, arm, started
from tests.support.live import LivePlayer
from tests.support.xvfb import xvfb


def test_each_has_their_own_and_a_newcomer_has_only_the_sensor():
    def held():
        settings, options = ask(m.GetSettings()), ask(m.GetGlance()).options
        saved = [entry.name for entry in ask(m.ListProfiles()) if entry.saved]
        return ask(m.GetStatus()).profile, settings.sensors["main"].source, options.size, saved

    add("Ann", arm=arm())
    with started() as daemon:
        ask = daemon.ask
        ask(m.ChangeSettings({"sensors": {"main": {"source": "text:/nowhere/a"}}}))
        ask(m.UseProfile(ask(m.BuildProfile("ltris")).name))
        ask(m.ChangeMenuOptions({"size": 200}))
        assert (ann := held()) == ("LTris", "text:/nowhere/a", 200, ["LTris"])
        ask(m.AddPlayer("Bob"))
        assert held() == ("one-switch", "text:/nowhere/a", 100, [])
        ask(m.ChangeSettings({"sensors": {"main": {"source": "text:/nowhere/b"}}}))
        assert ask(m.GetPlayers()).movements == {"Ann": ["arm"], "Bob": []}
    with started() as daemon:
        ask = daemon.ask
        assert held()[1] == "text:/nowhere/b"
        ask(m.UsePlayer("ann"))
        assert held() == ann


@pytest.mark.heavy
def test_the_commands_work_with_no_daemon(tmp_path):
    myopad("players", "add", "Ann")
    CalibrationFile.of("Ann").add({"arm": arm()})
    add("Bob")
    assert "already" in refusal("players", "add", "ANN")
    assert "change to another player first" in refusal("players", "remove", "Bob")
    myopad("players", "rename", "Ann", "Anna")
    myopad("players", "remove", "Anna")
    assert roster.names() == ["Bob"]
    myopad("players", "bring-back", "Anna")
    myopad("players", "use", "Anna")
    assert ["Anna", "Arm", "playing"] in map(str.split, myopad("players").stdout.splitlines())


def test_the_commands_undo_a_profile_and_a_calibration():
    add("Ann", arm=arm("first"))
    CalibrationFile.of("Ann").add({"arm": arm("second")})
    Library().save("Mine", text := Library().text("wrist"))
    Library().delete("Mine")
    myopad("profiles", "Mine", "--undo")
    myopad("calibrate", "--undo")
    assert Library().text("Mine") == text
    assert CalibrationFile.of("Ann").read().inputs["arm"].made == "first"


@pytest.mark.parametrize("name", ["", "  ", "a\nb", "x" * 41])
def test_a_name_must_fit(name):
    with pytest.raises(UserError, match="1 to 40 characters"):
        roster.add(name)


def test_two_of_one_name_who_were_removed_are_both_kept():
    for made in ("first", "second"):
        add("Ann", arm=arm(made))
        add(f"After the {made}")
        roster.remove("Ann")
    for name in roster.removed():
        roster.bring_back(name)
    fits = [CalibrationFile.of(name).read().inputs for name in roster.names()]
    assert [each["arm"].made for each in fits if each] == ["second", "first"]


@forks
def test_a_rename_that_is_killed_leaves_the_player_with_all_their_files(home, tmp_path):
    add("Ann", arm=arm())
    shutil.copytree(home, tmp_path / "before")
    seen = []
    for at in itertools.count():
        reached = cut_off(lambda: roster.rename("Ann", "Anna"), at, killed, {"replace"})
        seen.append(load_settings().player)
        assert roster.names() == seen[-1:] and CalibrationFile.of(seen[-1]).read().inputs
        if not reached:
            break
        shutil.rmtree(home)
        shutil.copytree(tmp_path / "before", home)
    assert seen[-1] == "Anna" and set(seen[:-1]) == {"Ann", "Anna"}


def test_a_renamed_players_last_good_copies_go_with_them():
    add("Ann", arm=arm())
    roster.rename("Ann", "Anna")
    CalibrationFile.of("Anna").path.write_text("{")
    assert CalibrationFile.of("Anna").load().value.inputs == {"arm": arm()}


def test_a_shared_profile_is_everybodys_until_one_changes_or_deletes_it(home):
    add("Ann")
    add("Bob")
    save(home / "profiles/Gift.toml", (gift := Library().text("wrist")).encode())
    Library("Ann").save("gift", edited := Library().text("neck"))
    assert [Library(name).text("Gift") for name in ("Ann", "Bob")] == [edited, gift]
    Library("Ann").delete("Gift")
    assert [Library(name).has("Gift") for name in ("Ann", "Bob")] == [False, True]
    assert Library("Ann").earlier("Gift") == [edited, gift]


@pytest.mark.heavy
def test_only_a_muscles_choice_of_player_times_out(tmp_path):
    with LivePlayer(tmp_path, speed=2) as player:
        add("Bob")
        roster.choose("Player")
        own = files_in(player_folder("Bob"))
        with RunningDaemon(inject=[faults.short_trial]) as daemon:
            for by_hand in (m.UsePlayer("Bob"), m.ChangeSettings({"player": "Bob"}, on_trial=True)):
                daemon.reach("playing")
                daemon.ask(m.Tune("arm", {"press": 0.6}, on_trial=True))
                daemon.ask(by_hand)
                assert (daemon.status.player, daemon.status.trial) == ("Bob", None)
                assert not player.file.read().inputs["arm"].chosen
                daemon.ask(m.UsePlayer("Player"))
            daemon.reach("playing")
            with Client.local() as window:
                window.ask(m.UsePlayer("Bob", on_trial=True))
                assert window.ask(m.GetSettings()).player == "Bob"
            wait_until(lambda: daemon.status.player == "Player")
            assert player.plays(daemon)
        assert "calibration.json" not in map(str, own | files_in(player_folder("Bob")))


@pytest.mark.heavy
def test_a_click_that_a_muscle_makes_is_a_muscles_choice_too(tmp_path, monkeypatch):
    """The window cannot tell that click from a hand's, so it asks for no trial."""

    def in_front():
        return window.ask(m.Attend("window", focused=True)).shielded

    pointer = Library().text("one-switch").replace("key.space", "mouse.left")
    pointer += '[[bind]]\nwhen = "arm.double"\nto = ["mouse.x+", "mouse.y+"]\n'
    with xvfb() as display, LivePlayer(tmp_path, speed=2) as player:
        monkeypatch.setenv("DISPLAY", display)
        add("Bob")
        roster.choose("Player")
        with RunningDaemon("--output", "x11") as daemon, Client.local() as window:
            window.ask(m.SaveProfile("one-switch", pointer))
            daemon.reach("playing")
            perform(player, (0, 0.8))
            player.tense()
            wait_until(lambda: in_front() and daemon.status.held)
            player.relax()
            wait_until(lambda: in_front() and not daemon.status.held)
            window.ask(m.UsePlayer("Bob"))
            assert window.ask(m.GetGlance()).trial.what == "the change of player"

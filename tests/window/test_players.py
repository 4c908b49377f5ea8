"""Several players in the window and at the tray icon."""

import pytest

from myopad.calibration.store import CalibrationFile
from myopad.players import roster
from myopad.profiles.library import Library
from myopad.service.control import messages as m
from myopad.storage.players import player_folder
from tests.support.cuts import files_in
from tests.support.household import add, arm
from tests.window.test_access import scan_to, without_the_clock


@pytest.fixture
def player(player):
    """Ann, who is playing, and Bob, who has used the same sensor."""
    roster.rename("Player", "Ann")
    add("Bob", arm=arm())
    roster.choose("Ann")
    return player


def from_the_tray(desk, *labels):
    def named():
        return next((each for each in menu.actions() if each.text() == label), None)

    menu = desk.app.tray.players
    desk.app.tray.menu.aboutToShow.emit()
    for label in labels:  # noqa: B007
        action = desk.until(named)
        menu = action.menu() or action.trigger()


def test_a_hands_choice_stands_and_the_name_is_on_every_page(daemon, desk):
    daemon.reach("playing")
    desk.choose("Player", "Bob")
    desk.until(lambda: desk.status.player == "Bob")
    assert not daemon.status.trial
    for page in desk.window.pages:
        desk.click(page)
        assert desk.find("Who is playing").text() == "Bob"


@pytest.mark.heavy
def test_a_muscles_choice_is_on_trial(daemon, desk):
    daemon.reach("playing")
    without_the_clock(daemon, desk)
    desk.click("Players")
    desk.find("Bob")
    desk.app.scanner.run(True)
    desk.app.muscles.attendant.glance_came.disconnect()
    scan_to(desk, "Bob", lambda: desk.app.muscles._obey("pick"))
    desk.sees("To keep the change of player")
    desk.click("Undo the change")
    desk.until(lambda: desk.status.player == "Ann")


def test_the_wizard_starts_again_if_the_player_changes_under_it(daemon, desk):
    for name in ("Set up", "Bob", "Keep this sensor", "Arm"):
        desk.click(name)
    desk.sees("for Bob: Put the electrodes on")
    daemon.ask(m.UsePlayer("Ann"))
    desk.sees("Say who will play")
    assert not desk.shows("Start calibrating")
    desk.type("Player's name", "bob")
    desk.sees("There is a player called")


def test_a_draft_does_not_follow_to_the_next_player(daemon, desk):
    draft, shipped = desk.window.pages["Remap"].draft, Library().text("one-switch")
    desk.click("Remap")
    desk.choose("How it presses", "toggle")
    desk.until(lambda: Library("Ann").is_saved("one-switch"))
    anns = files_in(Library("Ann").folder)
    from_the_tray(desk, "Bob")
    desk.until(lambda: draft.document.text == shipped)
    assert not desk.shows("Undo")
    desk.choose("How it presses", "turbo")
    desk.until(lambda: "turbo" in Library("Bob").text("one-switch"))
    assert files_in(Library("Ann").folder) == anns


def test_working_the_controls_out_again_can_be_undone_there_and_later_under_remap(daemon, desk):
    name = daemon.ask(m.BuildProfile("ltris")).name
    daemon.ask(m.SaveProfile(name, edited := Library().text(name).replace("key.up", "key.j")))
    CalibrationFile.of("Ann").add({"jaw": arm(channel="other")})
    daemon.ask(m.Reload())
    daemon.ask(m.UseProfile(name))
    for undo in (["Undo the new controls"], ["Remap", "Undo"]):
        desk.click("Work out the controls again")
        desk.until(lambda: "jaw" in Library().text(name))
        for each in undo:
            desk.click(each)
        desk.until(lambda: Library().text(name) == edited)


@pytest.mark.heavy
def test_a_deleted_profile_is_brought_back(daemon, desk):
    daemon.ask(m.SaveProfile("Mine", text := Library().text("pad-scanning")))
    desk.click("Remap")
    desk.choose("Profile to edit", "Mine")
    desk.until(lambda: desk.window.pages["Remap"].draft.name == "Mine")
    for name in ("The whole profile", "Delete"):
        desk.click(name)
    desk.until(lambda: not Library().has("Mine"))
    desk.sees("Mine is deleted")
    desk.click("Bring it back")
    desk.until(lambda: Library().has("Mine") and Library().text("Mine") == text)


@pytest.mark.heavy
def test_the_tray_adds_renames_and_removes(daemon, desk):
    from_the_tray(desk, "Add a player…")
    desk.type("Player's name", "Cy & Di")
    desk.until(lambda: desk.status.player == "Cy & Di")
    from_the_tray(desk, "Rename Cy && Di…")
    desk.type("New name", "Ann")
    desk.sees("choose another name")
    desk.type("New name", "Cy")
    desk.until(lambda: desk.status.player == "Cy")
    from_the_tray(desk, "Remove", "Bob…")
    desk.click("Remove")
    desk.until(lambda: roster.names() == ["Ann", "Cy"] and not desk.qt.activeModalWidget())
    desk.click("Players")
    desk.click("Bring back Bob")
    desk.find("Bob")


@pytest.mark.heavy
def test_a_backup_is_saved_and_restored_beside_its_namesake(daemon, desk, tmp_path):
    page, path = desk.window.pages["Players"], tmp_path / "bob.myopad"
    desk.click("Players")
    desk.choose("Player to look after", "Bob")
    page.back_up_to(path)
    desk.sees("Bob is saved in")
    page.restore_from(path)
    desk.click("Add as Bob 2")
    desk.sees("Bob 2 is restored")
    assert CalibrationFile.of("Bob 2").read() == CalibrationFile.of("Bob").read()
    path.write_bytes(path.read_bytes()[:50])
    before = files_in(player_folder("Bob"))
    page.restore_from(path)
    desk.sees("That file is damaged")
    assert files_in(player_folder("Bob")) == before

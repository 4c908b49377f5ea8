"""A player's own movements, through the real window, on the simulator."""

import contextlib
from functools import partial

import pytest
from msgspec.structs import replace

from myopad.calibration.store import CalibrationFile
from myopad.profiles.library import load_profile
from myopad.sensors.base import Source
from myopad.service.control import messages as m
from myopad.storage.settings import Settings, save_settings
from myopad_configurator.own.words import SHOW_ME
from tests.support import faults
from tests.support.own import RATE, learned
from tests.support.tour import first_start, set_up
from tests.support.window import Desk
from tests.window.test_access import scan_to, without_the_clock
from tests.window.test_newcomer import ROOM, out_of_sight, schema_words

SPEED = 12


@contextlib.contextmanager
def simulated(folder, source=None):
    """The file "only" names the one movement that the player can make, and "changed" a new arm."""
    if source:
        save_settings(Settings(sensors={"main": Source(source)}))
    inject = [
        partial(faults.simulator_can_only, folder / "only"),
        partial(faults.another_arm, folder / "changed"),
    ]
    with first_start(folder, SPEED, inject=inject) as daemon, Desk() as desk:
        desk.app.preferences.change(cue_sounds=False)
        yield daemon, desk


def own(daemon):
    return daemon.ask(m.GetOwnMovements())


def made(daemon):
    return {name: each.made for name, each in own(daemon).items()}


def with_two(folder, **changes):
    """A player who has shown "push" and "toe" already."""
    fits = {name: replace(fit, **changes) for name, fit in learned("push", "toe").fits.items()}
    CalibrationFile.of(Settings().player, simulated=True).put(fits)
    return simulated(folder, f"sim:rate={RATE}")


def perform(daemon, cue):
    daemon.ask(m.Perform("rest"))
    daemon.pass_seconds(2)
    daemon.ask(m.Perform(cue))


@pytest.mark.heavy
def test_a_newcomer_shows_two_movements_and_one_to_ignore_and_plays_with_large_text(tmp_path):
    with simulated(tmp_path) as (daemon, desk):
        desk.app.preferences.change(text_size=200)
        desk.window.resize(*ROOM)
        for screen in set_up(desk, SHOW_ME):
            lost = partial(out_of_sight, desk, screen, ROOM)
            desk.until(lambda lost=lost: not lost(), why=lost)
            assert schema_words(desk) == [], screen
            if screen == "own":
                desk.until(lambda: desk.status.state == "held_back")
                perform(daemon, own(daemon)["lift"].cue)
                desk.until(lambda: desk.find("Level of Lift").active)
                assert not desk.find("Level of Squeeze").active and not daemon.held
            if screen == "fitted":
                perform(daemon, own(daemon)["lift"].cue)
        assert desk.clicks <= 13
        assert set(load_profile(daemon.status.profile).inputs) == {"squeeze", "lift"}
        assert [n for n, each in own(daemon).items() if each.ignored] == ["ignore_drinking"]
        assert "For the menu, relax, hold" in daemon.status.menu_gesture


@pytest.mark.heavy
def test_one_movement_is_redone_renamed_or_dropped_alone_and_each_is_undone(tmp_path):
    with with_two(tmp_path) as (daemon, desk):
        for name in ("Calibration", "Rename Toe"):
            desk.click(name)
        desk.type("Name of the movement", "Big toe!")
        desk.sees("Toe is now called Big toe.")
        before = made(daemon)
        assert list(before) == ["push", "big_toe"]
        for clicks, said, undo, changed in (
            (["Drop Push"], "Push is dropped", "Undo that", {"push"}),
            (["Rename Push", "Call it Up"], "now called Up", "Undo that", {"push", "up"}),
            (["Redo Push"], "Push is learned", "Go back to the earlier one", {"push"}),
        ):
            for name in clicks:
                desk.click(name)
            desk.sees(said)
            assert {name for name, _ in made(daemon).items() ^ before.items()} == changed
            desk.click(undo)
            desk.sees("That is undone")
            assert made(daemon) == before


@pytest.mark.heavy
def test_a_player_who_cannot_make_the_five_is_led_on_and_told_which_two_are_alike(tmp_path):
    (only := tmp_path / "only").write_text("fist")
    with simulated(tmp_path, f"sim:rate={RATE}") as (daemon, desk):
        desk.click("Set up")
        desk.until(lambda: desk.find("Player's name").placeholderText())
        for name in ("Next", "Keep this sensor", "Wrist", "Start calibrating"):
            desk.click(name)
        desk.sees("need not make those five")
        desk.click(SHOW_ME)
        desk.click("Call it Squeeze")
        desk.sees("is now called Squeeze")
        desk.click("Another movement")
        desk.sees("Movement 2 cannot be told from Squeeze")
        assert list(own(daemon)) == ["squeeze"]
        only.write_text("bite")
        desk.click("Try again")
        desk.sees("Movement 2 is learned")
        for name in ("Done", "Platformer"):
            desk.click(name)
        desk.sees("How to play")
        assert set(daemon.status.inputs) == {"squeeze", "movement_2"}


@pytest.mark.heavy
def test_on_a_later_day_one_switch_refreshes_adds_and_names_a_movement(tmp_path):
    long_ago = "2020-01-01T12:00Z"
    with with_two(tmp_path, made=long_ago) as (daemon, desk):
        daemon.ask(m.Assign("one-switch", {"arm": "push"}))
        without_the_clock(daemon, desk)
        desk.app.preferences.change(scanning=True)
        desk.until(lambda: desk.app.scanner.running)

        def pick(*names):
            for name in names:
                scan_to(desk, name, lambda: (desk.app.scanner.pick(True), desk.settle(0.05)))

        pick("Calibration")
        desk.find("Redo Push")
        pick("Another movement", "Refresh first")
        desk.sees("Movement 1 is learned")
        assert long_ago not in made(daemon).values()
        desk.settle()
        assert daemon.status.state != "held_back", "the muscles could not pick any more"
        pick("Name of the movement", "t", "o", "Done")
        desk.sees("is now called To.")
        scanner, alone_on_its_card = desk.app.scanner, desk.find("Try them for 20 s")
        desk.until(lambda: scanner.advance() or scanner.marked.isAncestorOf(alone_on_its_card))
        scanner.pick(True)
        daemon.reach("held_back")


@pytest.mark.heavy
def test_a_poor_fit_is_refreshed_in_one_click_and_a_different_arm_only_kept_on_a_yes(tmp_path):
    with with_two(tmp_path) as (daemon, desk):
        daemon.ask(m.Assign("one-switch", {"arm": "push"}))
        before = made(daemon)
        for answer, kept in (("Keep the old calibration", False), ("Keep the refresh", True)):
            (tmp_path / "changed").touch()
            desk.click("Refresh now (15 s)")
            desk.sees("Keep this refresh? | Push looks very different.")
            assert made(daemon) == before
            desk.click(answer)
            desk.until(lambda: not daemon.ask(m.GetDoubts()) and "different" not in desk.words())
            assert made(daemon).items().isdisjoint(before.items()) is kept


@pytest.mark.heavy
def test_two_movements_become_an_axis_and_a_game_is_fitted_again_without_one(tmp_path):
    with with_two(tmp_path) as (daemon, desk):
        for name in ("Add a game", "One button"):
            desk.click(name)
        desk.sees("How to play One button")
        desk.click("Remap")
        desk.until(lambda: desk.window.pages["Remap"].draft.name == daemon.status.profile)
        assert not desk.shows("Add a shift"), "own movements are made one at a time"
        desk.click("Add a movement")
        desk.find("Choose by making it")
        assert not (desk.shows("Toe") or desk.shows("Push"))
        for name in ("Cancel", "Steer with two", "Left stick left and right", "Push", "Toe"):
            desk.click(name)
        desk.until(lambda: "pad" in daemon.status.devices)
        for name, sign in (("push", -1), ("toe", 1)):
            perform(daemon, own(daemon)[name].cue)
            desk.until(lambda sign=sign: daemon.held.get("pad.left_x", 0) * sign > 0.3)
        for name in ("Calibration", "Drop Push"):
            desk.click(name)
        desk.sees("This game asks for: Push")
        desk.click("Work out the controls again")
        desk.until(lambda: list(desk.status.inputs) == ["toe"] and not desk.status.problems)


@pytest.mark.heavy
def test_one_channel_is_offered_two_strengths_and_no_own_movements(tmp_path):
    with simulated(tmp_path, f"sim:channels=1,rate={RATE}") as (daemon, desk):
        desk.click("Set up")
        desk.until(lambda: desk.find("Player's name").placeholderText())
        for name in ("Next", "Keep this sensor", "Arm", "Both gently and hard"):
            desk.click(name)
        desk.until(lambda: not desk.shows("Wrist"))
        assert not desk.shows(SHOW_ME)
        desk.click("Start calibrating")
        desk.sees("See how it went")
        assert daemon.ask(m.GetFits()).current["arm"].options["levels"] == ["light", "strong"]

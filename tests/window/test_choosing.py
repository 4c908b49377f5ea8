"""Choosing games, and the movements that play them."""

from msgspec.structs import replace

from myopad.calibration.store import CalibrationFile
from myopad.profiles.library import Library, load_profile
from myopad.service.control import messages as m
from tests.support import players
from tests.support.tour import first_start
from tests.support.window import Desk

KEYBOARD = "Picture of the keyboard and mouse"


def calibrate(movement):
    """The arm's fit serves under any name, and finds the one channel by its position."""
    fit = players.calibration("one-switch", 1).inputs["arm"]
    channels = [replace(fit.channels[0], name=movement)]
    CalibrationFile.of("Player").add({movement: replace(fit, channels=channels)})


def test_a_profile_for_an_arm_asks_once_which_movement_and_goes_by_its_name_everywhere(
    player, daemon, desk
):
    Library().save(
        "mine",
        'name = "Mine"\ninputs.foot.decoder = "switch"\nbind = [{when = "foot", to = "key.j"}]',
    )
    desk.window.pages["Games"].refresh()
    desk.find("Mine")
    desk.settle()
    calibrate("jaw")  # which the listed tile knows nothing of
    daemon.ask(m.Reload())
    desk.click("Mine")
    desk.click("Jaw for J key")
    desk.sees("How to play Mine | Jaw | J key")
    player.hold(daemon, control="key.j")
    desk.click("Remap")
    desk.until(lambda: desk.find(KEYBOARD).labels == {"key.j": "Jaw"})
    assert "foot" not in desk.words().lower()
    daemon.ask(m.UseProfile("one-switch"))
    desk.click("Games")
    desk.sees("How to play One switch")
    desk.click("Mine")
    desk.until(lambda: list(desk.status.inputs) == ["jaw"])
    desk.click("Arm for J key")
    desk.sees("How to play Mine | Arm | J key")


def test_one_of_many_games_is_found_and_fitted_again_when_the_player_gains_a_movement(
    player, tmp_path
):
    odd = "<b>खेल</b> & more"
    games = {f"Game {n}": f"game-{n}" for n in range(30)} | {odd: "game-30"}
    with first_start(tmp_path, games=games) as daemon, Desk() as desk:
        desk.click("Add a game")
        desk.find("Show all 31")
        desk.type("Search the games", "& MORE")
        assert not desk.shows("Game 1")
        desk.click(odd)
        desk.click("Platformer")
        desk.sees(f"How to play {odd}")
        name = daemon.status.profile
        assert list(load_profile(name).inputs) == ["arm"]
        calibrate("jaw")
        daemon.ask(m.Reload())
        desk.click("Settings")
        desk.click("Games")
        desk.click("Work out the controls again")
        desk.until(lambda: set(desk.status.inputs) == {"arm", "jaw"})
        assert (daemon.status.profile, load_profile(name).games) == (name, ("game-30",))


def test_a_sensor_with_one_channel_is_not_offered_the_movements_that_need_more(desk):
    desk.click("Set up")
    desk.click("Player")
    desk.click("Keep this sensor")
    desk.until(lambda: desk.shows("Jaw") and not desk.shows("Wrist") and not desk.shows("Neck"))

"""Other controllers, through the real window."""

import pytest

from myopad.controllers.base import Kind
from myopad.profiles.library import load_profile
from myopad.recordings import events
from myopad.service.control import messages as m
from tests.support import controllers
from tests.support.daemon import RunningDaemon
from tests.support.tour import first_start, set_up
from tests.support.window import Desk
from tests.window.test_access import scan_to, without_the_clock

pytestmark = pytest.mark.heavy


@pytest.fixture
def table(tmp_path):
    return controllers.Desk(tmp_path)


@pytest.fixture
def daemon(player, table):
    with RunningDaemon(inject=[table.inject, controllers.hide_though_printing]) as running:
        yield running


def ticked(daemon, table, can, use="player"):
    pad = table.plug(f"Pad of the {use}")
    daemon.ask(m.UseController(pad.id, use))
    daemon.ask(m.ChooseControls(can))
    return pad


def test_one_switch_claims_a_switch_box_with_consent_and_keeps_its_keys(daemon, table, desk):
    def pick(name):
        if not desk.qt.activeModalWidget():
            desk.window.bring_up()  # as a window manager does once a dialog has closed
        desk.until(lambda: desk.app.scanner.running)
        scan_to(desk, name, desk.app.scanner.pick)

    def uses():
        return {each.name: each.use for each in daemon.ask(m.GetControllers()).entries}

    table.plug("Built-in keyboard", Kind.KEYBOARD)
    without_the_clock(daemon, desk)
    desk.app.preferences.change(scanning=True)
    pick("Controllers")
    desk.sees("No controller was found")
    assert not desk.shows("The player's: Built-in keyboard")
    box = table.plug("Box", Kind.KEYBOARD)
    pick("The player's: Box")
    desk.sees("will read every key")
    pick("Cancel")
    desk.until(lambda: not desk.find("The player's: Box").isChecked())
    assert uses() == {"Box": None, "Built-in keyboard": None}
    pick("The player's: Box")
    pick("Yes, read its keys")
    desk.sees("Have the player work every stick")
    box.set({"key.1": 1})
    desk.sees("It is hidden from games, which get its presses through myopad. | Pressing: 1 key")
    pick("Keep these")
    desk.until(lambda: daemon.ask(m.GetControllers()).can == ["key.1"])

    pick("Press them afresh")
    desk.find("Keep these")
    box.press("key.2")
    desk.until(lambda: desk.find("2 key").isChecked() and not desk.find("1 key").isChecked())
    pick("Keep the earlier controls")
    desk.until(lambda: desk.find("1 key").isChecked())
    pick("2 key")
    desk.until(lambda: daemon.ask(m.GetControllers()).can == ["key.1", "key.2"])
    box.unplug()
    desk.sees("It is not plugged in.")
    pick("The player's: Box")
    desk.until(lambda: uses() == {"Built-in keyboard": None})

    (table.folder / "Broken@pad@1.pipe").symlink_to("nowhere")
    pick("A helper's: Broken")
    desk.sees("unplug it, and plug it in again")


def test_a_pressed_button_is_latched_and_a_muscle_shifts_the_stick(player, daemon, table, desk):
    def binds():
        return {(b.when, b.to, b.mode, b.layer) for b in load_profile("one-switch").bind}

    pad = ticked(daemon, table, [])
    pad.set({"pad.left_x": 0.6})
    pad.set({"pad.left_x": 0})
    desk.until(lambda: daemon.ask(m.GetControllers()).worked)
    daemon.ask(m.ChooseControls(["pad.left_stick"]))
    desk.click("Remap")
    desk.find("How it presses")
    desk.click("Add another")
    desk.find("Left stick")
    assert not desk.shows("Right bumper")
    desk.click("Choose by making it")
    desk.until(lambda: pad.press("pad.rb") or desk.settle(0.05) or desk.shows("Enter"))
    desk.click("Enter")
    desk.choose("How it presses", "toggle")
    for name in ("Add a shift", "Arm", "Left stick", "Right stick"):
        desk.click(name)
    wanted = {
        (("right_bumper",), ("key.enter",), "toggle", ""),
        (("arm",), ("layer.arm",), "hold", ""),
        (("left_stick",), ("pad.right_stick",), "hold", "arm"),
    }
    desk.until(lambda: binds() == wanted and "left_stick" in desk.status.inputs, why=binds)
    assert load_profile("one-switch").inputs["left_stick"].reach == 0.6
    pad.set({"pad.left_x": 1})
    desk.until(lambda: daemon.held == {"pad.left_x": 1})
    player.hold(daemon, control="pad.right_x")
    desk.until(lambda: "pad.left_x" not in daemon.held)

    desk.click("The whole profile")
    desk.click("Right bumper: options")
    desk.choose("Which control", "pad.lb")
    desk.until(lambda: load_profile("one-switch").inputs["right_bumper"].control == "pad.lb")
    assert not desk.shows("Calibrate it")
    desk.click("Calibration")
    desk.find("Redo Arm")
    assert not desk.shows("Redo Left stick")


def test_both_kinds_of_recording_hold_the_pad_in_time_with_the_muscle(
    daemon, table, desk, tmp_path
):
    def presses(name):
        taken = events.read_events(events.beside(tmp_path / name))
        return [each.t for each in taken if each.value == 1 and each.control != "plugged"]

    pad = ticked(daemon, table, [])
    live = desk.window.pages["Live view"]
    live.record_to(tmp_path / "live.csv")
    desk.until((tmp_path / "live.csv").exists)
    for control in ("pad.a", "pad.b"):
        later = daemon.ask(m.Look()).t + 0.5
        desk.until(lambda later=later: daemon.ask(m.Look()).t > later)
        pad.press(control)
    desk.until(lambda: events.beside(tmp_path / "live.csv").exists() and presses("live.csv")[1:])
    live.record_to(None)
    desk.click("Why?")
    desk.sees("B button, from the player's controller")
    desk.window.pages["Why?"].save(tmp_path / "why.csv")
    a, b = (event["t"] for event in daemon.events if event["value"] == 1)
    for name in ("live.csv", "why.csv"):
        first, second = presses(name)[-2:]
        assert first > 0.4 and second - first == pytest.approx(b - a, abs=0.02)


def test_the_wizard_adds_a_pad_to_a_muscle_and_a_helper_can_join_later(tmp_path, table):
    def helpers_jobs():
        profile = load_profile(daemon.status.profile)
        return [bind.label for bind in profile.bind if "helper" in bind.when[0]]

    pad = table.plug()
    with first_start(tmp_path, speed=8, inject=[table.inject]) as daemon, Desk() as desk:
        desk.app.preferences.change(cue_sounds=False)
        next(screen for screen in set_up(desk, "Arm") if screen == "verdict")
        desk.click("Next")
        desk.sees("Step 5 of 7 for Jo: Tick the controllers")
        desk.click("The player's: Pad")
        desk.sees("Have the player work every stick")
        desk.sees("It is not hidden")
        pad.press("pad.left_x")
        desk.until(lambda: desk.find("Left stick").isChecked())
        for name in ("Next", "Moon Hopper", "First-person", "Finish"):
            desk.click(name)
        assert desk.clicks == 10
        assert set(daemon.status.inputs) == {"arm", "left_stick"}

        daemon.ask(m.UseController(table.plug("Other").id, "helper"))
        for name in (
            "Controllers",
            "Games",
            "Choose the helper's actions",
            "The helper takes Fire",
        ):
            desk.click(name)
        desk.click("The ticked ones")
        desk.find("Undo the new controls")
        assert helpers_jobs() == ["Fire"]
        daemon.ask(m.ChooseControls(["pad.left_stick", "pad.a"]))
        for name in ("Controllers", "Games", "Work out the controls again"):
            desk.click(name)
        desk.until(lambda: "a_button" in desk.status.inputs)
        assert helpers_jobs() == ["Fire"]


def test_a_pad_alone_needs_no_wizard_and_plays_a_practice_game(tmp_path, table):
    with first_start(tmp_path, inject=[table.inject]) as daemon:
        pad = ticked(daemon, table, ["pad.left_stick", "pad.a"])
        daemon.ask(m.UseProfile(daemon.ask(m.BuildProfile("platformer")).name))
        with Desk() as desk:
            desk.sees("How to play")
            offered = [each.text() for each in desk.app.tray.menu.actions() if each.isVisible()]
            assert "Pause" in offered and "Refresh the calibration" not in offered
            desk.click("Controllers")
            desk.click("Press them afresh")  # its buttons must not work the window meanwhile
            desk.until(lambda: desk.status.state == "held_back")
            desk.click("Live view")
            desk.until(lambda: desk.status.state == "playing")
            assert daemon.ask(m.GetControllers()).can == ["pad.left_stick", "pad.a"]
            desk.sees("What the game sees")
            assert not desk.shows("Start or stop recording") and "calibrated" not in desk.words()
            desk.click("Practice")
            page = desk.window.pages["Practice"]
            desk.until(lambda: page._view)
            desk.click("Track play")
            desk.until(lambda: desk.status.state == "held_back")
            pad.set({"pad.left_x": 1})
            desk.until(lambda: page.stage.controls.x == 1 and page.stage.game.t > 0)

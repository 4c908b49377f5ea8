"""A muscle works the window only when it is meant to, and whatever it is mapped to."""

import contextlib

import pytest

from myopad.profiles.library import Library
from myopad.service.control import messages as m
from myopad.service.control.client import Client
from myopad.storage.settings import load_settings
from tests.support import faults
from tests.support.daemon import RunningDaemon
from tests.support.efforts import glance, perform
from tests.support.emulators import wait_until
from tests.support.live import LivePlayer
from tests.support.window import Desk
from tests.support.xvfb import xvfb
from tests.window.test_access import scan_to, without_the_clock


@pytest.fixture
def player(tmp_path):
    with LivePlayer(tmp_path, speed=2) as live:
        yield live


@pytest.mark.heavy
def test_the_menu_calls_the_window_up_and_the_muscle_works_it_with_any_mapping(player):
    def press():
        def picks():
            return [order.number for order in glance(daemon).orders if order.what == "pick"][-1:]

        before = picks()
        perform(player, (0, 0.8), (1, 0.3), (0, 0.4), until=desk.until)
        desk.until(lambda: picks() != before)
        desk.settle(0.2)

    with RunningDaemon() as daemon, Desk() as desk:
        text = Library().text("pad-scanning").replace("pad.a", "mouse.left")
        daemon.ask(m.SaveProfile("one-switch", text))
        without_the_clock(daemon, desk)
        desk.window.close()
        desk.until(lambda: desk.app.muscles.attendant.glance)
        daemon.ask(m.WorkMenu("open"))
        daemon.ask(m.WorkMenu("pick", "Open the window"))
        desk.until(lambda: desk.app.scanner.running and glance(daemon).in_window)
        daemon.ask(m.Resume())
        scan_to(desk, "Live view", press)
        desk.until(desk.window.pages["Live view"].isVisible)
        assert not daemon.events and not glance(daemon).scan

        perform(player, (0, 1), (1, 2.5), until=desk.until)
        desk.until(lambda: glance(daemon).menu)
        daemon.ask(m.WorkMenu("pick", "Resume"))
        desk.until(lambda: not desk.window.isVisible() and not glance(daemon).in_window)


@pytest.mark.heavy
def test_a_click_on_the_simulator_is_on_trial(player):
    with RunningDaemon() as daemon, Desk() as desk:
        daemon.reach("playing")
        for name in ("Set up", "Player", "Try the simulator"):
            desk.click(name)
        desk.sees("It is undone in")
        desk.click("Undo the change")
        desk.until(lambda: load_settings().sensors["main"].source == player.source)


@pytest.mark.heavy
def test_a_window_in_front_gets_no_keys_or_blind_clicks_but_a_pointer_works(player, monkeypatch):
    """On a real X server, whose own state is read."""
    from Xlib.display import Display

    def down():
        pointer = server.screen().root.query_pointer()
        return any(server.query_keymap()), bool(pointer.mask & 0x100)

    def holds(focused, pointer=False):
        more = '[[bind]]\nwhen = "arm.double"\nto = ["mouse.x+", "mouse.y+"]\n' * pointer
        daemon.ask(m.SaveProfile("one-switch", text + more))
        wait_until(lambda: len(daemon.status.devices) == 2)

        def attended():
            return window.ask(m.Attend("window", focused=focused)).shielded == focused

        wait_until(attended)
        perform(player, (0, 0.8), until=lambda done: wait_until(lambda: attended() and done()))
        player.tense()
        wait_until(lambda: attended() and daemon.status.held)
        daemon.pass_seconds(0.3)
        state = down()
        player.relax()
        wait_until(lambda: not daemon.status.held)
        return state

    text = Library().text("one-switch").replace('"key.space"', '["key.space", "mouse.left"]')
    with xvfb() as display, contextlib.closing(Display(display)) as server:
        monkeypatch.setenv("DISPLAY", display)
        with RunningDaemon("--output", "x11") as daemon, Client.local() as window:
            assert holds(focused=False) == (True, True)
            perform(player, (0, 0.8))
            player.tense()
            wait_until(lambda: down() == (True, True))
            window.ask(m.Attend("window", focused=True))
            wait_until(lambda: down() == (False, False))
            player.relax()
            assert holds(focused=True) == (False, False)
            assert holds(focused=True, pointer=True) == (False, True)


def test_a_pad_that_cannot_be_made_is_named_while_the_profile_needs_one(player):
    with RunningDaemon(inject=[faults.no_pad]) as daemon, Desk() as desk:
        daemon.ask(m.UseProfile("pad-scanning"))
        desk.until(lambda: desk.status and desk.status.profile == "pad-scanning")
        desk.click("Remap")
        desk.sees("The gamepad controls do not reach the game")
        assert desk.status.state == "trouble"
        daemon.ask(m.UseProfile("one-switch"))
        desk.until(lambda: desk.status.state == "playing" and not desk.status.problems)
        assert "do not reach" not in desk.words()

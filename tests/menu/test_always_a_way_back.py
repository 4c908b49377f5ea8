"""Whatever a player does by mistake, the same muscle gets them back to play."""

import random

import pytest
from PySide6.QtWidgets import QFileDialog

from benchmarks.menu import TASKS, one_round, playing, seated
from benchmarks.one_muscle import WARY_STILL, Player
from myopad.service.control import messages as m
from myopad.storage.settings import load_settings
from myopad_configurator.widgets import basics
from tests.support import faults
from tests.support.shared import shared
from tests.support.window import Desk

pytestmark = [pytest.mark.heavy, pytest.mark.alone("menus"), pytest.mark.timeout(900)]


@pytest.fixture
def seat(tmp_path):
    shared("recordings/plux-fatigue")
    with seated(tmp_path, 3, [faults.no_sensors]) as parts:
        yield parts


def test_real_emg_does_every_task_and_refreshes_a_signal_that_has_sunk_too_far_to_press(seat):
    muscle, daemon, client = seat
    player = Player(muscle, client.ask)
    assert one_round(player, daemon).keys() == TASKS.keys()
    muscle.gain = 0.06  # at 12% these still press, being far stronger than the calibrated ones
    for _ in range(20):
        if player.look().state == "trouble":
            break
        player.effort(1.5, 0.8)
    assert "pick Refresh" in player.look().problems[0]
    player.effort(1.5, 2.5)
    assert not player.watch(1, lambda seen: seen.menu), "the offer opens nothing by itself"
    player.still = WARY_STILL
    player.choose(["Refresh", "Start", "Keep and play"], playing)
    presses = daemon.presses()
    player.effort(1, 0.5)
    assert player.watch(5, lambda _: daemon.presses() > presses)


class HarmlessDialog(QFileDialog):
    def open(self):
        self.setOption(QFileDialog.Option.ReadOnly)
        super().open()

    def accept(self):
        self.reject()


def test_random_efforts_in_the_menu_and_the_window_leave_a_way_back(seat, monkeypatch):
    def flail():
        player.effort(dice.uniform(0.4, 3), dice.uniform(0.2, 0.8))
        cancel_calibration()

    def cancel_calibration():
        """Not covered: one made of random efforts, and kept by a pick, can spoil the gesture."""
        if player.look().cue:
            client.ask(m.CancelCalibration())

    def back_to_play():
        player.choose(["Resume"], lambda seen: playing(seen) and not seen.in_window)

    muscle, _, client = seat
    monkeypatch.setattr(basics, "QFileDialog", HarmlessDialog)
    dice, picks = random.Random(1), set()
    with Desk() as desk:
        player = Player(muscle, client.ask, idle=lambda: desk.settle(0.01))
        player.follow_cues, player.still = cancel_calibration, WARY_STILL
        player.open_menu()
        for _ in range(10):
            flail()
        back_to_play()
        while len(picks) < 15:
            player.choose(["Open the window"], lambda seen: seen.in_window and not seen.menu)
            for _ in range(4):
                flail()
            picks |= {order for order in player.look().orders if order.what == "pick"}
        back_to_play()
        player.open_menu()
        back_to_play()
        assert load_settings().sensors["main"].source == muscle.source

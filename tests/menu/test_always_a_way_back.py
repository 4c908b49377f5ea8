"""Whatever a player does by mistake, the same muscle gets them back to play."""

import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PySide6.QtWidgets import QFileDialog

from benchmarks import openings
from benchmarks.menu import TASKS, one_round, playing, seated
from benchmarks.one_muscle import Player
from myopad.menu.machine import QuickMenu
from myopad.profiles.library import load_profile, profile_names
from myopad.service.control import messages as m
from myopad.storage.settings import load_settings
from myopad_configurator.widgets import basics
from tests.support import faults
from tests.support.efforts import gesture
from tests.support.shared import shared
from tests.support.window import Desk


class Hands:
    """Works the pure menu, and stands for the engine as far as the pause goes."""

    def __init__(self, name):
        profile = load_profile(name)
        self.menu, self.t, self.paused = QuickMenu(profile), 0.0, False
        self._still = {i: 0.0 for n, scheme in profile.inputs.items() for i in scheme.intents(n)}

    def do(self, movement, script):
        for on, seconds in script:
            for _ in range(round(seconds / 0.04)):
                self.t += 0.04
                self.menu.step(self.t, self._still | {movement.intent: on * movement.sign})
                for verb in [command.verb for command in self.menu.commands]:
                    self.paused = verb not in ("resume", "keep", "press") and (
                        self.paused or verb == "opened"
                    )
                    if verb == "break" or not self.paused:
                        self.menu.close()
                self.menu.commands.clear()


@settings(max_examples=30)
@given(st.sampled_from(profile_names()), st.randoms(use_true_random=False))
def test_after_any_efforts_one_recipe_resumes(name, dice):
    """Be still until it sleeps. Then hold for five seconds, or make the gesture if it is closed."""
    hands = Hands(name)
    movements, own = hands.menu.efforts.movements, hands.menu.efforts.leading[0]
    hands.do(own, gesture())
    assert hands.paused
    for _ in range(dice.randrange(25)):
        script = [(0, dice.uniform(0.1, 6)), (1, dice.choice((0.1, 0.3, 1, 6)))]
        hands.do(dice.choice(movements), script)
    hands.do(own, [(0, 1)])
    while hands.menu.is_open and not hands.menu.highlight.asleep:
        hands.do(own, [(0, 1)])
        assert hands.t < 600
    hands.do(own, [(0, 1)])
    if hands.paused:
        hands.do(own, [(1, 5.3), (0, 0.4)] if hands.menu.is_open else gesture(still=3, after=1.6))
        hands.do(own, [(1, 0.3), (0, 0.5)])
    assert not hands.paused


@pytest.mark.parametrize("name", ["one-switch", "platformer"])
def test_play_does_not_open_it(name, request):
    hours = 10 if request.config.getoption("--heavy") else 2
    counts = openings.simulated(name, 1000, hours)
    assert counts["efforts"] > 2000 * hours and counts["false openings"] <= 1
    assert counts["delayed"] < counts["efforts"] / 1000


@pytest.fixture
def seat(tmp_path):
    shared("recordings/plux-fatigue")
    with seated(tmp_path, 3, [faults.no_sensors]) as parts:
        yield parts


@pytest.mark.heavy
def test_real_emg_does_every_task_and_refreshes_a_signal_that_has_sunk_too_far_to_press(seat):
    muscle, daemon, client = seat
    player = Player(muscle, client.ask)
    assert one_round(player, daemon).keys() == TASKS.keys()
    muscle.gain = 0.06  # at 12% these still press, being far stronger than the calibrated ones
    for _ in range(20):
        if player.look().state == "trouble":
            break
        player.effort(1.5, 0.8)
    assert "refresh" in player.look().problems[0]
    player.watch(1.5)
    player.effort(0, 2.5)
    player.watch(1, lambda seen: seen.menu)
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


@pytest.mark.heavy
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
        desk.app.preferences.change(scan_seconds=0.3)
        player = Player(muscle, client.ask, idle=lambda: desk.settle(0.01))
        player.follow_cues = cancel_calibration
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

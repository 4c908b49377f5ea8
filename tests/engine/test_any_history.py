"""Whatever efforts, faults, commands and owners come, in any order, three things hold.

Nothing stays held. Nothing short of a gesture unlocks. The player can get back to the game alone.
"""

import contextlib
import random
from functools import cache

import numpy as np
import pytest

import myopad
from benchmarks.player import layout_of
from myopad.calibration.needs import Calibrations
from myopad.engine import commands as c
from myopad.engine.core import Engine
from myopad.engine.owners import Owner
from myopad.errors import UserError
from myopad.menu import commands as picks
from myopad.profiles.library import Library, load_profile
from myopad.samples import Block
from tests.support.rig import COMMANDS, Rig, hold_tap_hold, profile_with, sos

RATE = 100
SWITCHES = 'format = 1\ninputs.a.decoder = "button"\ninputs.b.decoder = "button"\n'
BINDS = [
    'when = "a", to = "key.a", mode = "turbo", latch = true',
    'when = "b", to = ["key.b", "mouse.x+"], mode = "toggle"',
    'when = "b.long", to = ["key.c", "pad.a"], mode = "scan"',
]
LENGTHS = (100, 250, 350, 600, 1100, 2100, 3000, 5500)


@cache
def switches():
    profile = profile_with(
        *BINDS, inputs=SWITCHES, top='menu = {pause = "key.p", pause_on_open = true}'
    )
    cues = [cue.name for name, scheme in profile.inputs.items() for cue in scheme.cues(name)]
    steps = [each for _ in range(3) for cue in cues for each in ("rest", cue)] + ["rest"]
    shown = np.repeat(steps, 3 * RATE)
    samples = np.column_stack([shown == cue for cue in cues]).astype(float)
    return profile, Calibrations((myopad.calibrate(profile, samples, RATE, shown),))


class Wired(Rig):
    """Two plain switches on a sensor, through the real decoders, so that the sensor can fail."""

    def __init__(self):
        profile, calibrations = switches()
        self._closed, self._layout = {"a": 0.0, "b": 0.0}, layout_of(2, RATE)
        super().__init__(profile=profile)
        self.engine = Engine(profile, calibrations, ["main"], load_profile)

    def set(self, values):
        self._closed |= values

    def wait(self, ms, lost=0, scale=1.0):
        rows = np.tile(list(self._closed.values()), (ms * RATE // 1000, 1)) * scale
        self._note(self.engine.feed("main", self._layout, Block(rows, lost)))

    def obey(self, *commands):
        self._note(self.engine.obey(*commands))

    def fail(self, dice):
        decoding = self.engine.decoding
        dice.choice(
            [
                lambda: self.obey(c.Lose("main")),
                lambda: self.obey(c.Recalibrate(decoding.calibrations, decoding.sensors)),
                lambda: self.wait(100, lost=RATE),
                lambda: self.wait(500, scale=np.nan),
            ]
        )()


class History:
    def __init__(self, rig, seed):
        self.rig, self.dice, self.efforts = rig, random.Random(seed), []
        firm = [each for each in rig.engine.listener.efforts if not each.faint]
        self.intents = [each.intent for each in firm]
        self.own = next(each.intent for each in firm if each.leading)

    def anything(self):
        dice, rig = self.dice, self.rig
        kind = dice.choices(["effort", "gesture", "command", "fault"], [6, 3, 3, 2])[0]
        if kind == "effort":
            self.make(f"{dice.choice(LENGTHS)} {dice.choice(self.intents)}~{dice.choice(LENGTHS)}")
        elif kind == "gesture":  # whole, or with one part changed or left out
            words = dice.choice([hold_tap_hold, hold_tap_hold, sos])(self.own).split()
            at = dice.randrange(len(words) + 3)
            words[at : at + 1] = dice.choice([[], ["1100"], [f"{self.own}~{dice.choice(LENGTHS)}"]])
            self.make(" ".join(words))
        else:
            held = f"{dice.choice(self.intents)}={{}} 300"
            self.make(held.format(1) * (dice.random() < 0.5))
            if kind == "fault":
                rig.fail(dice) if isinstance(rig, Wired) else rig.obey(c.Load(rig.engine.profile))
            else:
                with contextlib.suppress(UserError):
                    rig.obey(dice.choice([*COMMANDS.values(), picks.Lock(), picks.Lock()]))
            self.make(held.format(0))

    def make(self, script):
        """Plays efforts, and checks what they did."""
        engine = self.rig.engine
        for word in script.split():
            was_locked, told = Owner.LOCKED in engine.owners, len(self.rig.notices)
            self.rig.run(word)
            self.efforts += [int(word.partition("~")[2])] if "~" in word else []
            if was_locked and Owner.LOCKED not in engine.owners:
                assert self._ends_in_a_gesture()
            elif was_locked:
                assert not any(isinstance(n, picks.Request) for n in self.rig.notices[told:])
            if engine.owner is not Owner.GAME:
                assert engine.ledger.held.keys() <= self._keys_of_the_menu()
            if picks.TellWindow("hide") in self.rig.notices[told:]:
                self.rig.run("!-window")

    def _keys_of_the_menu(self):
        keys = self.rig.engine.menu.pages.actions()
        return {word for each in keys for word in each.to}

    def _ends_in_a_gesture(self):
        """Judged by the efforts' lengths alone, and not as the engine judges."""
        marks = "".join("-" if ms >= 900 else "." for ms in self.efforts)
        last = self.efforts[-3:]
        held_tapped_held = marks.endswith("-.-") and last[0] >= 1900 > last[2]
        nine = self.efforts[-9:]
        return held_tapped_held or (len(nine) == 9 and min(nine[3:6]) > max(nine[:3] + nine[6:]))

    def get_back(self):
        """Be still, make the gesture, and pick the first item. Other programs' claims lapse."""
        self.rig.run("!-practice !-calibration")
        self.make("1000")
        while self.rig.engine.owner in (Owner.MENU, Owner.AWAITING_WINDOW):
            self.make("5000")
        if self.rig.engine.owner is not Owner.GAME:
            self.make(hold_tap_hold(self.own, still=3000, after=2000))
        if self.rig.engine.owner is Owner.MENU:
            self.make(f"{self.own}~200 1000")


@pytest.mark.parametrize("name", [*Library().names(), *(f"wired {n}" for n in range(12))])
def test_any_history(name):
    rig = Wired() if name.startswith("wired") else Rig(profile=load_profile(name))
    history = History(rig, name)
    for _ in range(3):
        for _ in range(12):
            history.anything()
        history.get_back()
        assert rig.engine.owners == {Owner.GAME}
    rig.run("!pause 1000")
    assert not any({event.control: event.value for event in rig.events}.values())

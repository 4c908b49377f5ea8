"""Playing the effects that games store in our pad. The kernel rig has a game store them."""

import math

from myopad.outputs.backends.uinput_rumble import STILL, Effect, Effects


def playing(effect, times=1):
    effects = Effects()
    effects.store(3, effect, 0)
    assert effects.at(5) == (STILL, math.inf)
    effects.play(3, times, 10)
    return effects


def test_each_round_has_its_delay_and_its_length():
    effects, on = playing(Effect(1, 0.5, delay=1, length=2), times=2), (1, 0.5)
    seen = [effects.at(now) for now in (10, 11, 13, 14, 16)]
    assert seen == [(STILL, 11), (on, 13), (STILL, 14), (on, 16), (STILL, math.inf)]


def test_one_with_no_length_lasts_until_it_is_stopped_or_erased():
    for end in (lambda effects: effects.play(3, 0, 99), lambda effects: effects.erase(3)):
        effects = playing(Effect(1, 0, 0, 0))
        assert effects.at(99) == ((1, 0), math.inf)
        end(effects)
        assert effects.at(99) == (STILL, math.inf)


def test_changing_one_that_plays_starts_it_again_but_not_one_that_has_ended():
    effects = playing(Effect(1, 0, 0, 2))
    effects.store(3, Effect(0, 1, 0, 2), 11)
    assert [effects.at(12), effects.at(13)] == [((0, 1), 13), (STILL, math.inf)]
    effects.store(3, Effect(0, 1, 0, 2), 14)
    assert effects.at(14) == (STILL, math.inf)


def test_effects_add_up_under_the_gain():
    effects = playing(Effect(1, 0.25, 0, 0))
    effects.store(4, Effect(1, 0.25, 0, 0), 10)
    effects.play(4, 1, 10)
    effects.play(9, 1, 10)  # never stored
    assert effects.at(10)[0] == (1, 0.5)
    effects.gain = 0.25
    assert effects.at(10)[0] == (0.5, 0.125)

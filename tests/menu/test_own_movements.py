"""The menu and the pause, for a player who has only their own movements."""

import pytest

import myopad
from benchmarks.bodies import ArmbandBody
from benchmarks.player import profile_of
from myopad.bindings.patterns.gestures import describe_menu
from myopad.calibration.assignments import assigned
from myopad.calibration.needs import Calibrations
from myopad.calibration.stored import Calibration
from myopad.engine.owners import Owner
from tests.support.own import learned
from tests.support.rig import Rig, hold_tap_hold, profile_with, sos
from tests.support.shared import shared

NAMES = ("right", "left", "fist")
HOLD_TAP_HOLD = [3, 2.3, 0.45, 0.35, 0.45, 1.2, 2]  # seconds of rest and effort in turn
SOS = [4, *(0.4, 0.7) * 3, *(2, 0.7) * 3, *(0.4, 0.7) * 2, 0.4, 4]


def rig_of(count, *binds, decoder="switch"):
    inputs = "".join(f'inputs.{name}.decoder = "{decoder}"\n' for name in NAMES[:count])
    profile = profile_with(
        *binds or ['when = "right", to = "key.x"'], inputs=f"format = 1\n{inputs}"
    )
    calibrations = Calibrations(
        (Calibration.of(dict.fromkeys(NAMES, learned("left").inputs["left"])),)
    )
    return Rig(profile=assigned(profile, calibrations), calibrations=calibrations)


@pytest.mark.parametrize(("count", "decoder"), [(1, "switch"), (2, "effort"), (3, "switch")])
def test_one_of_them_pauses_resumes_opens_the_menu_and_picks(count, decoder):
    rig = rig_of(count, decoder=decoder)
    for script, owner in (
        (sos("right"), Owner.LOCKED),
        (sos("right"), Owner.GAME),
        (hold_tap_hold("right"), Owner.MENU),
        ("300 right~300 300", Owner.GAME),
    ):
        rig.run(script)
        assert rig.engine.owner is owner


def test_the_player_is_never_told_to_make_two_at_once():
    engine = rig_of(3).engine
    told = describe_menu(engine.profile, engine.listener.efforts, 1)
    assert "hold Right or Left or Fist" in told and "together" not in told


@pytest.mark.parametrize(("ms", "owner"), [(150, Owner.MENU), (300, Owner.GAME)])
def test_a_slip_into_another_does_not_spoil_the_gesture_but_a_tap_does(ms, owner):
    rig = rig_of(2)
    rig.run(f"1200 right~2100 left~{ms} {350 - ms} right~250 350 right~1100 800")
    assert rig.engine.owner is owner


@pytest.mark.parametrize(("count", "reached"), [(2, "Game keys"), (3, "Take a break")])
def test_one_named_left_goes_back_unless_nothing_else_goes_on(count, reached):
    rig = rig_of(count)
    rig.run(hold_tap_hold("right") + " left~300 300")
    assert rig.highlighted == reached


def test_the_menu_offers_a_refresh_and_no_thresholds():
    labels = [item.label for item in rig_of(2).engine.menu.pages.top().items]
    assert "Refresh" in labels and "Sensitivity" not in labels


@pytest.mark.parametrize(
    ("binds", "words"),
    [
        (['when = ["right", "left.level"], to = "key.x"'], "their chord cannot work"),
        (
            ['when = "right", to = "layer.more"', 'when = "left", to = "key.x", layer = "more"'],
            "open that layer with a toggle",
        ),
    ],
)
def test_a_binding_that_needs_two_at_once_is_named_once(binds, words):
    rig = rig_of(2, *binds)
    rig.run("!+practice !-practice")
    [said] = [str(each) for each in rig.notices if "same electrodes" in str(each)]
    assert said.startswith("Right and Left") and words in said
    assert rig.engine.impossible == [said]


@pytest.mark.heavy
def test_real_movements_open_the_menu_and_pause():
    people = sorted(path for path in shared("recordings/myo-wrist").iterdir() if path.is_dir())
    profile = profile_of('inputs.curl.decoder = "switch"\ninputs.lift.decoder = "switch"')
    heard = []
    for body in (ArmbandBody(folder, 2) for folder in people[:10:2]):
        calibration = body.calibration()
        for lengths in (HOLD_TAP_HOLD, SOS):
            controller = myopad.Controller(profile, calibration, body.rate)
            controller.feed(body.play("lift", lengths))
            heard.append(controller.paused)
    assert sum(heard[::2]) >= 2 and sum(heard[1::2]) >= 2, heard

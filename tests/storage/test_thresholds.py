"""What a player prefers is kept apart from what was measured."""

import pytest
from msgspec.structs import replace

from myopad.calibration.store import CalibrationFile
from myopad.calibration.stored import plain
from myopad.service.control import messages as m
from myopad.service.control.client import Client
from tests.support.daemon import RunningDaemon
from tests.support.emulators import wait_until
from tests.support.household import arm


def press(daemon):
    return wait_until(lambda: daemon.ask(m.Look()).meters.get("arm")).thresholds["press"]


@pytest.mark.heavy
def test_a_chosen_threshold_outlasts_a_refresh_a_calibration_and_a_restart():
    def calibrate(request):
        before = daemon.status.outcome
        with Client.local() as client:
            client.ask(request)
            wait_until(lambda: daemon.status.outcome != before)
        assert daemon.status.outcome.qualities

    with RunningDaemon("--source", "sim:speed=15") as daemon:
        calibrate(m.Calibrate())
        daemon.ask(m.Tune("arm", {"press": 0.5}))
        for request in (m.Calibrate(refresh=True), m.Calibrate()):
            calibrate(request)
            assert press(daemon) == 0.5 == daemon.ask(m.GetFits()).current["arm"].fit["press"]
    measured = CalibrationFile.of("Player", simulated=True).read().inputs["arm"].fit["press"]
    with RunningDaemon("--source", "sim") as daemon:
        assert press(daemon) == 0.5 > measured
        daemon.ask(m.Untune("arm"))
        assert press(daemon) == measured


def test_what_play_learns_does_not_take_the_chosen_threshold_for_a_measurement():
    tuned = arm().tuned({"press": 0.5})
    learned = tuned.having_learned(replace(tuned.in_use(), top=0.7))
    assert learned.fit == arm().fit | {"top": 0.7} and learned.chosen == {"press": 0.5}


def test_a_chosen_release_follows_a_later_change_of_press():
    fit = arm().tuned({"press": 0.5}).tuned({"release": 0.3}).tuned({"press": 0.2})
    assert fit.chosen == pytest.approx({"press": 0.2, "release": 0.12})


def test_a_threshold_that_a_release_wrote_over_the_measured_one_is_still_a_choice():
    file = CalibrationFile.of("Jo")
    file.put({"arm": arm()})
    file.put({"arm": replace(arm(), fit=plain(arm().tuned({"press": 0.5}).in_use()))})
    file.add({"arm": arm("tomorrow")})
    assert file.read().inputs["arm"] == replace(arm("tomorrow"), chosen={"press": 0.5})

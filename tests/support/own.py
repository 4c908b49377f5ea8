"""A simulated player with movements of their own, and a refresh that is always in doubt."""

from functools import cache

import myopad
from myopad.calibration import plans
from myopad.sensors.simulator import Muscles, Simulator

RATE, CHANNELS = 200, 8
SIM = f"sim:rate={RATE},speed=60"
DOUBT = "This arm is unlike the one that was calibrated"


def shown(*cues, tries=2):
    steps = [step for cue in cues * tries for step in ((cue, 3), ("rest", 2))]
    return Simulator(Muscles(channels=CHANNELS, rate=RATE)).play([("rest", 6), *steps])


@cache
def learned(*cues):
    block = shown(*cues)
    calibration = myopad.calibrate(None, block.samples, RATE, block.cues)
    assert calibration.fits.keys() == set(cues)
    return calibration


def doubt_every_refresh(replace=setattr):
    """Only the first input is doubted."""
    usual = plans.refresh_inputs

    def doubting(*arguments):
        results = usual(*arguments)
        results.doubts[next(iter(results.fits))] = f"{DOUBT}."
        return results

    replace(plans, "refresh_inputs", doubting)

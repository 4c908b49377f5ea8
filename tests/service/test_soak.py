"""Hours of samples through the real daemon, sped up, with faults throughout.

The sensor is a 20 Hz envelope. Memory is judged by the count of allocated blocks, which unlike
resident bytes does not depend on the machine.
"""

import random
import signal

import numpy as np
import pytest

from myopad.calibration.store import CalibrationFile
from myopad.sensors.base import Source
from myopad.service.control import messages as m
from myopad.storage.settings import Settings, save_settings
from tests.support import faults
from tests.support.daemon import RunningDaemon
from tests.support.emulators import TextSensor, wait_until
from tests.support.players import calibrated

RATE, HOURS, ROUND_SECONDS = 20, 8, 240


@pytest.mark.heavy
@pytest.mark.timeout(900)
def test_eight_hours_with_faults_leave_memory_flat_and_nothing_stuck(tmp_path):
    player, body = calibrated(rate=RATE, envelope=True)
    CalibrationFile.of("Player").add(player.fits)
    rest = body.play([("rest", 4)]).samples[RATE:]
    play = body.play([("rest", 2), ("squeeze", 1)] * (ROUND_SECONDS // 3)).samples
    hold = body.play([("squeeze", 6)]).samples[RATE:]
    dice = random.Random(0)

    def play_into_a_hold():
        """It waits for the daemon, as a fault would lose whatever is still on its way."""
        end, sensor.speed = daemon.ask(m.Look()).t + ROUND_SECONDS, 500
        sensor.play(play)
        sensor.loop(hold)
        wait_until(sensor.played)
        sensor.speed = 50
        wait_until(lambda: daemon.ask(m.Look()).t >= end and daemon.held)

    def replug():
        sensor.unplug()
        wait_until(lambda: not daemon.status.held)
        sensor.plug()

    def fall_silent():
        sensor.go_silent()
        wait_until(lambda: not daemon.status.held)
        sensor.resume()

    mishaps = [
        replug,
        fall_silent,
        lambda: sensor.send(dice.randbytes(300)),
        lambda: sensor.play(np.full((15 * RATE, 1), 5000)),
        lambda: sensor.play(np.full((RATE, 1), np.nan)),
        lambda: (daemon.ask(m.Pause()), daemon.ask(m.Resume())),
        lambda: daemon.ask(m.UseProfile("one-switch")),
        lambda: daemon.ask(m.Reload()),
    ]
    with TextSensor(tmp_path / "port", rest, rate=RATE, speed=500) as sensor:
        save_settings(Settings(sensors={"main": Source(sensor.source, RATE)}))
        with RunningDaemon(inject=[faults.count_blocks_on_sigusr1], patient=False) as daemon:
            for number in range(HOURS * 3600 // ROUND_SECONDS):
                presses = daemon.presses()
                play_into_a_hold()
                mishaps[number % len(mishaps)]()
                sensor.loop(rest)
                wait_until(sensor.played)
                wait_until(
                    lambda presses=presses: daemon.presses() > presses + 60 and not daemon.held
                )
                if number % 40 == 39:
                    daemon.process.send_signal(signal.SIGUSR1)
            wait_until(lambda: sum("blocks" in line for line in daemon.log) == 3)
            assert daemon.ask(m.Look()).t >= HOURS * 3600
    first, _, last = (int(line.split()[1]) for line in daemon.log if line.startswith("blocks"))
    assert last < 1.03 * first
    assert not daemon.held and len(daemon.log) < 40

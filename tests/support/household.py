"""Several players on one computer, whose daemon runs in the test's own process."""

import contextlib

from msgspec.structs import replace

from myopad.calibration.store import CalibrationFile
from myopad.players.migration import migrate
from myopad.service.control import messages as m
from myopad.service.embedded import embedded_daemon
from myopad.service.players import PlayerRequests
from myopad.service.setup import Overrides
from myopad.storage.settings import stored_settings
from tests.support.players import calibration


def arm(made="today", channel="ch1"):
    fit = calibration("one-switch", 1).inputs["arm"]
    return replace(fit, made=made, channels=[replace(fit.channels[0], name=channel)])


def add(name, **fits):
    """Who is then the current player."""
    PlayerRequests().ask(m.AddPlayer(name))
    CalibrationFile.of(name).add(fits)


@contextlib.contextmanager
def started():
    migrate()
    with embedded_daemon(Overrides(output="none"), stored_settings().value) as requests:
        yield requests

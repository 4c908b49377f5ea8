"""A live player's efforts for the quick menu, timed by the samples."""

import numpy as np

from myopad.service.control import messages as m
from tests.support import players
from tests.support.emulators import wait_until


def gesture(still=1.2, hold=2.1, gap=0.35, tap=0.25, again=1.1, after=2, slow=1):
    steps = [(0, still), (1, hold), (0, gap), (1, tap), (0, gap), (1, again), (0, after)]
    return [(on, seconds * slow) for on, seconds in steps]


def perform(player, *script, until=wait_until):
    """Each step is a share of the calibrated effort, and its seconds."""
    for share, seconds in script:
        count = round(seconds * players.RATE)
        rest, effort = (np.resize(s, (count, 1)) for s in (player.rest, player.efforts["squeeze"]))
        player.play((rest + share * (effort - effort.mean())).round() if share else rest)
    until(player.played)


def glance(daemon):
    return daemon.ask(m.GetGlance())


def open_menu(player, daemon, until=wait_until):
    perform(player, *gesture(still=3), until=until)
    until(lambda: (menu := glance(daemon).menu) and not menu.asleep)

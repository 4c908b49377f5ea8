"""`myopad run` in the guest, with a recorded armband on a serial port."""

import contextlib
import os
from functools import partial
from types import SimpleNamespace

from myopad.service.control.client import Client
from myopad.service.control.unix import SOCKET, _connect
from tests.kernel import seat
from tests.kernel.watchers import Watcher
from tests.outputs.wrist_player import WristPlayer
from tests.support import faults, kernel
from tests.support.injector import myopad_with

PATIENT = myopad_with([partial(faults.patient_with_stalls, 20), faults.patient_with_arithmetic])


@contextlib.contextmanager
def playing(folder, exchange, profile, speed=0.2):
    """The daemon runs as the ordinary user at the screen, with the rule not yet installed."""
    seat.seat_the_player()
    folder.mkdir()
    os.chown(folder, seat.PLAYER, seat.PLAYER)
    for name in ("wrist.json", "wrist.npz"):
        (folder / name).write_bytes((exchange / name).read_bytes())
    (folder / "first.toml").write_text(profile)
    own = dict.fromkeys(("HOME", "MYOPAD_HOME", "XDG_RUNTIME_DIR"), str(folder))

    def connect():
        os.seteuid(seat.PLAYER)
        try:
            return Client(_connect(folder / "myopad" / SOCKET, timeout=120))
        finally:
            os.seteuid(0)

    with (
        contextlib.closing(Watcher()) as watcher,
        Armband(folder / "port", folder, speed) as player,
        (folder / "log").open("w") as log,
        player.running(
            ["--profile", folder / "first.toml"],
            connect,
            PATIENT,
            env=os.environ | own,
            stderr=log,
            **seat.account(seat.PLAYER),
        ) as process,
    ):
        try:
            yield SimpleNamespace(folder=folder, watcher=watcher, player=player, process=process)
        finally:
            print((folder / "log").read_text())


class Armband(WristPlayer):
    tick_s = kernel.TICK_S

    def plug(self):
        super().plug()
        os.chown(self.terminal, seat.PLAYER, seat.PLAYER)

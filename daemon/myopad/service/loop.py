"""The main thread. Play runs on the sensors' threads; this one watches over them."""

import contextlib
import logging
import os
import queue
import signal
import sys
import threading
from time import monotonic

from myopad.engine.commands import Lose
from myopad.errors import UserError
from myopad.service import reports, watchdog
from myopad.service.access.glance import glance
from myopad.service.control.local import LocalListener
from myopad.service.control.monitor import MonitorListener
from myopad.service.control.server import Server
from myopad.service.daemon import Daemon
from myopad.service.desktop.keeper import DesktopKeeper
from myopad.service.elevated import ElevatedGames
from myopad.service.games.follower import GameFollower
from myopad.service.play import Play
from myopad.service.requests import Requests
from myopad.storage import unsaved
from myopad.storage.settings import Monitor

log = logging.getLogger(__name__)

TICK, CUE_TICK = 1.0, 0.05
SLEPT_AFTER = 5.0  # a wait that overran by this many seconds means that the machine slept
HUNG_AFTER = 5.0  # counted in failed checks, so that a stopped process is not taken for a hung one
SAVE_LEARNED_EVERY = 300.0
EXIT_HUNG = 70


def serve(daemon: Daemon, shared_with: str | None = None) -> None:
    """Run until stopped, and leave nothing held."""
    if sys.platform == "win32":
        from myopad.win32 import throttling

        throttling.opt_out()
    requests = Requests(daemon)
    with contextlib.ExitStack() as stack:
        _stop_on_signals(daemon.play.ended, stack)
        with daemon.lock:
            stack.callback(Server(LocalListener(shared_with), requests).close)
            stack.callback(daemon.close)
            stack.callback(requests.assistant.announcer.speech.close)
            requests.breaks.restore()
            daemon.start()
            requests.assistant.start()
        chores = threading.Thread(target=Chores(daemon, requests).run, name="chores", daemon=True)
        chores.start()
        threading.Thread(target=DesktopKeeper(daemon).run, name="desktop", daemon=True).start()
        watchdog.notify("READY=1")
        _watch(daemon)
        watchdog.notify("STOPPING=1")


def _watch(daemon: Daemon) -> None:
    """Ping only while the path from sensor to device is free. If it stays stuck, die."""
    play, tick, stuck_for = daemon.play, watchdog.ping_interval(TICK), 0.0
    while True:
        before = watchdog.seconds_since_boot()
        if play.ended.wait(tick):
            break
        if watchdog.seconds_since_boot() - before > tick + SLEPT_AFTER:
            log.info("The machine woke up, so the sensors are being opened again.")
            for sensor in list(play.sensors.values()):
                sensor.reconnect()
        elif _flowing(daemon):
            stuck_for = 0.0
            watchdog.notify("WATCHDOG=1")
        elif (stuck_for := stuck_for + tick) >= HUNG_AFTER:
            _die(play)
    if not play.lock.acquire(timeout=HUNG_AFTER):
        _die(play)
    play.lock.release()


def _flowing(daemon: Daemon) -> bool:
    play = daemon.play
    if not play.lock.acquire(timeout=TICK):
        return False
    try:
        if stalled := play.stalled(TICK):
            play.obey(*map(Lose, stalled))
        return not stalled
    finally:
        play.lock.release()


def _die(play: Play) -> None:
    """The output may be what hangs, but ending the process unplugs the devices in any case."""
    closing = threading.Thread(target=play.output.close, daemon=True)
    closing.start()
    closing.join(TICK)
    os.write(2, b"myopad hung, so it is stopping to release everything.\n")
    os._exit(EXIT_HUNG)


def _stop_on_signals(stop: threading.Event, stack: contextlib.ExitStack) -> None:
    def handler(*_: object) -> None:
        # Setting the event here could deadlock with the wait that the signal interrupted.
        threading.Thread(target=stop.set).start()

    for name in ("SIGTERM", "SIGINT", "SIGHUP", "SIGBREAK"):
        if number := getattr(signal, name, None):
            before = signal.signal(number, handler)
            stack.callback(signal.signal, number, before)


class Chores:
    """All that may touch the disk or take a while, so that it never delays a watchdog ping."""

    def __init__(self, daemon: Daemon, requests: Requests) -> None:
        self._daemon, self._requests = daemon, requests
        self._games = GameFollower(daemon)
        self._elevated = ElevatedGames(daemon)
        self._saved = monotonic()
        self._logged: list[str] = []
        self._monitor: tuple[Monitor, Server] | None = None

    def run(self) -> None:
        """The menu's requests are carried out as they come, and the other chores once a tick."""
        daemon, assistant, news, round_due = self._daemon, self._requests.assistant, None, 0.0
        while True:
            try:
                assistant.attendance.apply()
                with daemon.lock, unsaved.retrying(quietly=True):
                    if daemon.play.ended.is_set():
                        return
                    assistant.look_round(news)
                    assistant.announcer.follow(glance(daemon, assistant))
                    if monotonic() >= round_due:
                        round_due = monotonic() + TICK
                        self._round()
            except Exception:
                log.exception("A chore failed")
            try:
                news = assistant.news.get(timeout=CUE_TICK if assistant.refreshing else TICK)
            except queue.Empty:
                news = None

    def _round(self) -> None:
        daemon = self._daemon
        daemon.tidy()
        self._elevated.look()
        self._games.look(self._requests.assistant.memory.value.recent)
        self._keep_monitor(daemon.setup.settings.monitor)
        if monotonic() - self._saved > SAVE_LEARNED_EVERY:
            self._saved = monotonic()
            daemon.save_learned()
        problems = reports.setup_problems(daemon)
        for problem in problems:
            if problem not in self._logged:
                log.warning("%s", problem)
        self._logged = problems

    def _keep_monitor(self, wanted: Monitor) -> None:
        if self._monitor and self._monitor[0] != wanted:
            self._monitor[1].close()
            self._monitor = None
        problem = None
        if wanted.enabled and not self._monitor:
            try:
                self._monitor = (
                    wanted,
                    Server(MonitorListener(wanted), self._requests, wanted.token),
                )
            except UserError as error:
                problem = str(error)
        self._daemon.problems["monitor"] = problem

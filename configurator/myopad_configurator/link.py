"""The window's line to the daemon. Nothing here blocks the window, and nothing delays play."""

import queue
import threading
import time
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple, TypeVar, cast

from msgspec.structs import replace
from PySide6.QtCore import QObject, Signal

from myopad.errors import UserError
from myopad.service.control import messages as m
from myopad.service.control.client import Client, Unreachable, output_of
from myopad_configurator.words import follow_output

R = TypeVar("R")

STATUS_EVERY, CUES_EVERY, VIEW_EVERY, RETRY_EVERY = 0.25, 0.03, 1 / 40, 0.5

CHOOSING_A_PLAYER = (m.AddPlayer, m.UsePlayer, m.PlayTogether)


class Wanted(NamedTuple):
    samples: bool
    taken: bool


def _taken(daemon: Client, since: int, until: int) -> list[m.Taken]:
    try:
        return daemon.ask(m.LookAtControllers(since, until))
    except Unreachable:
        raise
    except UserError:  # a therapist may be watching a release that knows no other controllers
        return []


class Link(QObject):
    status_came = Signal(object)  # a Status, or None while the daemon is away
    view_came = Signal(object)
    taken_came = Signal(object)  # what other controllers gave during the view that follows
    connected = Signal()
    player_changed = Signal()  # or the second player
    said = Signal(object)  # a refusal or a note; as a `str`, Qt would strip a Problem to its words
    _deliver = Signal(object)

    def __init__(self, connect: Callable[[], Client], read_only: bool = False) -> None:
        super().__init__()
        self.status: m.Status | None = None
        self.problem: str | None = None  # why there is no status
        self.player, self.second = "", ""
        self.by_muscle = False  # a pick of the player's is being carried out
        self.scanning = False  # the player's efforts work the window
        self.read_only = read_only
        self._connect = connect
        self._viewers: dict[object, Wanted] = {}
        self._requests: queue.SimpleQueue[Callable[[], None] | None] = queue.SimpleQueue()
        self._asker: Client | None = None
        self._closed, self._shown = threading.Event(), threading.Event()
        self._deliver.connect(self._run)
        self._threads = [
            threading.Thread(target=job, daemon=True) for job in (self._watch, self._serve)
        ]

    def start(self) -> None:
        for thread in self._threads:
            thread.start()

    def close(self) -> None:
        self._closed.set()
        self._shown.set()
        self._requests.put(None)
        for thread in self._threads:
            thread.join(1)

    def ask(
        self,
        request: m.Request[R],
        then: Callable[[R], object] | None = None,
        refused: Callable[[str], object] | None = None,
        is_safe: bool = False,
        noted: Callable[[str], object] | None = None,
    ) -> None:
        """Requests go in order, on one connection. Replies come on the window's thread.

        Any click may be a mistimed squeeze, so a change that could lock the player out is on trial.
        A choice of player is so only if a muscle made it. One that `is_safe` never is.
        """
        on_trial = self.by_muscle or not isinstance(request, CHOOSING_A_PLAYER)
        request = replace(request, on_trial=on_trial and not is_safe, explain=True)

        def job() -> None:
            try:
                reply = self._ask(request)
            except UserError as error:
                self._later(partial(refused or self.said.emit, error.problem))
                return
            if isinstance(reply, m.Done) and reply.note:
                self._later(partial(noted or self.said.emit, reply.note))
            if then:
                self._later(partial(then, reply))

        self._requests.put(job)

    def use_profile(
        self,
        name: str,
        then: Callable[[Any], object] | None = None,
        refused: Callable[[str], object] | None = None,
    ) -> None:
        """While two play, it is that game for two."""
        request = m.PlayTogether(self.second, name) if self.second else m.UseProfile(name)
        self.ask(cast(m.Request[Any], request), then, refused)

    def want_views(
        self, who: object, wanted: bool, samples: bool = False, taken: bool = False
    ) -> None:
        viewers = {key: value for key, value in self._viewers.items() if key is not who}
        self._viewers = viewers | ({who: Wanted(samples, taken)} if wanted else {})

    def _ask(self, request: m.Request[R]) -> R:
        if self._asker:
            try:
                return self._asker.ask(request)
            except Unreachable:  # the daemon has restarted since
                self._asker = None
        self._asker = self._connect()
        return self._asker.ask(request)

    def _serve(self) -> None:
        while job := self._requests.get():
            job()
        if self._asker:
            self._asker.close()

    def _watch(self) -> None:
        while not self._closed.is_set():
            try:
                with self._connect() as daemon:
                    self._follow(daemon)
            except UserError as error:
                self._later(partial(self._tell, None, str(error)))
                self._closed.wait(RETRY_EVERY)

    def _follow(self, daemon: Client) -> None:
        cursor, status_due = None, 0.0
        while not self._closed.is_set():
            began, viewers = time.monotonic(), self._viewers
            if began >= status_due:
                status = daemon.ask(m.GetStatus(explain=True))
                status_due = began + (CUES_EVERY if status.calibrating else STATUS_EVERY)
                second = None if self.read_only else daemon.ask(m.GetSettings()).second_player
                if not self.read_only:
                    self._later(partial(follow_output, output_of(daemon)))
                self._later(partial(self._tell, status, None, second or ""))
            if viewers:
                view = daemon.ask(m.Look(cursor, any(each.samples for each in viewers.values())))
                if cursor is not None and any(each.taken for each in viewers.values()):
                    self._later(partial(self.taken_came.emit, _taken(daemon, cursor, view.cursor)))
                self._later(partial(self.view_came.emit, view))
            cursor = view.cursor if viewers else None
            # A busy window gets fewer, longer views instead of a growing queue.
            self._shown.clear()
            self._later(self._shown.set)
            self._shown.wait(5)
            self._closed.wait((began + VIEW_EVERY if viewers else status_due) - time.monotonic())

    def _tell(self, status: m.Status | None, problem: str | None, second: str = "") -> None:
        before, self.status, self.problem = self.status, status, problem
        if status and (status.player, second) != (self.player, self.second):
            self.player, self.second = status.player, second
            self.player_changed.emit()
        if status and (before is None or before.pid != status.pid):
            self.connected.emit()
        self.status_came.emit(status)

    def _later(self, job: Callable[[], Any]) -> None:
        if not self._closed.is_set():
            self._deliver.emit(job)

    def _run(self, job: Callable[[], Any]) -> None:
        if not self._closed.is_set():
            job()

"""Tells the daemon, again and again, that an overlay or a window is there, and hears its news.

It has a connection of its own, so that a slow request cannot make it lapse. A hung window does.
"""

import threading

from msgspec.structs import replace
from PySide6.QtCore import QObject, Signal

from myopad.errors import UserError
from myopad.service.control import messages as m
from myopad.service.control.client import Client

BRISK, RETRY_EVERY = 1 / 30, 0.5


class Attendant(QObject):
    glance_came = Signal(object)  # a Glance, or None while the daemon is away
    _heard = Signal(object)

    def __init__(self, told: m.Attend, idle_every: float) -> None:
        super().__init__()
        self.told = replace(told, explain=True)
        self.glance: m.Glance | None = None
        self.brisk = False
        self._idle_every = idle_every
        self._closed = False
        self._wake, self._shown = threading.Event(), threading.Event()
        self._heard.connect(self._show)
        self._thread = threading.Thread(target=self._run, daemon=True)

    def start(self) -> None:
        self._thread.start()

    def close(self) -> None:
        self._closed = True
        self._wake.set()
        self._shown.set()
        self._thread.join(1)

    def tell(self, **changes: object) -> None:
        if (told := replace(self.told, **changes)) != self.told:
            self.told = told
            self._wake.set()

    def _run(self) -> None:
        while not self._closed:
            try:
                with Client.local() as daemon:
                    while not self._closed:
                        glance = daemon.ask(self.told)
                        self._pass_on(glance, BRISK if self.brisk else self._idle_every)
            except UserError:
                self._pass_on(None, RETRY_EVERY)

    def _pass_on(self, glance: m.Glance | None, pause: float) -> None:
        self._shown.clear()
        if not self._closed:
            self._heard.emit(glance)
            self._shown.wait()
            self._wake.wait(pause)
            self._wake.clear()

    def _show(self, glance: m.Glance | None) -> None:
        self._shown.set()
        if not self._closed:
            self.glance = glance
            self.glance_came.emit(glance)

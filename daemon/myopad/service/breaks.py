"""A pause is stored, so that a daemon which crashes or restarts comes back locked."""

import contextlib
import threading

from myopad.bindings.notices import Chime
from myopad.errors import UserError
from myopad.menu.commands import Lock
from myopad.service.daemon import Daemon
from myopad.storage.files import save
from myopad.system import paths


class Breaks:
    """The file's being there is all that counts, so damage to it can never resume play."""

    def __init__(self, daemon: Daemon) -> None:
        self._daemon, self._path = daemon, paths.home() / "paused.json"
        self._lock = threading.Lock()

    def restore(self) -> None:
        if self._path.exists():
            self._daemon.play.obey(Lock())
        self._daemon.listeners.append(self._hear)

    def store(self) -> None:
        with self._lock, contextlib.suppress(OSError):
            self._daemon.problems["pause"] = None
            if not self._daemon.play.engine.paused:
                self._path.unlink(missing_ok=True)
            elif not self._path.exists():
                try:
                    save(self._path, b'{"format": 1}\n')
                except UserError as error:
                    self._daemon.problems["pause"] = (
                        f"This pause would not outlast a restart. {error}"
                    )

    def _hear(self, notice: object) -> None:
        """On a sensor's thread, which must not wait for the disk."""
        if notice in (Chime.PAUSE, Chime.RESUME):
            threading.Thread(target=self.store, name="pause").start()

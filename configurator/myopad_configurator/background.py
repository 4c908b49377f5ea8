"""Slow work that must not freeze the window."""

import threading
from collections.abc import Callable

from PySide6.QtCore import QObject, Signal

from myopad.errors import UserError


class Background(QObject):
    """Runs a job, and then gives the sentence that it returned, or its refusal."""

    ended = Signal(object)

    def run(self, job: Callable[[], object]) -> None:
        def work() -> None:
            try:
                said = job()
            except UserError as error:
                said = error.problem
            self.ended.emit(said if isinstance(said, str) else "")

        threading.Thread(target=work, daemon=True).start()

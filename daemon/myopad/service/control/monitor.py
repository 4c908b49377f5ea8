"""The monitor's TCP port, for watching from another computer."""

import socket

from myopad.errors import UserError
from myopad.service.control.streams import Stream, hang_up
from myopad.storage.settings import Monitor

SHORTEST_TOKEN = 16


class MonitorListener:
    def __init__(self, monitor: Monitor) -> None:
        if len(monitor.token) < SHORTEST_TOKEN:
            raise UserError(
                f"The monitor needs a token of {SHORTEST_TOKEN} characters or more; "
                "turn it on under Settings, which makes one."
            )
        family = socket.AF_INET6 if ":" in monitor.address else socket.AF_INET
        try:
            self._socket = socket.create_server((monitor.address, monitor.port), family=family)
        except OSError as error:
            raise UserError(
                f"The monitor cannot listen on {monitor.address}, port {monitor.port} "
                f"({error.strerror}); choose another address or port."
            ) from None

    def accept(self) -> Stream:
        return self._socket.accept()[0]

    def close(self) -> None:
        hang_up(self._socket)

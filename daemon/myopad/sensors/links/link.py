"""What a transport provides."""

from abc import abstractmethod

from myopad.sensors.base import Opened


class Link(Opened):
    """Its methods raise UserError, with a remedy, when the transport fails."""

    capacity: float | None = None  # bytes a second, where the link sets a limit

    @abstractmethod
    def read(self, timeout: float) -> bytes:
        """Sleep until something arrives; nothing if `timeout` seconds, or fewer, pass first."""

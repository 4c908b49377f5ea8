"""myopad: a muscle sensor in, a virtual gamepad, keyboard and mouse out."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from myopad.api.arrays import Calibration, Controller, Event, UserError, calibrate

__all__ = ["Calibration", "Controller", "Event", "UserError", "calibrate"]


def __getattr__(name: str) -> object:
    """These load numpy and every decoder, so they wait until they are asked for."""
    if name not in __all__:
        raise AttributeError(f"module 'myopad' has no attribute {name!r}")
    from myopad.api import arrays

    return getattr(arrays, name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})

"""Every kind of sensor: those in devices/, and those that other packages register."""

import importlib
import logging
import pkgutil
import re
from functools import cache
from pathlib import Path

from myopad.errors import Problem, UserError, suggest
from myopad.sensors import devices
from myopad.sensors.base import Connection, Family, Source

ENTRY_POINTS = "myopad.sensors"
KIND = re.compile(r"[A-Za-z][\w-]+")  # a single letter is a Windows drive
PORT = re.compile(r"/dev/.+|COM\d+(@\d+)?", re.IGNORECASE)

log = logging.getLogger(__name__)


def families() -> dict[str, Family]:
    return _built_in() | {k: f for k, f in _registered().items() if k not in _built_in()}


@cache
def _built_in() -> dict[str, Family]:
    found: dict[str, Family] = {}
    for module in pkgutil.iter_modules(devices.__path__):
        found |= _in_module(module.name)
    return found


@cache
def _in_module(name: str) -> dict[str, Family]:
    try:
        module = importlib.import_module(f"{devices.__name__}.{name}")
    except Exception as error:  # one broken device must not take the others away
        log.warning("The sensor module %s could not be loaded: %s", name, error)
        return {}
    listed = [module.FAMILY] if hasattr(module, "FAMILY") else getattr(module, "FAMILIES", ())
    return {family.kind: family for family in listed}


@cache
def _registered() -> dict[str, Family]:
    from importlib.metadata import entry_points

    found = {}
    for entry in entry_points(group=ENTRY_POINTS):
        try:
            family = entry.load()
            if not isinstance(family, Family):
                raise TypeError("it is not a Family")
            found[family.kind] = family
        except Exception as error:
            log.warning("The sensor plug-in %s could not be loaded: %s", entry.name, error)
    return found


def _find(kind: str) -> Family | None:
    """Import no more than is needed: most kinds live in the module of their name."""
    if not KIND.fullmatch(kind):
        return None
    kind = kind.lower()
    named = any(module.name == kind for module in pkgutil.iter_modules(devices.__path__))
    return (_in_module(kind).get(kind) if named else None) or families().get(kind)


def is_port(source: Source) -> bool:
    """Whether it is a bare serial port, which says nothing of the kind of sensor."""
    path = Path(source.source)
    return path.is_char_device() or bool(PORT.fullmatch(source.source) and not path.is_file())


def is_recording(source: Source) -> bool:
    if _find(source.kind) or is_port(source):
        return False
    return Path(source.source).exists() or not KIND.fullmatch(source.kind)


def is_simulated(source: Source) -> bool:
    family = _find(source.kind)
    return family is not None and family.simulated


def family_of(source: Source) -> Family:
    """Raises UserError for a source that can never work."""
    if family := _find(source.kind):
        family.check(source)
        return family
    if is_port(source):
        raise UserError(
            Problem(
                f"The source {source.source} does not say what kind of sensor it is",
                f"write text:{source.source}, or run `myopad sensors {source.source}` to find out.",
                "choose the sensor again under Set up.",
            )
        )
    if not is_recording(source):
        raise UserError(
            f'There is no kind of sensor or recording called "{source.kind}"; '
            f"{suggest(source.kind, sorted(families()))}"
        )
    if not Path(source.source).exists():
        raise UserError(f"There is no recording {source.source}; check the path.")
    return Family("recording", "A recording", _play)


def _play(source: Source) -> Connection:
    from myopad.sensors.connections import playback

    return playback.connect(source)

"""Keeps controllers from games through HidHide, and undoes just what myopad did.

The driver's settings outlive a crash and a restart, so each change is on record before it is made.
"""

import contextlib
import sys
import threading
from collections.abc import Iterable, Iterator, Sequence
from enum import IntEnum
from typing import Protocol

from msgspec import Struct

from myopad.errors import UserError
from myopad.storage import unsaved
from myopad.storage.formats import Newer, json_format
from myopad.storage.store import Stored
from myopad.system import paths

PAGE = "https://github.com/nefarius/HidHide/releases"
FORMAT, MAX_BYTES = 1, 100_000
AGAIN_AFTER = 1.0


class Code(IntEnum):
    GET_PROGRAMS = 0x80016000
    SET_PROGRAMS = 0x80016004
    GET_DEVICES = 0x80016008
    SET_DEVICES = 0x8001600C
    GET_CLOAK = 0x80016010
    SET_CLOAK = 0x80016014
    GET_INVERSE = 0x80016018
    ADD_TO_SESSION = 0x80016020
    CLEAR_SESSION = 0x80016024


class Driver(Protocol):
    program: str  # this process's own, as the driver names it

    def control(self, code: int, given: bytes = b"", room: int = 0) -> bytes:
        """Raises OSError. With no room, it gives zeros of the length that the answer would have."""


class Ours(Struct, frozen=True):
    """What myopad added to the driver's settings."""

    format: int = FORMAT
    devices: tuple[str, ...] = ()
    programs: tuple[str, ...] = ()
    cloak: bool = False
    dormant: tuple[str, ...] = ()  # the user's own devices, which did not need that cloak


def record() -> Stored[Ours]:
    return Stored(paths.home() / "hidden-controllers.json", json_format(Ours, FORMAT, MAX_BYTES))


class Hider:
    """What the daemon wants hidden. It gives the rest back as soon as the driver is free."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._wanted: Sequence[str] = ()
        self._again: threading.Timer | None = None

    def hide(self, instances: Sequence[str]) -> None:
        """If it raises, what was hidden stays so."""
        with self._lock:
            try:
                hide_only(instances)
            except UserError:
                self._settle()
                raise
            self._wanted = instances

    def keep_only(self, instances: Sequence[str]) -> None:
        with self._lock:
            self._wanted = instances
            self._settle()

    def _settle(self) -> None:
        try:
            hide_only(self._wanted)
        except UserError:
            if not self._again:
                self._again = threading.Timer(AGAIN_AFTER, self._try_again)
                self._again.daemon = True
                self._again.start()

    def _try_again(self) -> None:
        with self._lock:
            self._again = None
            self._settle()


hider = Hider()


def hide_only(instances: Sequence[str]) -> None:
    """Hides these devices, and gives back any others that myopad hid."""
    if not (instances or record().exists()):
        return
    try:
        with connect() as driver:
            _change(driver, instances, _recorded())
    except FileNotFoundError:
        raise UserError(
            "Games see the real controller as well as myopad's, as HidHide is not installed; "
            f"install it from {PAGE}, and restart the computer."
        ) from None
    except PermissionError:
        raise UserError("HidHide is in use by another program; close its window.") from None
    except OSError as error:
        raise UserError(f"HidHide failed ({error}); install it again from {PAGE}.") from error


@contextlib.contextmanager
def connect() -> Iterator[Driver]:
    if sys.platform == "win32":
        from myopad.win32.hidhide import Control

        with contextlib.closing(Control()) as driver:
            yield driver
    else:
        raise FileNotFoundError


def _change(driver: Driver, wanted: Sequence[str], before: Ours) -> None:
    devices, programs = _list(driver, Code.GET_DEVICES), _list(driver, Code.GET_PROGRAMS)
    cloak, inverse = _flag(driver, Code.GET_CLOAK), False
    with contextlib.suppress(OSError):  # early drivers lack it
        inverse = _flag(driver, Code.GET_INVERSE)
    their_devices = _without(devices, before.devices)
    their_programs = _without(programs, before.programs)
    # Once the user has hidden something under our cloak, the cloak is theirs.
    their_cloak = cloak and (not before.cloak or bool(_without(their_devices, before.dormant)))
    unlisted = _without([driver.program], their_programs)
    if wanted and inverse and not unlisted:
        raise UserError("HidHide is set to keep controllers from myopad; take it off that list.")
    if wanted and not cloak and _without(their_devices, wanted):
        raise UserError(
            "HidHide is turned off, and lists other devices that it would hide too; "
            "turn on hiding in its window, or take those off its list."
        )
    new = _without(wanted, their_devices)
    lasting = () if _clear_session(driver) else new
    allowed = unlisted if wanted and not inverse else ()
    after = Ours(FORMAT, lasting, allowed, bool(wanted) and not their_cloak, their_devices)
    if wanted:
        _note(_both(before, after))
    if their_programs + allowed != programs:
        driver.control(Code.SET_PROGRAMS, _packed(their_programs + allowed))
    if their_devices + lasting != devices:
        driver.control(Code.SET_DEVICES, _packed(their_devices + lasting))
    if new and not lasting:
        driver.control(Code.ADD_TO_SESSION, _packed(new))
    if (their_cloak or after.cloak) != cloak:
        driver.control(Code.SET_CLOAK, bytes([not cloak]))
    if wanted:
        _note(after)
    else:
        record().remove()


def _recorded() -> Ours:
    try:
        return record().read()
    except Newer:
        raise
    except UserError:
        return record().peek().value


def _note(ours: Ours) -> None:
    with unsaved.now_or_never():
        record().save(ours)


def _both(before: Ours, after: Ours) -> Ours:
    """Whatever may be ours if the change is cut short."""
    devices = before.devices + _without(after.devices, before.devices)
    programs = before.programs + _without(after.programs, before.programs)
    return Ours(FORMAT, devices, programs, after.cloak, after.dormant)


def _clear_session(driver: Driver) -> bool:
    """Whether the driver has a list that ends with this process."""
    try:
        driver.control(Code.CLEAR_SESSION)
    except OSError:
        return False
    return True


def _flag(driver: Driver, code: Code) -> bool:
    return any(driver.control(code, room=1))


def _list(driver: Driver, code: Code) -> tuple[str, ...]:
    packed = driver.control(code, room=len(driver.control(code)))
    return tuple(filter(None, packed.decode("utf-16-le", "surrogatepass").split("\0")))


def _packed(names: Sequence[str]) -> bytes:
    return ("\0".join(names) + "\0\0").encode("utf-16-le", "surrogatepass")


def _without(names: Iterable[str], others: Iterable[str]) -> tuple[str, ...]:
    unwanted = {name.upper() for name in others}
    return tuple(name for name in names if name.upper() not in unwanted)

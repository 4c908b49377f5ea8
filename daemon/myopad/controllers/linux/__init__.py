"""Linux: controllers are read from their event nodes, since only that reader can hide one."""

from collections.abc import Callable

from myopad.controllers.base import Changes, Found, Kind, Opened
from myopad.controllers.linux.database import known_mapping
from myopad.controllers.linux.decoding import Decoder
from myopad.controllers.linux.layouts import Layout, keyboard, pad_or_joystick
from myopad.controllers.linux.listing import Listed, plugged_in
from myopad.controllers.linux.node import Node
from myopad.controllers.linux.reader import Reader
from myopad.errors import Code, Problem, UserError


def find() -> list[Found]:
    return [each.found for each in plugged_in()]


def open(found: Found, changed: Changes, lost: Callable[[], None]) -> Opened:
    listed = _still_there(found)
    try:
        node = Node.at(found.path, listed.axes)
    except PermissionError:
        raise _forbidden(listed) from None
    except OSError as error:
        raise _failed(found, error) from None
    try:
        _still_there(found)  # its path may have passed to another device meanwhile
        layout: Layout = keyboard
        if found.kind != Kind.KEYBOARD:
            layout = pad_or_joystick(listed, node.ranges(), known_mapping(listed))
        return Reader(found.name, node, Decoder(layout), changed, lost)
    except BaseException as error:
        node.close()
        if isinstance(error, OSError):
            raise _failed(found, error) from None
        raise


def _still_there(found: Found) -> Listed:
    for each in plugged_in():
        if each.found == found:
            return each
    raise UserError(f"{found.name} is no longer plugged in; plug it in again.")


def _failed(found: Found, error: OSError) -> UserError:
    return UserError(f"{found.name} cannot be read ({error.strerror}); plug it in again.")


def _forbidden(listed: Listed) -> UserError:
    cause = f"myopad does not have permission to read {listed.found.name}"
    risk = ""
    if listed.found.kind == Kind.KEYBOARD:
        risk = ", which lets any program of yours read what is typed on it"
    remedy = f"run `myopad service allow {listed.model}`{risk}."
    in_window = f"choose “Allow this controller” in myopad's window{risk}."
    return UserError(Problem(cause, remedy, in_window, Code.CONTROLLER_FORBIDDEN, listed.model))

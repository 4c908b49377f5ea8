"""Windows' tree of devices, XInput's motors, and the messages that tell SDL of a new device."""

import ctypes
import functools
import sys
from ctypes import byref, c_uint16, c_uint32, wintypes

from myopad.controllers.joysticks.tree import Node

assert sys.platform == "win32"

BY_ENUMERATOR, PRESENT = 0x1, 0x100
SERVICE, SETUP_CLASS = 5, 8
LONGEST_NAME = 256
ROOT = "HTREE\\ROOT\\0"
PM_REMOVE = 1

_cfgmgr32, _user32 = ctypes.WinDLL("cfgmgr32"), ctypes.WinDLL("user32")


def present(enumerator: str) -> list[str]:
    flags, length = BY_ENUMERATOR | PRESENT, c_uint32()
    _check(_cfgmgr32.CM_Get_Device_ID_List_SizeW(byref(length), enumerator, flags))
    names = ctypes.create_unicode_buffer(length.value)
    _check(_cfgmgr32.CM_Get_Device_ID_ListW(enumerator, names, length, flags))
    return [name for name in ctypes.wstring_at(names, length.value).split("\0") if name]


def lineage(instance: str) -> list[Node]:
    if not instance:  # which would stand for the root
        raise FileNotFoundError
    node = c_uint32()
    _check(_cfgmgr32.CM_Locate_DevNodeW(byref(node), instance, 0))
    nodes = [_described(node)]
    while nodes[-1].instance.upper() != ROOT:
        _check(_cfgmgr32.CM_Get_Parent(byref(node), node, 0))
        nodes.append(_described(node))
    return nodes


def vibrate(slot: int, strong: int, weak: int) -> None:
    _xinput().XInputSetState(slot, (c_uint16 * 2)(strong * 257, weak * 257))


def pump() -> None:
    message = wintypes.MSG()
    while _user32.PeekMessageW(byref(message), None, 0, 0, PM_REMOVE):
        _user32.DispatchMessageW(byref(message))


def _described(node: c_uint32) -> Node:
    name = ctypes.create_unicode_buffer(LONGEST_NAME)
    _check(_cfgmgr32.CM_Get_Device_IDW(node, name, LONGEST_NAME, 0))
    return Node(name.value, _property(node, SERVICE), _property(node, SETUP_CLASS))


def _property(node: c_uint32, which: int) -> str:
    """Empty if the device has none."""
    text = ctypes.create_unicode_buffer(LONGEST_NAME)
    size = c_uint32(ctypes.sizeof(text))
    _cfgmgr32.CM_Get_DevNode_Registry_PropertyW(node, which, None, text, byref(size), 0)
    return str(text.value)


def _check(result: int) -> None:
    if result:
        raise OSError(f"the device manager answered {result}")


@functools.cache
def _xinput() -> ctypes.WinDLL:
    return ctypes.WinDLL("xinput1_4")

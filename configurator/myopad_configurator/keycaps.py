"""The user's own keyboard. A profile names a key by its place, whatever is printed on it."""

import contextlib
import ctypes
import sys

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent

from myopad.api.tray.computer import EXTENDED_KEYS, KEY_CODES, MACOS_KEYS

X_OFFSET = 8  # X11 and Wayland number keys as Linux does, plus this
EXTENDED = 0xE000  # Qt's mark on a Windows scan code
MAPVK_VSC_TO_VK, MAPVK_VK_TO_CHAR = 1, 2
UC_KEY_ACTION_DISPLAY, UC_NO_DEAD_KEYS = 3, 1
PRINTED = [
    *(name for name in KEY_CODES if len(name) == 1),
    *("minus", "equal", "left_bracket", "right_bracket", "semicolon", "apostrophe", "grave"),
    *("backslash", "comma", "dot", "slash"),
]
DEAD_KEYS = dict(enumerate("`´^~¯˘˙¨˚˝ˇ¸˛", 0xFE50))  # X11 gives these no character
# For a key that comes with no place, as from an on-screen keyboard.
QT_NAMES = {"escape": "esc", "return": "enter", "period": "dot"}


def key_of(event: QKeyEvent) -> str | None:
    """The control for a key that was pressed."""
    names = {code: name for name, code in _native_codes().items()}
    code = event.nativeVirtualKey() if sys.platform == "darwin" else event.nativeScanCode()
    if code and (name := names.get(code) or names.get(code & ~EXTENDED)):
        return f"key.{name}"
    said = next((key.name[4:].lower() for key in Qt.Key if key.value == event.key()), "")
    name = QT_NAMES.get(said, said)
    return f"key.{name}" if name in KEY_CODES else None


def read_legends() -> dict[str, str]:
    """What is printed on each key, in the layout in use. Empty where the system will not say."""
    with contextlib.suppress(Exception):  # each system fails in its own ways, and US names will do
        return {
            name: letter.upper() if len(letter.upper()) == 1 else letter
            for name, letter in _letters().items()
            if letter.strip() and letter.isprintable()
        }
    return {}


def _native_codes() -> dict[str, int]:
    if sys.platform == "win32":
        extended = {name: EXTENDED | code for name, code in EXTENDED_KEYS.items()}
        return KEY_CODES | extended
    if sys.platform == "darwin":
        return MACOS_KEYS
    return {name: code + X_OFFSET for name, code in KEY_CODES.items()}


def _letters() -> dict[str, str]:
    codes = {name: code for name, code in _native_codes().items() if name in PRINTED}
    if sys.platform == "win32":
        look_up = ctypes.windll.user32.MapVirtualKeyW
        return {
            name: chr(look_up(look_up(code, MAPVK_VSC_TO_VK), MAPVK_VK_TO_CHAR) & 0xFFFF)
            for name, code in codes.items()
        }
    if sys.platform == "darwin":
        return _mac_letters(codes)
    from Xlib.display import Display

    xkb = ctypes.CDLL("libxkbcommon.so.0")  # Qt itself needs it
    with contextlib.closing(Display()) as display:
        second = display.screen().root.query_pointer().mask >> 13 & 3 == 1  # of two layouts
        symbols = {name: display.keycode_to_keysym(c, 2 * second) for name, c in codes.items()}
    return {
        name: DEAD_KEYS.get(symbol) or chr(xkb.xkb_keysym_to_utf32(symbol))
        for name, symbol in symbols.items()
    }


def _mac_letters(codes: dict[str, int]) -> dict[str, str]:
    carbon = ctypes.CDLL("/System/Library/Frameworks/Carbon.framework/Carbon")

    def pointer_from(function: str, *arguments: ctypes.c_void_p) -> ctypes.c_void_p:
        call = carbon[function]
        call.restype = ctypes.c_void_p
        if not (address := call(*arguments)):
            raise OSError(f"{function} gave nothing")
        return ctypes.c_void_p(address)

    source = pointer_from("TISCopyCurrentKeyboardLayoutInputSource")
    wanted = ctypes.c_void_p.in_dll(carbon, "kTISPropertyUnicodeKeyLayoutData")
    layout = pointer_from(
        "CFDataGetBytePtr", pointer_from("TISGetInputSourceProperty", source, wanted)
    )
    carbon.LMGetKbdType.restype = ctypes.c_uint8
    how = UC_KEY_ACTION_DISPLAY, 0, carbon.LMGetKbdType(), UC_NO_DEAD_KEYS
    letters = {}
    for name, code in codes.items():
        dead, length, text = ctypes.c_uint32(), ctypes.c_ulong(), (ctypes.c_uint16 * 4)()
        room = ctypes.c_ulong(len(text))
        carbon.UCKeyTranslate(
            layout, code, *how, ctypes.byref(dead), room, ctypes.byref(length), text
        )
        letters[name] = "".join(map(chr, text[: length.value]))
    carbon.CFRelease(source)
    return letters

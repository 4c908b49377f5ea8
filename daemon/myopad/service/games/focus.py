"""Which process has the keyboard's focus. Some desktops do not say, as on Wayland."""

import contextlib
import os
import sys


def focused_pids() -> list[int]:
    """Each process that may own the focused window, the surest first."""
    with contextlib.suppress(Exception):  # no display, no window, or one that has just closed
        return [pid for pid in _ask() if pid]
    return []


if sys.platform == "win32":
    import ctypes

    def _ask() -> list[int]:
        user32, pid = ctypes.windll.user32, ctypes.c_uint32()
        user32.GetWindowThreadProcessId(user32.GetForegroundWindow(), ctypes.byref(pid))
        return [pid.value]

elif sys.platform == "darwin":

    def _ask() -> list[int]:
        import Quartz

        windows = Quartz.CGWindowListCopyWindowInfo(Quartz.kCGWindowListOptionOnScreenOnly, 0)
        return [int(w["kCGWindowOwnerPID"]) for w in windows if w["kCGWindowLayer"] == 0][:1]

else:

    def _ask() -> list[int]:
        if not os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"):
            return []
        from Xlib.display import Display
        from Xlib.ext.res import LocalClientPIDMask

        with contextlib.closing(Display()) as display:
            active = display.screen().root.get_full_property(
                display.get_atom("_NET_ACTIVE_WINDOW"), 0
            )
            if not active or not active.value[0]:
                return []
            window = display.create_resource_object("window", active.value[0])
            claimed = window.get_full_property(display.get_atom("_NET_WM_PID"), 0)
            # A sandboxed program knows only its number inside. The server knows who connected.
            owners = []
            if display.has_extension("X-Resource"):
                asked = [{"client": window.id, "mask": LocalClientPIDMask}]
                owners = [
                    pid for each in display.res_query_client_ids(asked).ids for pid in each.value
                ]
            return [*owners, *(claimed.value[:1] if claimed else ())]

"""Keeps tests away from the games, settings and desktop of whoever runs them."""

import contextlib
import os
import tempfile

import pytest

# Downloads need the user's own settings and caches for pip and uv.
USERS_OWN = {name: os.environ.get(name) for name in ("HOME", "XDG_CONFIG_HOME", "XDG_CACHE_HOME")}

HOMES = ("HOME", "USERPROFILE")
SHARED_FOLDERS = ("XDG_DATA_DIRS", "FLATPAK_SYSTEM_DIR", "PROGRAMDATA", "PROGRAMFILES(X86)")
UNSET = (
    *("XDG_DATA_HOME", "XDG_CONFIG_HOME", "XDG_CACHE_HOME", "XDG_STATE_HOME", "LSLAPICFG"),
    *("DISPLAY", "WAYLAND_DISPLAY", "XDG_CURRENT_DESKTOP", "DBUS_SESSION_BUS_ADDRESS"),
    *("NOTIFY_SOCKET", "WATCHDOG_USEC", "SUDO_USER"),
)


@contextlib.contextmanager
def new_user():
    with (
        tempfile.TemporaryDirectory(prefix="myopad-test-", ignore_cleanup_errors=True) as folder,
        pytest.MonkeyPatch.context() as patch,
    ):
        for name in (*HOMES, "XDG_RUNTIME_DIR"):  # a socket's path must be short
            patch.setenv(name, folder)
        for name in (*SHARED_FOLDERS, "MYOPAD_HOME"):
            patch.setenv(name, f"{folder}{os.sep}{name}")
        for name in UNSET:
            patch.delenv(name, raising=False)
        yield


@contextlib.contextmanager
def downloading():
    with pytest.MonkeyPatch.context() as patch:
        for name, value in USERS_OWN.items():
            patch.setenv(name, value) if value else patch.delenv(name, raising=False)
        yield

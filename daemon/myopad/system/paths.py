"""Where myopad keeps things. MYOPAD_HOME moves all of it into one folder."""

import os
import stat
import sys
import tempfile
from pathlib import Path

import platformdirs

from myopad.errors import UserError


def home() -> Path:
    """The data folder: this computer's settings, and a folder for each player."""
    return Path(os.environ.get("MYOPAD_HOME") or platformdirs.user_config_dir("myopad", False))


def runtime_folder() -> Path:
    """A private folder for the socket, the lock, and the note of a console in use."""
    if sys.platform == "win32":
        folder = home()
        folder.mkdir(parents=True, exist_ok=True)
    else:
        base = os.environ.get("XDG_RUNTIME_DIR", "")
        folder = Path(base, "myopad")
        if not base or not os.access(base, os.W_OK):
            usual = Path(f"/run/user/{os.getuid()}")
            fallback = Path(tempfile.gettempdir(), f"myopad-{os.getuid()}")
            folder = usual / "myopad" if os.access(usual, os.W_OK) else fallback
        folder.mkdir(mode=0o700, exist_ok=True)
        found = folder.lstat()
        if found.st_uid != os.getuid() or not stat.S_ISDIR(found.st_mode):
            raise UserError(
                f"{folder} is not a folder of yours; remove it, or set XDG_RUNTIME_DIR."
            )
        folder.chmod(0o700)
    return folder


def shared_profiles() -> Path:
    return home() / "profiles"


def shipped(folder: str) -> Path:
    """A folder that comes with myopad: inside an installed wheel, or at the top of a checkout."""
    package = Path(__file__).parents[1]
    installed = package / "shipped" / folder
    return installed if installed.is_dir() else package.parents[1] / folder

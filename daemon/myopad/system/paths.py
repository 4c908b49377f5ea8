"""Where myopad keeps things. MYOPAD_HOME moves all of it into one folder."""

import os
from pathlib import Path

import platformdirs


def home() -> Path:
    """The data folder: this computer's settings, and a folder for each player."""
    return Path(os.environ.get("MYOPAD_HOME") or platformdirs.user_config_dir("myopad", False))


def shared_profiles() -> Path:
    return home() / "profiles"


def shipped(folder: str) -> Path:
    """A folder that comes with myopad: inside an installed wheel, or at the top of a checkout."""
    package = Path(__file__).parents[1]
    installed = package / "shipped" / folder
    return installed if installed.is_dir() else package.parents[1] / folder

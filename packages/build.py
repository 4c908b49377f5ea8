"""What every package's builder is given, and the limit that it must keep."""

import hashlib
import os
import shutil
import subprocess
import sys
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from myopad.errors import UserError

ROOT = Path(__file__).parents[1]
CACHE = ROOT / ".cache/packages"
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
LARGEST_MB = 120
NO_DRIVER_INSTALLER = {"VGAMEPAD_SKIP_VIGEMBUS_INSTALL": "true"}


@dataclass(frozen=True)
class Build:
    work: Path  # an empty folder, for this builder alone
    out: Path
    test: bool = False  # it may take stand-ins, and must then say so
    python: Path | None = None  # a local copy of the interpreter's archive
    version: str = PROJECT["version"]


def run(*command: str | Path, env: Mapping[str, str] | None = None) -> str:
    """Returns what the command printed."""
    done = subprocess.run(
        command, capture_output=True, text=True, errors="replace", env={**os.environ, **(env or {})}
    )
    if done.returncode:
        words = " ".join(map(str, command))
        raise UserError(f"`{words}` failed:\n{(done.stdout + done.stderr).strip()[-3000:]}")
    return done.stdout


def uv(verb: str, *arguments: str | Path) -> str:
    command = [sys.executable, "-m", "uv", "pip", verb, "--quiet", "--python", sys.executable]
    return run(*command, *arguments, env=NO_DRIVER_INSTALLER)


def tool(name: str, remedy: str) -> str:
    if path := shutil.which(name):
        return path
    raise UserError(f"The build needs the program {name}; {remedy}.")


def remove(*paths: Path) -> None:
    for path in paths:
        if path.is_dir() and not path.is_symlink():
            shutil.rmtree(path)
        else:
            path.unlink(missing_ok=True)


def sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def checked_size(package: Path) -> float:
    """In megabytes. A package over the limit is deleted, so that nobody ships it."""
    megabytes = package.stat().st_size / 1e6
    if megabytes >= LARGEST_MB:
        package.unlink()
        raise UserError(
            f"{package.name} came to {megabytes:.0f} MB, and the limit is {LARGEST_MB}; "
            "see what has grown among the bundled libraries."
        )
    return megabytes

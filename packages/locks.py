"""The exact version and hashes of everything that a package is built from."""

import re
from dataclasses import dataclass
from pathlib import Path

from packages.build import ROOT, uv

FOLDER = Path(__file__).parent / "locked"
BUILD_TOOLS, LINUX_PYTHON = FOLDER / "build-tools.txt", FOLDER / "linux-python.txt"
EXTRAS = ("tray", "brainflow", "lsl")
HEADER = "# Written by `python3 tasks.py package --renew-locks`.\n"


@dataclass(frozen=True)
class Target:
    name: str
    platform: str  # as uv names it
    python: str
    groups: tuple[str, ...] = ()  # of pyproject.toml, for what only this package needs

    @property
    def lock(self) -> Path:
        return FOLDER / f"{self.name}.txt"

    @property
    def flags(self) -> list[str]:
        return ["--python-platform", self.platform, "--python-version", self.python]


def renew(target: Target) -> None:
    wanted = [*(f"--extra={name}" for name in EXTRAS), *(f"--group={g}" for g in target.groups)]
    _compile(target.lock, "pyproject.toml", *wanted, *target.flags)


def renew_build_tools() -> None:
    _compile(BUILD_TOOLS, "--group=build-tools", "--universal", "--python-version=3.11")


def is_locked(sha256: str) -> bool:
    return any(f"sha256:{sha256}" in lock.read_text() for lock in FOLDER.glob("*.txt"))


def write(lock: Path, lines: str) -> None:
    lock.write_text(HEADER + lines, encoding="utf-8", newline="\n")


def read(lock: Path) -> list[str]:
    """Its entries, each on one line and with its comment."""
    text = lock.read_text(encoding="utf-8").removeprefix(HEADER)
    return re.sub(r"( \\)?\n +", " ", text).splitlines()


def _compile(lock: Path, *arguments: str) -> None:
    style = ("--generate-hashes", "--no-header", "--annotation-style=line")
    write(lock, uv("compile", "--directory", ROOT, *style, *arguments))

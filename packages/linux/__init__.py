"""One tree of Python, libraries and myopad, packed as a .deb and as an archive."""

from pathlib import Path

from packages import locks
from packages.build import Build
from packages.linux import archive, deb, interpreter, tree


def build(build: Build) -> list[Path]:
    bundle = tree.assemble(build.work)
    return [archive.pack(build, bundle), deb.pack(build, bundle)]


def renew_locks() -> None:
    locks.renew(tree.TARGET)
    interpreter.renew_lock()

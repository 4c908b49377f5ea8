"""The real .deb and archive, built once. MYOPAD_PACKAGES names a folder of ready ones instead."""

import atexit
import functools
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.support.isolation import downloading
from tests.support.shared import ROOT, program, require


@functools.cache
def _folder():
    require(sys.platform == "linux" and os.uname().machine == "x86_64", "needs Linux on x86-64")
    if ready := os.environ.get("MYOPAD_PACKAGES"):
        return Path(ready)
    for name in ("dpkg-deb", "strip", "xz"):
        program(name)
    folder = tempfile.mkdtemp(prefix="myopad-packages-")
    atexit.register(shutil.rmtree, folder)
    build = [sys.executable, "-m", "packages", "--only", "linux", "--test-build", "--out", folder]
    with downloading():
        subprocess.run(build, cwd=ROOT, check=True)
    return Path(folder)


def deb():
    [path] = _folder().glob("myopad_*_amd64.deb")
    return path


def unpack_archive(into):
    """Returns the script that a user double-clicks."""
    [path] = _folder().glob("myopad-*-linux-x86_64.tar.xz")
    into.mkdir(parents=True)
    subprocess.run(["tar", "-xf", path, "-C", into, "--strip-components=1"], check=True)
    return into / "install-myopad.sh"

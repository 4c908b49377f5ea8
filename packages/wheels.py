"""myopad and its libraries, for any system, from whichever system is building."""

import sys
import tarfile
import tempfile
from pathlib import Path

from myopad.errors import UserError
from packages import locks
from packages.build import CACHE, NO_DRIVER_INSTALLER, ROOT, remove, run, sha256, uv

NEVER_RUN = (
    *("bin", "include", ".lock", "**/__pycache__", "**/*.pyi", "**/*.lib", "**/*.a"),
    *("numpy/**/tests", "numpy/_core/include", "*/examples"),
    "brainflow/lib/*onnxruntime*",  # for its classifiers; myopad uses only its boards
    *("sdl2/test", "sdl2/ext", "pysdl2_dll-*/licenses/libs"),
)
SDL2 = ("SDL2.dll", "libSDL2-2.0.so")  # the rest beside it is for pictures, sound and fonts


def install_myopad(site: Path, target: locks.Target) -> None:
    """The tray app and every sensor library, just as the target's lock has them."""
    install(site, target, "--no-deps", "--require-hashes", "--requirements", target.lock)
    install(site, target, "--no-deps", "--reinstall-package", "myopad", ROOT)
    libraries = ("*.so", "*.dylib", "*32.dll", "*x86.dll")
    foreign = libraries if target.name == "windows" else ("*.dll", "*.dylib", "*raspberry*")
    for pattern in (*NEVER_RUN, *(f"brainflow/lib/{name}" for name in foreign)):
        remove(*site.glob(pattern))
    remove(*(path for path in site.glob("sdl2dll/dll/*") if path.name not in SDL2))
    remove(*site.glob("*.dist-info/direct_url.json"))  # it names the builder's folder


def install(site: Path, target: locks.Target, *arguments: str | Path) -> None:
    how = ("--link-mode", "copy", "--build-constraints", locks.BUILD_TOOLS)
    uv("install", "--target", site, *how, *target.flags, *arguments)


def source_of(name: str, version: str, locked: bool = True) -> Path:
    """A library's unpacked source release, for the files that its wheel leaves out."""
    folder = CACHE / f"{name}-{version}"
    if not folder.exists():
        CACHE.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=CACHE) as scratch:
            pip = [sys.executable, "-m", "pip", "download", "--no-deps", "--no-binary", name]
            run(*pip, "--dest", scratch, f"{name}=={version}", env=NO_DRIVER_INSTALLER)
            [archive] = Path(scratch).iterdir()
            if locked and not locks.is_locked(sha256(archive)):
                raise UserError(
                    f"{archive.name} is not the file that was locked; check the package index."
                )
            with tarfile.open(archive) as packed:
                packed.extractall(Path(scratch, "source"), filter="data")
            [top] = Path(scratch, "source").iterdir()
            if not folder.exists():  # another build may have come first
                top.rename(folder)
    return folder

"""The folder that both packages hold. It uses none of the system's Python."""

import shutil
from pathlib import Path

from packages import icon, licences, locks, qt, wheels
from packages.build import ROOT, remove, run, tool
from packages.linux.interpreter import GLIBC, LIBRARY, PROGRAM, QT_HELPERS, VERSION, Interpreter

TARGET = locks.Target("linux", f"x86_64-manylinux_{GLIBC.replace('.', '_')}", VERSION)
FILES = Path(__file__).parent / "files"
SITE = f"{LIBRARY}/site-packages"
LICENCES = "LICENCES.txt"
NEVER_LOADED = ("setuptools*", "*distutils*", "numpy/linalg/lapack_lite*")


def assemble(work: Path) -> Path:
    bundle, python = work / "myopad", Interpreter(work)
    site = bundle / SITE
    python.copy_to(bundle)
    wheels.install_myopad(site, TARGET)
    remove(*(path for pattern in NEVER_LOADED for path in site.glob(pattern)))
    qt.trim(site)
    qt_libraries = site / "PySide6/Qt/lib"
    python.supply(list(qt_libraries.glob("*Xcb*")), qt_libraries, QT_HELPERS)
    # With this file Python looks nowhere else, whatever the user has installed or set.
    (bundle / f"{PROGRAM}._pth").write_text(
        f"../{LIBRARY}\n../{LIBRARY}/lib-dynload\n../{SITE}\nimport site\n"
    )
    shutil.copy(FILES / "sitecustomize.py", site)
    icon.save_png(bundle / "myopad.png")
    ours = {"myopad": (ROOT / "LICENSE").read_text()}
    (bundle / LICENCES).write_text(licences.gather(site, ours | python.licences()), "utf-8")
    remove(*site.glob("*.dist-info/RECORD"))  # no longer true, after the trimming
    _strip(bundle)
    _try_out(bundle)
    for path in bundle.rglob("*"):
        path.chmod(0o755 if path.is_dir() or path == bundle / PROGRAM else 0o644)
    add_script("myopad", bundle / "bin/myopad")
    return bundle


def add_script(name: str, path: Path) -> None:
    put(path, (FILES / name).read_text().replace("@PYTHON@", PROGRAM), 0o755)


def put(path: Path, content: str | bytes, mode: int = 0o644) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    path.chmod(mode)


def _strip(bundle: Path) -> None:
    binaries = [bundle / PROGRAM, *bundle.rglob("*.so"), *bundle.rglob("*.so.*")]
    run(tool("strip", "install binutils"), "--strip-unneeded", *binaries)


def _try_out(bundle: Path) -> None:
    """Trimming may take a needed module, and some versions of strip break numpy's libraries."""
    program = "import myopad_configurator.app, numpy; numpy.linalg.inv(numpy.eye(2))"
    run(bundle / PROGRAM, "-B", "-c", program)

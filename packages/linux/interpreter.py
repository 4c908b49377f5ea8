"""CPython from conda-forge, which runs from any folder and on any distribution."""

import asyncio
import contextlib
import shutil
from collections.abc import Iterator
from pathlib import Path

import rattler

from myopad.errors import UserError
from myopad.install.linux import PACKAGED
from packages import locks
from packages.build import CACHE, remove
from packages.qt import needs

VERSION, GLIBC = "3.13", "2.35"
PROGRAM, LIBRARY = f"bin/python{VERSION}", f"lib/python{VERSION}"
# Qt wants these small helpers, which desktops often lack.
FOR_QT = ("xcb-util-cursor", "xcb-util-wm", "xcb-util-keysyms")
QT_HELPERS = tuple(
    f"libxcb-{name}." for name in ("cursor", "icccm", "image", "keysyms", "render-util", "util")
)
UNUSED = (
    *("idlelib", "tkinter", "turtle*", "ensurepip", "venv", "pydoc_data", "test", "curses"),
    *("sqlite3", "dbm", "config-*", "site-packages/*", "**/__pycache__"),
    *(f"lib-dynload/{name}*" for name in ("_tk", "_curses", "readline", "_sqlite", "_test", "xx")),
    "lib-dynload/_statistics*",
    # myopad opens no secure connection, so it need not carry a copy of OpenSSL that would age.
    *("lib-dynload/_ssl*", "lib-dynload/_hashlib*", "lib-dynload/_ctypes_test*"),
)


class Interpreter:
    def __init__(self, work: Path) -> None:
        self._prefix = work / "conda"
        self._taken = {Path(PROGRAM)}
        with _from_conda_forge():
            asyncio.run(self._fetch())

    def copy_to(self, bundle: Path) -> None:
        (bundle / "bin").mkdir(parents=True)
        shutil.copy(self._prefix / PROGRAM, bundle / PROGRAM)
        shutil.copytree(self._prefix / LIBRARY, bundle / LIBRARY)
        remove(*(path for pattern in UNUSED for path in (bundle / LIBRARY).glob(pattern)))
        self.supply(list((bundle / LIBRARY).glob("lib-dynload/*")), bundle / "lib")

    def supply(self, binaries: list[Path], folder: Path, named: tuple[str, ...] = ("",)) -> None:
        """Copies in the libraries that these load, and those that they load in turn."""
        while binaries:
            for name in needs(binaries.pop()):
                source = self._prefix / "lib" / name
                if name.startswith(named) and source.exists() and not (folder / name).exists():
                    binaries.append(Path(shutil.copy(source, folder / name)))
                    self._taken.add(source.resolve().relative_to(self._prefix.resolve()))

    def licences(self) -> dict[str, str]:
        """Of each package that something was taken from."""
        texts = {}
        for path in sorted(self._prefix.glob("conda-meta/*.json")):
            package = rattler.PrefixRecord.from_path(path)
            if self._taken & set(map(Path, package.files)):
                folder = Path(str(package.extracted_package_dir), "info/licenses")
                files = sorted(file for file in folder.rglob("*") if file.is_file())
                if not files:
                    raise UserError(f"{path.stem} has no licence text, so it cannot be bundled.")
                title = f"{package.name.normalized} {package.version}"
                texts[title] = "\n".join(file.read_text(errors="replace") for file in files)
        return texts

    async def _fetch(self) -> None:
        await rattler.install(
            await _solve(locks.read(locks.LINUX_PYTHON)),
            self._prefix,
            cache_dir=CACHE / "conda",
            show_progress=False,
            alternative_target_prefix=PACKAGED,
        )


def renew_lock() -> None:
    with _from_conda_forge():
        records = asyncio.run(
            _solve([f"python {VERSION}.* *_cp{VERSION.replace('.', '')}", *FOR_QT])
        )
    lines = (
        f"{r.name.normalized} =={r.version} {r.build}[sha256={(r.sha256 or b'').hex()}]\n"
        for r in records
    )
    locks.write(locks.LINUX_PYTHON, "".join(sorted(lines)))


async def _solve(wanted: list[str]) -> list[rattler.RepoDataRecord]:
    system = [
        rattler.GenericVirtualPackage(
            rattler.PackageName(name), rattler.Version(version), rattler.BuildString("0")
        )
        for name, version in {"__glibc": GLIBC, "__linux": "5.15", "__unix": "0"}.items()
    ]
    return await rattler.solve(
        ["conda-forge"], wanted, platforms=["linux-64", "noarch"], virtual_packages=system
    )


@contextlib.contextmanager
def _from_conda_forge() -> Iterator[None]:
    try:
        yield
    except Exception as error:
        raise UserError(
            f"Could not get Python from conda-forge ({error}); check the network."
        ) from error

"""Windows programs under Wine. Whatever Wine 8 lacks is made good here, never in the product."""

import asyncio
import contextlib
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pefile

from packages.build import CACHE
from tests.support.shared import ROOT, module, program, require
from tests.support.xvfb import xvfb

USER = "Zoë O'Neil"  # so that every path has a space, a quote and an accent
# Qt links to these, for old text encodings and colour profiles. Here each call simply fails.
HOLLOW_LIBRARIES = ("icuuc", "mscms")
OVERRIDES = (
    "mscoree,mshtml,winedbg.exe,winemenubuilder.exe=",  # they open dialogs, or write to ~
    "_wmi.pyd=",  # Wine lacks propsys.VariantToString
    "mountmgr.sys=",  # every stat would go through it, which doubles the cost of an import
    "winealsa.drv,winepulse.drv,winebus.sys,wineusb.sys=",  # the host's own devices
    f"ucrtbase,{','.join(HOLLOW_LIBRARIES)}=n,b",  # numpy crashes on Wine's own ucrtbase
)


def compile_for_windows(out, *sources):
    command = [program("x86_64-w64-mingw32-gcc"), "-O1", "-Wall", "-municode", "-o", out, *sources]
    subprocess.run(command + ["-shared"] * (out.suffix == ".dll"), check=True)
    return out


def windows_path(path):
    return "Z:" + str(path).replace("/", "\\")


class Wine:
    def __init__(self, folder, display):
        self.folder, self.prefix = folder, folder / "prefix"
        self.c = self.prefix / "drive_c"
        self.user = self.c / "users" / USER
        self.env = {"PATH": os.environ["PATH"]} | {
            **{"WINEPREFIX": str(self.prefix), "HOME": str(folder), "USER": USER},
            **{"DISPLAY": display, "LANG": "C.UTF-8", "WINEDEBUG": "-all"},
            "WINEDLLOVERRIDES": ";".join(OVERRIDES),
        }
        debians = Path("/usr/lib/wine/wine64")  # its `wine` complains of no 32-bit half
        self._wine = str(debians) if debians.exists() else program("wine")

    def boot(self):
        """Wine's services are started off any pipe, which they would otherwise hold open."""
        self.prefix.mkdir(exist_ok=True)
        subprocess.run([program("wineserver"), "--persistent"], env=self.env, **_QUIET)
        assert self.start("wineboot").wait() == 0

    def shut_down(self):
        for flag in ("--kill", "--wait"):
            subprocess.run([program("wineserver"), flag], env=self.env, **_QUIET)

    def start(self, *command, env=None, **streams):
        words = [self._wine, *map(self._word, command)]
        return subprocess.Popen(words, env=self.env | (env or {}), **_QUIET | streams)

    def run(self, *command, status=0, timeout=600, **options):
        """What it printed. Windows Python cannot print to a Unix file, so this is a pipe."""
        piped = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        with self.start(*command, **piped, **options) as process:
            try:
                said = _printed(process, timeout).decode("cp1252", "replace").replace("\r\n", "\n")
            finally:
                process.kill()
        assert status in (None, process.returncode), f"{command}: {process.returncode}\n{said}"
        return said

    def add_port(self, name, terminal):
        (self.prefix / "dosdevices" / name.lower()).unlink(missing_ok=True)
        (self.prefix / "dosdevices" / name.lower()).symlink_to(terminal)

    def complete(self, qt):
        """Adds what Windows has and Wine has not."""
        system, scratch = self.c / "windows/system32", self.folder
        asyncio.run(_fetch_ucrt(scratch / "ucrt"))
        (system / "ucrtbase.dll").unlink()
        shutil.copy(scratch / "ucrt/ucrtbase.dll", system)
        (site := self.user / "AppData/Roaming/Python/Python313/site-packages").mkdir(parents=True)
        shutil.copy(Path(__file__).with_name("wine_usercustomize.py"), site / "usercustomize.py")
        shutil.copy(Path(__file__).with_name("patient_daemon.py"), site)
        (scratch / "fail.c").write_text("void *fail(void) { return 0; }\n")
        wanted = [_imports(qt / name) for name in ("Qt6Core.dll", "plugins/platforms/qwindows.dll")]
        for name in HOLLOW_LIBRARIES:
            calls = [call for each in wanted for call in each.get(f"{name}.dll", ())]
            (scratch / "calls.def").write_text(" ".join(["EXPORTS", *(f"{c}=fail" for c in calls)]))
            (system / f"{name}.dll").unlink(missing_ok=True)
            compile_for_windows(system / f"{name}.dll", scratch / "fail.c", scratch / "calls.def")

    def _word(self, word):
        if not isinstance(word, Path):
            return str(word)
        if word.is_relative_to(self.c):
            return "C:\\" + str(word.relative_to(self.c)).replace("/", "\\")
        return windows_path(word)


def _printed(process, timeout):
    """Up to its exit. The pipe may stay open, as Wine starts its desktop from the first program
    to want one, and that inherits it."""
    deadline, printed = time.monotonic() + timeout, b""
    os.set_blocking(process.stdout.fileno(), False)
    while process.poll() is None:
        assert time.monotonic() < deadline, f"{process.args} hangs, after {printed}"
        if not (more := process.stdout.read()):
            time.sleep(0.02)
        printed += more or b""
    return printed + (process.stdout.read() or b"")


async def _fetch_ucrt(folder):
    rattler = module("rattler")
    records = await rattler.solve(["conda-forge"], ["ucrt"], platforms=["win-64"])
    await rattler.install(records, folder, cache_dir=CACHE / "conda", show_progress=False)


def _imports(library):
    image = pefile.PE(data=library.read_bytes(), fast_load=True)
    image.parse_data_directories([pefile.DIRECTORY_ENTRY["IMAGE_DIRECTORY_ENTRY_IMPORT"]])
    return {
        each.dll.decode().lower(): [call.name.decode() for call in each.imports if call.name]
        for each in image.DIRECTORY_ENTRY_IMPORT
    }


_QUIET = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL) | {"cwd": ROOT}


@contextlib.contextmanager
def wine(folder):
    require(sys.platform == "linux", "needs Linux, for Wine")
    program("wine")
    with xvfb("1280x900") as display:
        machine = Wine(folder, display)
        try:
            machine.boot()
            machine.run("winecfg", "-v", "win10")
            yield machine
        finally:
            machine.shut_down()

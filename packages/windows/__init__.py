"""The setup.exe: CPython and myopad in a folder, packed by NSIS."""

import io
import os
import re
import shutil
import zipfile
from importlib import metadata
from pathlib import Path

from packages import icon, licences, locks, qt, wheels
from packages.build import Build, remove, run, tool
from packages.windows import interpreter

TARGET = locks.Target("windows", "x86_64-pc-windows-msvc", interpreter.SERIES, ("installer",))
VIGEM_CLIENT = "vgamepad/win/vigem/client/x64/ViGEmClient.dll"
LAUNCHERS = {
    "console_scripts": ("t64.exe", "python.exe"),
    "gui_scripts": ("w64.exe", "pythonw.exe"),
}
NOTICES = {
    "ViGEmClient": "ViGEmClient.dll comes with vgamepad. It is by Benjamin Höglinger-Stelzer, "
    "under the MIT licence, whose terms are as under vgamepad below.",
    "Microsoft Visual C++ runtime": "The msvcp140 and vcruntime140 files are Microsoft's "
    "Distributable Code, on the terms given under Python.",
    "NSIS": "The installer is made with NSIS, under the zlib/libpng licence; its LZMA module is "
    "under the Common Public License 1.0. Texts and source: https://nsis.sourceforge.io/License",
}


def build(build: Build) -> list[Path]:
    makensis = _makensis()
    python, for_tests = interpreter.archive_for(build)
    lay_out(folder := build.work / "myopad", python)
    version = f"{build.version}+test" if for_tests else build.version
    setup = build.out / f"myopad-{version}-setup.exe"
    icon.save_panel(panel := build.work / "panel.bmp")
    defined = {
        "VERSION": version,
        "FILE_VERSION": ".".join([*re.findall(r"\d+", build.version)[:3], "0", "0", "0"][:4]),
        "FOLDER": folder,
        "KILOBYTES": sum(path.stat().st_size for path in folder.rglob("*")) // 1024,
        "PANEL": panel,
        "SETUP": setup,
    }
    if for_tests:
        defined["TEST_BUILD"] = "yes"
    flags = [f"-D{name}={value}" for name, value in defined.items()]
    run(makensis, "-WX", "-V2", *flags, Path(__file__).with_name("setup.nsi"))
    return [setup]


def renew_locks() -> None:
    locks.renew(TARGET)


def lay_out(folder: Path, archive: Path) -> None:
    """The folder as it will be installed."""
    python, site = folder / "python", folder / "python/Lib/site-packages"
    folder.mkdir()
    interpreter.unpack(archive, python)
    wheels.install_myopad(site, TARGET)
    qt.trim(site)
    for runtime in site.glob("shiboken6/msvcp140*.dll"):  # BrainFlow and LSL count on finding it
        shutil.copy(runtime, python)
    _add_vigem_client(site)
    for entry in _installed("myopad", site).entry_points:
        (folder / f"{entry.name}.exe").write_bytes(_launcher(entry, site))
    icon.save_ico(folder / "myopad.ico")
    others = {"Python": (python / "LICENSE.txt").read_text(encoding="utf-8"), **NOTICES}
    (folder / "LICENSES.txt").write_text(licences.gather(site, others), encoding="utf-8-sig")
    remove(*site.glob("distlib*"))  # only its launchers were wanted


def _installed(name: str, site: Path) -> metadata.Distribution:
    [found] = metadata.distributions(name=name, path=[str(site)])
    return found


def _add_vigem_client(site: Path) -> None:
    """vgamepad keeps its DLL only when built on Windows, and then an outdated driver too."""
    source = wheels.source_of("vgamepad", _installed("vgamepad", site).version)
    shutil.rmtree(site / "vgamepad/win/vigem", ignore_errors=True)
    (site / VIGEM_CLIENT).parent.mkdir(parents=True)
    shutil.copy(source / VIGEM_CLIENT, site / VIGEM_CLIENT)


def _launcher(entry: metadata.EntryPoint, site: Path) -> bytes:
    """As pip makes one: distlib's stub, the interpreter's place, and a zipped script."""
    stub, python = LAUNCHERS[entry.group]
    script = io.BytesIO()
    with zipfile.ZipFile(script, "w") as packed:
        packed.writestr("__main__.py", f"import {entry.module}\n{entry.module}.{entry.attr}()\n")
    shebang = f"#!<launcher_dir>\\python\\{python}\r\n".encode()
    return (site / "distlib" / stub).read_bytes() + shebang + script.getvalue()


def _makensis() -> str:
    usual = Path(os.environ.get("PROGRAMFILES(X86)", ""), "NSIS/makensis.exe")
    remedy = "install NSIS (`apt install nsis`, `brew install makensis` or `choco install nsis`)"
    return str(usual) if usual.exists() else tool("makensis", remedy)

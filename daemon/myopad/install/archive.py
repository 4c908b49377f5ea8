"""Installs the Linux archive in the user's home, where a read-only system leaves room."""

import contextlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

import platformdirs
import psutil

from myopad.errors import UserError
from myopad.install import linux
from myopad.install.plan import succeeds
from myopad.install.quoting import desktop_command
from myopad.storage.files import save
from myopad.system import paths
from myopad.system.launch import start_apart

PATIENCE = 30.0
REMOVER = """\
[Desktop Entry]
Type=Application
Name=Remove myopad
Exec={command}
Icon=edit-delete
Categories=Utility;
"""


def destination() -> Path:
    return linux.data_home() / "myopad"


def source() -> Path:
    return Path(sys.executable).parents[1]


def install() -> str:
    """The new copy is whole before the old one is stopped. Returns what to tell the user."""
    if obstacle := linux.user_plan().obstacle:
        raise UserError(obstacle)
    target, upgrade = destination(), destination().exists()
    new, old = target.with_suffix(".new"), target.with_suffix(".old")
    _delete(new, old)
    try:
        shutil.copytree(source(), new)
    except OSError:
        _delete(new)
        raise UserError(
            f"Could not copy myopad to {target}, so nothing was changed; "
            "check that the folder is writable and the disk has room."
        ) from None
    subprocess.run(["sync"], check=False)
    _stop_everything()
    if upgrade:
        target.rename(old)
    new.rename(target)
    _delete(old)
    if upgrade:  # play must not wait for anyone to answer a prompt
        succeeds(["systemctl", "--user", "--no-block", "start", linux.UNIT])
    _add_shortcuts()
    trouble = _service("install")
    if os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"):
        start_apart([str(_command()), "tray", *["--hidden"] * upgrade])
    if trouble:
        raise UserError(f"myopad is installed, but for one thing. {trouble}")
    return "myopad is installed, and starts at every login."


def uninstall() -> str:
    if not destination().exists():
        raise UserError(f"myopad is not installed in {destination()}, so there is nothing to do.")
    trouble = _service("uninstall")
    _stop_everything()
    if _link().resolve() == _command().resolve():
        _link().unlink()
    _remover().unlink(missing_ok=True)
    _delete(destination(), platformdirs.user_cache_path("myopad") / "bytecode")
    done = f"myopad is removed. Profiles and calibrations are kept, in {paths.home()}."
    return f"{done} The udev rule may still be there. {trouble}" if trouble else done


def _command() -> Path:
    return destination() / "bin/myopad"


def _link() -> Path:
    return Path.home() / ".local/bin/myopad"


def _remover() -> Path:
    return linux.data_home() / "applications/myopad-remove.desktop"


def _add_shortcuts() -> None:
    with contextlib.suppress(OSError):  # such as another copy's command, which stays
        _link().parent.mkdir(parents=True, exist_ok=True)
        _link().symlink_to(_command())
    python = destination() / Path(sys.executable).relative_to(source())
    command = desktop_command([str(python), "-m", "myopad_configurator.installer"])
    save(_remover(), REMOVER.format(command=command).encode())


def _service(action: str) -> str:
    """The installed copy does it, as the unit must name that one. Returns what went wrong."""
    done = subprocess.run([_command(), "service", action], stderr=subprocess.PIPE, text=True)
    return done.stderr.strip() if done.returncode else ""


def _stop_everything() -> None:
    """Each process lets go of its controls as it ends."""
    succeeds(["systemctl", "--user", "stop", linux.UNIT])
    folder = destination().resolve()
    running = [
        process
        for process in psutil.process_iter(["exe"])
        if Path(process.info["exe"] or "/").is_relative_to(folder) and process.pid != os.getpid()
    ]
    for end in (psutil.Process.terminate, psutil.Process.kill):
        for process in running:
            with contextlib.suppress(psutil.Error):
                end(process)
        running = psutil.wait_procs(running, PATIENCE)[1]


def _delete(*folders: Path) -> None:
    for folder in folders:
        shutil.rmtree(folder, ignore_errors=True)


if __name__ == "__main__":
    job = {"install": install, "uninstall": uninstall}.get(" ".join(sys.argv[1:]))
    try:
        print(job() if job else sys.exit("Add one word: install or uninstall."))
    except UserError as error:
        sys.exit(str(error))

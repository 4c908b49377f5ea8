"""From a bare checkout: `python3 tasks.py demo`, `test`, `train` or `package`.

Each sets up .venv first, and passes any further arguments on to the program that it runs.
"""

import hashlib
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
INSTALLS = {
    "demo": [["--editable", "."]],
    # pynput would bring the source-only evdev, which clashes with evdev-binary.
    "test": [["--editable", ".[test]"], ["--no-deps", "pynput"]],
    "train": [["--editable", ".[training]"]],
    "package": [["--editable", ".[package]"]],
}
# Most of what is installed is never imported, and Python compiles the rest when it is.
PIP = ("pip", "install", "--quiet", "--disable-pip-version-check", "--no-compile")
WORKERS = 4  # on two cores, as many tests only wait for a signal that comes in real time


def python(*arguments: str) -> None:
    if status := subprocess.call([PYTHON, "-m", *arguments], cwd=ROOT):
        sys.exit(status)


def set_up(task: str) -> None:
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    done = VENV / f"set-up-for-{task}"
    if PYTHON.exists() and done.exists() and done.read_text() == wanted:
        return
    print("Setting up .venv; this takes a minute the first time.", flush=True)
    if subprocess.call([sys.executable, "-m", "venv", VENV]):
        sys.exit("Could not make .venv; on Debian or Ubuntu, install python3-venv and try again.")
    os.environ["VGAMEPAD_SKIP_VIGEMBUS_INSTALL"] = "true"  # or it offers an outdated driver
    if task == "test":  # it needs uv in any case, which installs in a third of pip's time
        python(*PIP, "uv")
    uv = [PYTHON, "-m", "uv", "pip", "install", "--quiet", "--python", PYTHON]
    for packages in INSTALLS[task]:
        if task != "test" or subprocess.call([*uv, *packages], cwd=ROOT):
            python(*PIP, *packages)  # uv does not know of a mirror that only pip was told of
    done.write_text(wanted)


def demo(arguments: list[str]) -> None:
    python("myopad", "demo", *arguments)


def check_types(platform: str) -> tuple[int, str]:
    mypy = [PYTHON, "-m", "mypy", f"--platform={platform}", f"--cache-dir=.mypy_cache/{platform}"]
    done = subprocess.run(mypy, cwd=ROOT, capture_output=True, text=True)
    return done.returncode, f"mypy for {platform}: {done.stdout}{done.stderr}"


def test(arguments: list[str]) -> None:
    if "--heavy" in arguments:  # one of those tests trains, briefly
        set_up("train")
    python("ruff", "check")
    python("ruff", "format", "--check")
    with ThreadPoolExecutor() as beside:
        checks = beside.map(check_types, ("linux", "win32", "darwin"))
        try:
            # Or else each worker would compile every test and library for itself.
            collect = [PYTHON, "-m", "pytest", "--collect-only", *arguments]
            subprocess.run(collect, cwd=ROOT, capture_output=True)
            python("pytest", f"--numprocesses={WORKERS}", "--dist=loadgroup", *arguments)
        finally:
            statuses, reports = zip(*checks, strict=True)
            print(*reports, sep="", end="")
    sys.exit(1 if any(statuses) else 0)


def train(arguments: list[str]) -> None:
    python("training", *arguments)


def package(arguments: list[str]) -> None:
    python("packages", *arguments)


def main() -> None:
    tasks = {"demo": demo, "test": test, "train": train, "package": package}
    if len(sys.argv) < 2 or sys.argv[1] not in tasks:
        sys.exit(__doc__)
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("myopad needs Python 3.11 or later; run this with a newer python3.")
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # or every process compiles all anew
    set_up(sys.argv[1])
    tasks[sys.argv[1]](sys.argv[2:])


if __name__ == "__main__":
    try:
        main()
    except KeyboardInterrupt:
        sys.exit(130)

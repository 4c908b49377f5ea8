"""What many saved profiles cost, beside Python's TOML reader on the same files."""

import os
import subprocess
import sys
import tempfile
import time
import tomllib
from pathlib import Path

from benchmarks.data import print_table
from myopad.profiles.library import Library
from myopad.service.reports import profile_entries
from myopad.service.setup import Overrides, gather
from myopad.storage.settings import Settings

MYOPAD = [sys.executable, "-m", "myopad"]


def seconds(work):
    def once():
        start = time.process_time()
        work()
        return time.process_time() - start

    return min(once() for _ in range(3))


def until_followed(name):
    """From the daemon's first sample, with that game running already."""
    run = [*MYOPAD, "run", "--source", "sim", "--output", "none"]
    with (
        subprocess.Popen(["sleep", "600"]) as game,
        subprocess.Popen(run, stderr=subprocess.PIPE, text=True) as daemon,
    ):
        times = {}
        for line in daemon.stderr:
            times |= {word: time.monotonic() for word in ("Reading", name) if word in line}
            if len(times) == 2:
                break
        daemon.terminate()
        game.kill()
    return max(0, times[name] - times["Reading"])


def with_profiles(count):
    library, text = Library(), Library().text("one-switch")
    library.folder.mkdir(parents=True, exist_ok=True)
    for n in range(count):
        program = f"absent-{n}" if n else "sleep"
        (library.folder / f"game-{n}.toml").write_text(f'games = ["{program}"]\n{text}')
    listing = seconds(lambda: profile_entries(gather(Settings(), Overrides())))
    reading = seconds(lambda: [tomllib.loads(p.read_text()) for p in Library().paths.values()])
    return {
        "listing, s": listing,
        "times tomllib": listing / reading,
        "first game followed, s": until_followed("game-0"),
    }


def refusing(path):
    start = time.monotonic()
    with subprocess.Popen([*MYOPAD, "profiles", path], stderr=subprocess.DEVNULL) as command:
        usage = os.wait4(command.pid, 0)[2]
    return {"whole command, s": time.monotonic() - start, "MB": usage.ru_maxrss / 1024}


def main(_):
    with tempfile.TemporaryDirectory() as name:
        os.environ.update(MYOPAD_HOME=name, XDG_RUNTIME_DIR=name)
        wrong, deep = Path(name, "wrong.toml"), Path(name, "deep.toml")
        wrong.write_text("k = 1")
        deep.write_text("".join(f"k{n}{'.a' * 1900} = 1\n" for n in range(50)))
        rows = {"One wrong key": refusing(wrong), "190 kB, dotted 1,900 deep": refusing(deep)}
        print_table("Refusing a profile", rows)
        print_table("Profiles", {str(count): with_profiles(count) for count in (50, 500, 2000)})

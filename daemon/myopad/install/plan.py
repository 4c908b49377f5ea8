"""The steps of an installation, as data, so that a dry run shows exactly what would happen."""

import getpass
import os
import shlex
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from pathlib import Path

from myopad.errors import UserError
from myopad.install.quoting import command_line
from myopad.storage.files import save
from myopad.system.launch import NO_CONSOLE

ROOT = "root"
RETRY_AFTER = 1.0


@dataclass(frozen=True)
class Write:
    path: Path
    text: str
    user: str | None = None  # who does it, if not the one who is installing
    encoding: str = "utf-8"


@dataclass(frozen=True)
class Remove:
    path: Path
    user: str | None = None


@dataclass(frozen=True)
class Run:
    command: Sequence[str]
    user: str | None = None
    may_fail: bool = False  # such as stopping what is not running
    tries: int = 1


Step = Write | Remove | Run


@dataclass(frozen=True)
class Plan:
    install: list[Step]
    uninstall: list[Step]
    marker: Path  # there once it is installed
    probe: list[str]  # a command that succeeds while it is set to start by itself
    start: list[str]
    notes: list[str] = field(default_factory=list)
    obstacle: str | None = None  # why it could not work on this machine


def describe(step: Step, contents: bool = False) -> str:
    by = f" (as {step.user})" if step.user else ""
    match step:
        case Write():
            return f"Write {step.path}{by}" + (f":\n{step.text}" if contents else "")
        case Remove():
            return f"Remove {step.path}{by}"
        case Run():
            return f"Run{by}: {command_line(step.command)}"


def carry_out(steps: Sequence[Step]) -> None:
    """Does every step that it can, as few depend on each other, then names the first failure."""
    failures = []
    for user, group in groupby(steps, lambda step: step.user):
        together = list(group)
        print(*map(describe, together), sep="\n", flush=True)
        prefix = _becoming(user)
        errors = _do_as_other(prefix, together) if prefix else map(_do, together)
        for step, error in zip(together, errors, strict=True):
            if error is not None and not (isinstance(step, Run) and step.may_fail):
                cause = error.strip().partition("\n")[0]
                failures.append(f'"{describe(step)}" ({cause})')
    if failures:
        others = f", nor {len(failures) - 1} later ones" if len(failures) > 1 else ""
        raise UserError(
            f"Could not do the step {failures[0]}{others}; "
            "mend that and run this again, or see --dry-run to do it by hand."
        )


def succeeds(command: Sequence[str]) -> bool:
    try:
        done = subprocess.run(command, capture_output=True, timeout=30, creationflags=NO_CONSOLE)
    except (OSError, subprocess.SubprocessError):
        return False
    return done.returncode == 0


def myopad_command(*arguments: str) -> list[str]:
    """-P keeps the working folder's files from standing in for modules."""
    return [sys.executable, "-P", "-m", "myopad", *arguments]


def _do(step: Step) -> str | None:
    """Returns what went wrong."""
    try:
        match step:
            case Run():
                for left in reversed(range(step.tries)):
                    done = _call(step.command)
                    if not done.returncode:
                        return None
                    time.sleep(RETRY_AFTER if left else 0)
                return done.stderr.decode(errors="replace") or f"exit status {done.returncode}"
            case Write():
                save(step.path, step.text.encode(step.encoding))
            case Remove():
                step.path.unlink(missing_ok=True)
    except (OSError, UserError) as error:
        return str(error)
    return None


def _do_as_other(prefix: list[str], steps: list[Step]) -> Iterator[str | None]:
    """In one shell, so that the password is asked for once. Each step answers with one record."""
    script = "".join(
        f'said=$({{ {_in_shell(step)}; }} 2>&1 </dev/null); printf "%s %s\\0" $? "$said"\n'
        for step in steps
    )
    try:
        done = _call([*prefix, "/bin/sh", "-s", "myopad"], os.fsencode(script))
        records, refusal = done.stdout.split(b"\0")[:-1], done.stderr.decode(errors="replace")
    except OSError as error:
        records, refusal = [], str(error)
    for record in records:
        status, _, said = record.decode(errors="replace").partition(" ")
        yield None if status == "0" else said or f"exit status {status}"
    yield from [refusal or "permission was not given"] * (len(steps) - len(records))


def _in_shell(step: Step) -> str:
    match step:
        case Run():
            return shlex.join(step.command)
        case Write():
            put = shlex.join(["install", "-D", "-m", "644", "/dev/stdin", str(step.path)])
            return f"printf %s {shlex.quote(step.text)} | {put}"
        case Remove():
            return shlex.join(["rm", "-f", str(step.path)])


def _becoming(user: str | None) -> list[str]:
    """With no terminal to type a password in, the desktop's own prompt asks."""
    if user is None or user == getpass.getuser():
        return []
    if getpass.getuser() == ROOT and shutil.which("runuser"):
        return ["runuser", "-u", user, "--"]
    desktop = os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")
    typing = sys.stdin and sys.stdin.isatty() and shutil.which("sudo")
    if desktop and not typing and shutil.which("pkexec"):
        return ["pkexec", "--user", user]
    return ["sudo", "-u", user, "--"]


def _call(command: Sequence[str], given: bytes = b"") -> subprocess.CompletedProcess[bytes]:
    return subprocess.run(command, input=given, capture_output=True, creationflags=NO_CONSOLE)

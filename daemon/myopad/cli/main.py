"""Picks a command and turns a user's mistake into one sentence."""

import argparse
import importlib
import io
import os
import sys
from collections.abc import Sequence
from importlib.util import find_spec
from typing import NoReturn

from myopad.errors import UserError, suggest

COMMANDS = {
    "demo": "watch a simulated player calibrate and play",
    "tray": "open the tray app, to set up, calibrate and remap",
    "players": "add, change, back up or restore a player, or let two play together",
    "sensors": "list possible sensors, or listen to one",
    "controllers": "play with a pad, joystick or switch box too, or let a helper join in",
    "calibrate": "fit a profile's inputs to a player",
    "run": "read the sensor and drive the virtual devices",
    "ctl": "ask the running daemon to pause, resume, change profile or stop",
    "games": "list the installed games, or work out the controls for one",
    "profiles": "list the profiles, or show one's card and choose its movements",
    "record": "save a sensor's samples to a file",
    "replay": "print the events that a recording gives",
    "doctor": "check this machine and say how to fix what is wrong",
    "service": "start myopad at every login or boot",
    "release": "let go of what a killed daemon left held on a console",
    "elevate": "on Windows, run the daemon as administrator, for a game that does",
}


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise UserError(f"{message[0].upper()}{message[1:]}; see `{self.prog} --help`.")


def main(arguments: Sequence[str] | None = None) -> None:
    # The matrices are tiny: extra BLAS threads would only spin on the game's cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a name may not fit a pipe's or log's code page
            stream.reconfigure(encoding="utf-8" if os.name == "nt" else None, errors="replace")
    try:
        _dispatch(sys.argv[1:] if arguments is None else arguments)
        if sys.stdout:
            sys.stdout.flush()
    except UserError as error:
        print(error, file=sys.stderr)
        sys.exit(error.exit_status)
    except KeyboardInterrupt:
        sys.exit(130)
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _dispatch(arguments: Sequence[str]) -> None:
    name = arguments[0] if arguments else "--help"
    if name in ("-h", "--help"):
        listing = "\n".join(f"  {command:<13}{job}" for command, job in COMMANDS.items())
        print(f"usage: myopad COMMAND [--help]\n\n{listing}")
    elif name == "--version":
        from importlib.metadata import version

        print(f"myopad {version('myopad')}")
    elif name not in COMMANDS:
        raise UserError(f'There is no command "{name}"; {suggest(name, COMMANDS)}')
    else:
        if name == "run" and (find_spec("_sha2") or find_spec("_sha256")):
            # Python's own hashes serve the daemon, and OpenSSL's would add 4 MB to it.
            sys.modules.setdefault("_hashlib", None)  # type: ignore[arg-type]
        command = importlib.import_module(f"myopad.cli.{name}")
        parser = Parser(prog=f"myopad {name}", description=f"{COMMANDS[name].capitalize()}.")
        command.configure(parser)
        command.run(parser.parse_args(arguments[1:]))

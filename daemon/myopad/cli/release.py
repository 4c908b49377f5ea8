"""`myopad release`: systemd runs it whenever the daemon ends, so it loads as little as it can."""

import argparse

from myopad.outputs.rescue import release_console


def configure(parser: argparse.ArgumentParser) -> None:
    pass


def run(args: argparse.Namespace) -> None:
    release_console()

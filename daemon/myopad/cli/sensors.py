"""`myopad sensors`: list what may be a sensor, or listen to the one that the user picks."""

import argparse
import shlex
import sys

import msgspec
from msgspec.structs import replace

from myopad.cli.in_force import output_in_force
from myopad.cli.options import add_reading, source_from
from myopad.errors import UserError
from myopad.sensors.base import Source
from myopad.sensors.detect import Detection, detect
from myopad.sensors.families import families
from myopad.sensors.search import search
from myopad.service.console import keep_apart, without_console
from myopad.storage.settings import (
    MAIN_SENSOR,
    Settings,
    load_settings,
    save_settings,
    settings_from,
)

MANY_COLUMNS = 8


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "source", nargs="?", metavar="SOURCE", help="a port or KIND[:ADDRESS] to listen to"
    )
    parser.add_argument(
        "--save",
        nargs="?",
        const=MAIN_SENSOR,
        metavar="NAME",
        help=f'keep it in the settings under this name (by default "{MAIN_SENSOR}")',
    )
    add_reading(parser)


def run(args: argparse.Namespace) -> None:
    if source := source_from(args):
        _listen(source, args.save)
    elif args.save is not None:
        raise UserError("--save needs a sensor; write `myopad sensors SOURCE --save`.")
    else:
        _list()


def _list() -> None:
    _table("Saved", {name: s.source for name, s in load_settings().sensors.items()})
    found = without_console(search(), output_in_force())
    _table("Found (none was opened)", {each.source: each.label for each in found.candidates})
    if found.problems:
        print("Could not look everywhere:", *found.problems, sep="\n  ", end="\n\n")
    _table("Kinds of sensor", {kind: family.label for kind, family in sorted(families().items())})
    print("To try one, run `myopad sensors PORT` or `myopad sensors KIND[:ADDRESS]`.")


def _table(title: str, rows: dict[str, str]) -> None:
    if rows:
        width = max(map(len, rows))
        lines = (f"  {name:<{width}}  {label}" for name, label in rows.items())
        print(f"{title}:", *("".join(filter(str.isprintable, line)) for line in lines), sep="\n")
        print()


def _listen(source: Source, name: str | None) -> None:
    keep_apart(output_in_force(), [source])
    print(f"Listening to {source.source}...", file=sys.stderr)
    found = detect(source)
    _show(found)
    if name is None:
        print(f"To use it, run `myopad sensors {shlex.quote(found.source.source)} --save`.")
        return
    save_settings(_with_sensor(load_settings(), name, found.source), ["sensors"])
    print(f'Saved as "{name}". Next, run `myopad calibrate`.')


def _with_sensor(settings: Settings, name: str, source: Source) -> Settings:
    sensors = settings.sensors | {name: source}
    table = msgspec.to_builtins(replace(settings, sensors=sensors))
    return settings_from(table, f'With the sensor "{name}", the settings file')


def _show(found: Detection) -> None:
    layout = found.layout
    facts = {"Sensor": found.label, "Source": found.source.source}
    if found.baud:
        facts["Baud rate"] = str(found.baud)
    facts["Channels"] = f"{len(layout.channels)} ({', '.join(layout.names)})"
    facts["Rate"] = f"{layout.rate:g} samples a second"
    _table("Heard", facts)
    if found.advice:
        print(found.advice)
    if found.source.kind == "text" and len(layout.channels) >= MANY_COLUMNS:
        print(
            "If each line holds successive samples of one muscle, "
            f"use packets:{found.source.address} instead."
        )

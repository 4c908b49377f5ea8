"""Options that several commands share."""

import argparse
import math
from pathlib import Path

from msgspec.structs import replace

from myopad.errors import UserError
from myopad.sensors.base import Source
from myopad.storage.settings import MAIN_SENSOR, Settings

SOURCE_HELP = "a recording's path, or KIND[:ADDRESS] such as sim, text:/dev/ttyUSB0 or myo"


def positive(text: str) -> float:
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    if not 0 < number < math.inf:
        raise argparse.ArgumentTypeError(f'"{text}" is not a number above 0')
    return number


def words(text: str) -> list[str]:
    return [word.strip().lower() for word in text.split(",") if word.strip()]


def add_can(parser: argparse.ArgumentParser, purpose: str) -> None:
    parser.add_argument("--can", type=words, metavar="pad.left_stick,pad.a", help=purpose)


def add_reading(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--rate", type=positive, metavar="HZ", help="samples a second, if the data does not say"
    )
    parser.add_argument(
        "--channels",
        type=lambda text: tuple(word.strip() for word in text.split(",") if word.strip()),
        default=(),
        metavar="2,3",
        help="the channels to use, by name or counting signal columns from 1",
    )


def add_source(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--source", metavar="S", help=SOURCE_HELP)
    add_reading(parser)


def add_profile(parser: argparse._ActionsContainer) -> None:
    parser.add_argument("--profile", metavar="P", help="a shipped or saved name, or a path")


def add_calibration(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--calibration", type=Path, metavar="F", help="a file to use instead of the player's own"
    )


def source_from(args: argparse.Namespace) -> Source | None:
    return Source(args.source, args.rate, args.channels) if args.source else None


def sensors_from(args: argparse.Namespace, settings: Settings) -> dict[str, Source] | None:
    """The sensors as the options change them, or None to use the settings' as they stand."""
    if source := source_from(args):
        return {MAIN_SENSOR: source}
    if not (args.rate or args.channels):
        return None
    if len(settings.sensors) != 1:
        raise UserError("--rate and --channels apply to one sensor; name it with --source.")
    return {
        name: replace(
            replace(saved, channels=args.channels) if args.channels else saved.saved(),
            rate=args.rate or saved.rate,
        )
        for name, saved in settings.sensors.items()
    }

"""From a profile's text to a checked Profile."""

import re
import tomllib
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, TypeVar

from myopad.errors import UserError
from myopad.profiles.conform import conform, table_of, type_of
from myopad.profiles.mistakes import Mistake, Place, line_of
from myopad.profiles.schema import FORMAT, MAX_BYTES, Profile, Sound
from myopad.profiles.wiring import wires_of
from myopad.storage.formats import check_format, line_of_a_deep_key

MAX_LINE = 4000

T = TypeVar("T")


def parse_profile(text: str, where: str) -> Profile:
    """Raises UserError; where a line is to blame it is a Mistake, which names it."""
    return parse_toml(text, where, _profile)


def parse_toml(text: str, where: str, build: Callable[[dict[str, Any]], T], top: Place = ()) -> T:
    """What `build` makes of the text. Its Mistakes, whose places begin with `top`, get a line."""
    text = plain_text(text)
    table = read_toml(text, where)
    try:
        return build(table_of(table, top))
    except Mistake as mistake:
        place = mistake.place[len(top) :]
        raise Mistake(place, mistake.sentence, where, line_of(text, place)) from None


def toml_files(found: Iterable[Path]) -> list[Path]:
    return [path for path in sorted(found) if path.suffix.lower() == ".toml" and path.is_file()]


def plain_text(text: str) -> str:
    return re.sub(r"\r+\n|\r", "\n", text.lstrip("\ufeff"))


def read_toml(text: str, where: str) -> dict[str, Any]:
    if len(text.encode(errors="replace")) > MAX_BYTES:
        raise UserError(f"{where} is over {MAX_BYTES // 1000} kB; check that it is a profile.")
    lines = text.split("\n")
    for number, line in enumerate(lines, 1):
        if len(line) > MAX_LINE:
            raise Mistake((), f"This line is over {MAX_LINE} characters; split it.", where, number)
    if deep := line_of_a_deep_key(text):
        raise Mistake((), "This key has too many dots; check that it is a profile.", where, deep)
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        cause, _, position = str(error).rpartition(" (at ")
        found = re.match(r"line (\d+)", position)
        number = int(found[1]) if found else len(text.rstrip().split("\n"))
        sentence = f"This is not TOML ({cause[:100]}); {_remedy(lines[number - 1], cause)}"
        raise Mistake((), sentence, where, number) from None
    except RecursionError:
        raise UserError(f"{where} is nested too deeply; check that it is a profile.") from None


def _remedy(line: str, cause: str) -> str:
    if re.search("[“”‘’„]", line):
        return 'use straight quotes (") in place of curly ones.'
    if "\u00a0" in line:
        return "replace its non-breaking spaces with ordinary ones."
    if re.match(r"\s*\[bind\]", line, re.IGNORECASE):
        return "start every binding with [[bind]]."
    if "overwrite" in cause or "twice" in cause:
        return "give each key and table once."
    if re.search(r"=\s*\d+,\d", line):
        return "write decimals with a point."
    if "\\" in line:
        return "put text that has a backslash in single quotes."
    return 'write key = "text", key = 1.5 or key = true, and close every quote and bracket.'


def _profile(table: dict[str, Any]) -> Profile:
    try:
        check_format(table.get("format", FORMAT), FORMAT, "This profile")
    except UserError as error:
        raise Mistake(("format",), str(error)) from None
    if isinstance(table.get("sounds"), bool):
        table["sounds"] = list(Sound) if table["sounds"] else []
    profile: Profile = conform(table, type_of(Profile))
    wires_of(profile)
    return profile

"""Keeps Lab Streaming Layer on this computer, unless the user's own file says otherwise.

Left alone, liblsl multicasts to the network. It also does so after any mistake in its file.
"""

import configparser
import io
import os
from pathlib import Path

from myopad.errors import UserError
from myopad.storage.text import read_text

MAX_BYTES = 100_000
DEFAULTS = {
    "multicast": {"ResolveScope": "machine"},
    "lab": {"KnownPeers": "{127.0.0.1}"},  # without it, only one stream on this computer answers
    "ports": {"IPv6": "disable"},
    "log": {"level": "-3"},
}
CHOICES = {
    ("multicast", "ResolveScope"): ("machine", "link", "site", "organization", "global"),
    ("ports", "IPv6"): ("disable", "disabled", "allow", "allowed", "force", "forced"),
    ("log", "level"): tuple(map(str, range(-3, 10))),
}


class _Ini(configparser.RawConfigParser):
    def optionxform(self, optionstr: str) -> str:
        return optionstr  # liblsl minds the letter case


def users_file() -> Path | None:
    """Where liblsl looks, except the working folder, which is not the user's choice."""
    places = [Path("~/lsl_api/lsl_api.cfg").expanduser(), Path("/etc/lsl_api/lsl_api.cfg")]
    if named := os.environ.get("LSLAPICFG"):
        places.insert(0, Path(named))
    return next((place for place in places if place.is_file()), None)


def configuration(path: Path | None) -> str:
    """The user's settings, if any, laid over ours."""
    theirs = _Ini(inline_comment_prefixes=(";", "#"), strict=False)
    lines = read_text(path, MAX_BYTES).splitlines() if path else []
    try:
        theirs.read_file(line.strip() for line in lines)
    except configparser.Error as error:
        raise UserError(
            f"The LSL configuration {path} is not made of [section] and key = value lines; "
            "correct it or remove it."
        ) from error
    merged = _Ini()
    merged.read_dict(DEFAULTS)
    merged.read_dict({s: {k: v for k, v in theirs.items(s) if v} for s in theirs.sections()})
    for (section, key), choices in CHOICES.items():
        if (value := merged[section][key]) not in choices:
            raise UserError(
                f'The LSL configuration {path} sets {key} to "{value}"; '
                f"use one of {', '.join(choices)}."
            )
    text = io.StringIO()
    merged.write(text)
    return text.getvalue()

"""What a player's own movement may be called, and making such a name from any words."""

import re
import unicodedata
from collections.abc import Container
from itertools import chain, count

from myopad.decoders.own import IGNORE
from myopad.errors import UserError
from myopad.profiles.mistakes import quoted
from myopad.profiles.wiring import INPUT_NAME
from myopad.samples import REST

LONGEST = 40
UNNAMED = "movement"


def name_for(words: str, taken: Container[str] = (), ignored: bool = False) -> str:
    """For "Thumb up" it is "thumb_up", or else "thumb_up_2". With no words, "movement_1"."""
    whole = unicodedata.normalize("NFKC", words).lower()
    unmarked = "".join(each for each in whole if not unicodedata.category(each).startswith("M"))
    stem = "_".join(re.findall(r"\w[\w-]*", unmarked))
    numbered = not stem or stem == REST
    if ignored and not stem.startswith(IGNORE):
        stem = f"{IGNORE}_{stem}".rstrip("_")
    stem = stem or UNNAMED
    endings = (f"_{number}" for number in count(1 if numbered else 2))
    names = (stem[: LONGEST - len(end)] + end for end in chain([] if numbered else [""], endings))
    return next(name for name in names if name not in taken)


def check_name(name: str) -> None:
    if name == REST:
        raise UserError(f'"{REST}" means no movement at all; choose another name.')
    if not INPUT_NAME.fullmatch(name) or name != name.lower():
        raise UserError(
            f"A movement cannot be called {quoted(name)}; use up to {LONGEST} small letters, "
            f'digits and "_", as in "{name_for(name)}".'
        )

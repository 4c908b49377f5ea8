"""Bindings that ask for two movements at once, of a player who can make only one at a time."""

from collections.abc import Iterator, Mapping
from itertools import combinations

from myopad.profiles.schema import Bind, Mode, Profile
from myopad.profiles.targets import LAYER
from myopad.profiles.words import movement_name


def impossible(profile: Profile, bands: Mapping[str, str]) -> list[str]:
    """A sentence for each. Inputs that have the same band exclude each other."""
    found = {
        f"{movement_name(one)} and {movement_name(other)} are made on the same electrodes, "
        f"so only one counts at a time, and {what} cannot work; {remedy}.": None
        for names, what, remedy in _at_once(profile)
        for one, other in combinations(dict.fromkeys(names), 2)
        if one in bands and bands[one] == bands.get(other)
    }
    return list(found)


def _at_once(profile: Profile) -> Iterator[tuple[list[str], str, str]]:
    for bind in profile.bind:
        yield _inputs(bind), "their chord", "use one of them twice, or held, in its place"
        openers = [each for each in profile.bind if LAYER + bind.layer in each.to]
        if len(openers) == 1 and openers[0].mode is Mode.HOLD:
            what = f'holding one for the layer "{bind.layer}"'
            yield _inputs(openers[0]) + _inputs(bind), what, "open that layer with a toggle"


def _inputs(bind: Bind) -> list[str]:
    return [word.partition(".")[0] for word in bind.when]

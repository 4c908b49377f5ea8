"""Which own movements are on the same electrodes, and so are decoded together."""

from collections.abc import Mapping

from msgspec import convert

from myopad.calibration.stored import InputFit
from myopad.decoders.own import Own
from myopad.decoders.own.fit import OwnFit
from myopad.decoders.own.repertoire import Repertoire, Shown


def shown(fit: InputFit) -> Shown:
    return Shown(convert(fit.fit, OwnFit), {each.position: each.traits for each in fit.channels})


def companions(fit: InputFit, fits: Mapping[str, InputFit]) -> dict[str, InputFit]:
    """The own movements that are made on the same electrodes, and so only one at a time."""
    own = {name: each for name, each in fits.items() if each.is_a(Own())}
    return {
        name: each
        for name, each in own.items()
        if (each.sensor, each.scheme.player) == (fit.sensor, fit.scheme.player)
        and _overlap(each, fit)
    }


def _overlap(one: InputFit, other: InputFit) -> bool:
    """The same electrodes, but for any that was dead when one of the two was shown."""
    ours, theirs = ({each.position for each in fit.channels} for fit in (one, other))
    return 2 * len(ours & theirs) > max(len(ours), len(theirs))


def repertoire_of(fits: Mapping[str, InputFit], rate: float) -> Repertoire:
    return Repertoire({name: shown(fit) for name, fit in fits.items()}, rate)

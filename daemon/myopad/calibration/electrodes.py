"""Of movements that share electrodes, some cannot be made at once, and some always are."""

from collections.abc import Mapping
from itertools import compress

from myopad.calibration.own.companions import companions, shown
from myopad.calibration.stored import InputFit
from myopad.decoders.learned.steps import diagonal
from myopad.decoders.own import Own
from myopad.samples import Sense

RAISED = 0.15  # of the rise on its strongest channel; less is cross-talk


def bands_of(fits: Mapping[str, InputFit]) -> dict[str, str]:
    """For each own movement, a name that it shares with those that cannot be made with it."""
    bands: dict[str, str] = {}
    waiting = {name: fit for name, fit in fits.items() if fit.is_a(Own())}
    while waiting:
        first = next(iter(waiting))
        bands |= dict.fromkeys(companions(waiting[first], waiting), first)
        waiting = {name: fit for name, fit in waiting.items() if name not in bands}
    return bands


def set_off_by(fit: InputFit, fits: Mapping[str, InputFit]) -> frozenset[str]:
    """The movements of other kinds that read a channel which this own movement raises."""
    own = shown(fit)
    patterns = own.fit.learned()
    held, rest = (diagonal(each[0]) + own.fit.floor for each in (patterns.holds, patterns.rests))
    rises = held**0.5 - rest**0.5
    raised = set(compress(own.channels, rises > RAISED * rises.max()))
    return frozenset(
        name
        for name, other in fits.items()
        if other.sensor == fit.sensor and not other.is_a(Own()) and raised & _muscles_read(other)
    )


def _muscles_read(fit: InputFit) -> set[int]:
    channels = fit.channels[:1] if is_one_muscle(fit) else fit.channels
    return {each.position for each in channels if fit.scheme.sense is Sense.MUSCLE}


def is_one_muscle(fit: InputFit) -> bool:
    """It is on its first channel, and reads any others only to cancel them."""
    return "" in fit.scheme.parts() and fit.scheme.sense is Sense.MUSCLE and not fit.is_a(Own())

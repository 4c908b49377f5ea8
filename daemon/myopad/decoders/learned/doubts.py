"""Whether a refresh shows the arm that was calibrated, making the movements that were asked for."""

from collections.abc import Sequence

import numpy as np

from myopad.decoders.learned.likeness import points, surprise, unlikeness
from myopad.decoders.learned.placement import Atlas
from myopad.samples import Floats

# Each limit is the first number, and the second divided by the movements, as few say little.
UNLIKE = 1.2, 0.8  # the typical unlikeness to the calibration
MIXED_UP = 0.3, 0.5  # the surprise saved by taking the movements for each other
FAINT = 0.15  # of a movement's usual unlikeness to rest


def doubt_of(
    names: Sequence[str], usual: Floats, atlas: Atlas, today: Floats, floor: Floats
) -> str | None:
    """`usual` and `today` hold each movement and then rest. The atlas is of the usual movements."""
    before, now = points(usual, floor), points(today, floor)
    clear, seen = (unlikeness(each[-1], each[:-1]) for each in (before, now))
    if (seen < FAINT * clear).any():
        return (
            f'"{names[int((seen / clear).argmin())]}" looked like rest during the refresh; '
            "make each movement as soon as it is asked for, and refresh again."
        )
    surprises = surprise(np.array([atlas.unlike(point) for point in now[:-1]]))
    as_asked, as_any = np.einsum("mpm->mp", surprises), surprises.min(axis=2)
    least, likeliest = as_asked.mean(axis=0).min(), as_any.mean(axis=0).argmin()
    if least - as_any[:, likeliest].mean() > MIXED_UP[0] + MIXED_UP[1] / len(names):
        asked = int((as_asked - as_any)[:, likeliest].argmax())
        made = int(surprises[asked, likeliest].argmin())
        return (
            f'"{names[asked]}" looked like "{names[made]}" during the refresh; '
            "make each movement as it is asked for, and refresh again."
        )
    if least > surprise(UNLIKE[0] + UNLIKE[1] / len(names)):
        return (
            "The movements look very different from the calibrated ones, as if on another arm; "
            "check whose calibration this is and where the electrodes sit, or calibrate in full."
        )
    return None

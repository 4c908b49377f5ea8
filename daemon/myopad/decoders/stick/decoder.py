"""The learned decoder as a stick: four directions that blend, and one button."""

import math
from collections.abc import Sequence

from myopad.conditioning.frames import SETTLE_S
from myopad.decoders.base import Meter
from myopad.decoders.learned.decoder import LEAST_TRAVEL, LearnedDecoder
from myopad.decoders.learned.features import Singles
from myopad.decoders.learned.network import Prediction
from myopad.decoders.learned.patterns import Patterns
from myopad.decoders.stick.correction import Correction
from myopad.samples import Floats

# The log odds at which it starts and stops. Steering wants more speed than a button does.
ON, OFF = 0.0, -2.5


class StickDecoder(LearnedDecoder):
    def __init__(self, patterns: Patterns, floor: Floats, rate: float, caution: float) -> None:
        """`caution` scales the evidence that a change needs, and the smoothing; 1 is usual."""
        self._caution, self.warm_up = caution, SETTLE_S + 0.3 * max(caution, 1)
        super().__init__(patterns, floor, rate, 3)

    def reset(self) -> None:
        super().reset()
        self._correction = Correction(bool(self._patterns.together.any(axis=(1, 2)).all()))
        self._smooth = [0.0, 0.0, OFF, OFF]

    def meter(self) -> Meter:
        return Meter(max(math.hypot(*self._values[:2]), self._values[2]))

    def _outputs(self, prediction: Prediction, costs: Singles) -> Sequence[float]:
        latest = self._correction.step(_as_stick(prediction), costs)
        share, margin = min(1, 1 / self._caution), math.log(self._caution)
        self._smooth = [a + share * (b - a) for a, b in zip(self._smooth, latest, strict=True)]
        x, y, moving, clenched = self._smooth
        # The odds at rest lie just under OFF, so all the added caution goes into starting.
        on, off = ON + max(margin, 2 * margin), OFF - min(margin, 0)
        fist = float(clenched > (off if self._values[2] else on))
        if moving <= (off if any(self._values[:2]) else on):
            return 0.0, 0.0, fist
        effort = math.hypot(x, y)
        scale = min(1, max(LEAST_TRAVEL, effort)) / (effort or 1)
        return x * scale, y * scale, fist


def _as_stick(prediction: Prediction) -> tuple[float, float, float, float]:
    """Its x and y, and the log odds of a move and of a fist."""
    (right, up, left, down, _), moving, (clenched,) = prediction
    return right - left, up - down, moving, clenched

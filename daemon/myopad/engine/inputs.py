"""One input of a profile at work, under the rule that doubt means neutral."""

import logging
import math
from collections.abc import Sequence

from myopad.calibration.stored import InputFit
from myopad.conditioning.frames import Frame
from myopad.decoders.base import SIGNAL_LOST, Decoder, Scheme
from myopad.engine.stream import Stream
from myopad.errors import UserError

log = logging.getLogger(__name__)

FRESH_REST = 0.2
AT_REST = 0.1
UNLIKE_ITSELF = (
    "The signal no longer looks like this muscle; "
    "check for a loose electrode, and refresh the calibration if the gain was turned."
)


class Input:
    def __init__(self, name: str, scheme: Scheme, fit: InputFit, stream: Stream | None) -> None:
        """With no stream, its sensor has sent nothing yet."""
        self.name, self.scheme, self.fit, self.stream = name, scheme, fit, stream
        self.neutral = [0.0] * len(scheme.parts())
        self.decoder: Decoder | None = None
        self.problem: str | None = None
        self.faint = False  # a fresh effort stands clear of rest, be it too weak to press
        self._rest_owed = self._calm_owed = 0.0
        try:
            if stream:
                self._columns = stream.columns_of(name, fit)
                self.decoder = fit.decoder(scheme, stream.layout.rate)
        except UserError as error:
            self.problem = error.problem

    def adapted(self) -> InputFit:
        learned = self.decoder.learned() if self.decoder else None
        return self.fit if learned is None else self.fit.having_learned(learned)

    def wait_for_rest(self) -> None:
        """An effort already under way does not count: the next one must be fresh."""
        if self.decoder:
            self._rest_owed = self._calm_owed = FRESH_REST + self.decoder.warm_up
            self.faint = False

    def step(self, frame: Frame) -> Sequence[float]:
        if self.decoder is None:
            return self.neutral
        try:
            values = self.decoder.step(frame.pick(self._columns) if self._columns else frame)
            if not math.isfinite(sum(values)):
                raise ArithmeticError(f"the decoder gave {values}")
            self.problem = self.decoder.trouble
            if self.problem is SIGNAL_LOST and self._only_noisy():
                self.problem = UNLIKE_ITSELF
        except Exception:
            log.exception('The decoder of "%s" failed', self.name)
            self.problem = f'The decoder of "{self.name}" failed; calibrate again if this goes on.'
            self.decoder.reset()
            values = self.neutral
        if self._calm_owed > 0:
            self._calm_owed = FRESH_REST if self.decoder.faint else self._calm_owed - frame.dt
        self.faint = self.decoder.faint and self._calm_owed <= 0
        if self.problem:
            self._rest_owed = FRESH_REST + self.decoder.warm_up
        elif self._rest_owed <= 0:
            return values
        elif max(map(abs, values)) < AT_REST:
            self._rest_owed -= min(frame.dt, FRESH_REST / 4)  # a gap is not rest
        else:
            self._rest_owed = FRESH_REST
        return self.neutral

    def _only_noisy(self) -> bool:
        return bool(self.stream and set(self.stream.faults().values()) - {"humming"} == {"noisy"})

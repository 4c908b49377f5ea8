"""A calibration with a live player: prompt, gather, fit, and keep the inputs that worked."""

import logging
import threading
from collections.abc import Callable
from time import monotonic
from typing import NamedTuple

from myopad.calibration.fitting import MayUse, Results, Take
from myopad.calibration.plans import Plan
from myopad.calibration.prompter import Prompter
from myopad.calibration.script import script_for
from myopad.calibration.stored import InputFit
from myopad.decoders.base import Scheme
from myopad.samples import REST, Block, Layout

log = logging.getLogger(__name__)

PATIENCE = 30.0  # seconds without a sample before it is given up


class Doubts(NamedTuple):
    """A refresh's fits that wait for the player's word."""

    inputs: dict[str, Scheme]
    fits: dict[str, InputFit]
    why: dict[str, str]


class Calibrating:
    def __init__(
        self,
        plan: Plan,
        pace: float,
        may_use: MayUse,
        perform: Callable[[str | None], None],
        on_results: Callable[["Calibrating", Results], None],
        client: object,
    ) -> None:
        self.inputs, self.client = plan.inputs, client
        self.prompter = Prompter(script_for(plan.inputs, plan.earlier is not None, pace))
        self._plan, self._perform, self._on_results = plan, perform, on_results
        self._may_use = may_use
        self._takes: dict[str, Take] = {}
        self._heard = monotonic()
        perform(REST)

    @property
    def starved(self) -> bool:
        return not self.prompter.done and monotonic() - self._heard > PATIENCE

    def tap(self, sensor: str, layout: Layout, block: Block) -> Block:
        if self.prompter.done:
            return block
        self._heard, cue = monotonic(), self.prompter.cue
        block = self.prompter.label(sensor, layout, block)
        take = self._takes.setdefault(sensor, Take(layout))
        if take.layout.names == layout.names:
            take.blocks.append(block)
        if self.prompter.cue != cue:
            self._perform(self.prompter.cue)
        if self.prompter.done:
            threading.Thread(target=self._fit, name="fit", daemon=True).start()
        return block

    def _fit(self) -> None:
        try:
            results = self._plan.fit(self._takes, self._may_use)
        except Exception:  # output is held back until there are results
            log.exception("Fitting failed")
            reason = "The fit failed unexpectedly; try again, and see the log if it goes on."
            results = Results(refusals=dict.fromkeys(self.inputs, reason))
        self._on_results(self, results)

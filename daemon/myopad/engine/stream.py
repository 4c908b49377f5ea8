"""One sensor's way through the engine before the decoders: its conditioning and its clock."""

import contextlib
from collections.abc import Iterable

from msgspec.structs import replace

from myopad.calibration.stored import InputFit
from myopad.conditioning.conditioner import Conditioner
from myopad.conditioning.frames import Frame, Traits, frame_size
from myopad.errors import UserError
from myopad.samples import Block, Channel, Layout, Sense, silence_limit

MAX_LAG = 0.3  # of one sensor's clock behind another's: more than any link's bunching


class Stream:
    """Conditions every calibrated channel, so that a change of profile disturbs no filter."""

    def __init__(self, layout: Layout, fits: Iterable[tuple[str, InputFit]], start: float) -> None:
        fitted: dict[int, tuple[Channel, Traits]] = {}
        for name, fit in sorted(fits, key=lambda pair: pair[1].made):
            with contextlib.suppress(UserError):  # reported if a profile uses that input
                for at, traits in zip(fit.columns(name, layout), fit.traits, strict=True):
                    # A text line does not say which column is a plain switch.
                    fitted[at] = replace(layout.channels[at], sense=fit.scheme.sense), traits
        self.layout, self._columns = layout, sorted(fitted)
        self.longest_step = (frame_size(layout.rate) - 1) / layout.rate + silence_limit(layout.rate)
        self._offset = start  # the engine's time less this sensor's
        self._channels = tuple(fitted[at][0] for at in self._columns)
        self._conditioner = None
        if fitted:
            used = Layout(self._channels, layout.rate)
            self._conditioner = Conditioner(used, [fitted[at][1] for at in self._columns])

    @property
    def gives_frames(self) -> bool:
        return self._conditioner is not None

    def columns_of(self, name: str, fit: InputFit) -> list[int] | None:
        """Which of each frame's columns a fit reads, unless it reads them all as they are."""
        columns = [self._columns.index(column) for column in fit.columns(name, self.layout)]
        return None if columns == list(range(len(self._columns))) else columns

    def frames(self, block: Block) -> list[Frame]:
        if self._conditioner is None:
            return []
        whole = len(self._columns) == len(self.layout.channels)
        return self._conditioner.feed(block if whole else block.pick(self._columns))

    def time_of(self, frame: Frame, now: float) -> float:
        """Follow the sensor that is furthest on, and keep the others from falling far behind."""
        self._offset = max(self._offset, now - frame.t - MAX_LAG)
        return max(now, frame.t + self._offset)

    def faults(self) -> dict[str, str]:
        """What is wrong with each channel, by name. Play goes on through "humming" alone."""
        if not (conditioner := self._conditioner):
            return {}
        found = {}
        for at, (channel, fault) in enumerate(zip(self._channels, conditioner.faults, strict=True)):
            if fault or (channel.sense is Sense.MUSCLE and conditioner.tone(at)):
                found[channel.name] = fault or "humming"
        return found

    def restart(self) -> None:
        if self._conditioner:
            self._conditioner.reset()

"""One sensor's way through the engine: its conditioning, and the inputs that read it."""

import contextlib
from collections.abc import Iterable

from msgspec.structs import replace

from myopad.calibration.stored import InputFit
from myopad.conditioning.conditioner import Conditioner
from myopad.conditioning.frames import Frame, Traits, frame_size
from myopad.engine.inputs import Input
from myopad.errors import UserError
from myopad.outputs.pacing import SLACK
from myopad.samples import Block, Layout, Sense, silence_limit

MAX_LAG = 0.3  # of one sensor's clock behind another's: more than any link's bunching


class Stream:
    """Conditions every calibrated channel, so that a change of profile disturbs no filter."""

    def __init__(self, layout: Layout, fits: Iterable[tuple[str, InputFit]], start: float) -> None:
        traits: dict[int, Traits] = {}
        channels = list(layout.channels)
        for name, fit in sorted(fits, key=lambda pair: pair[1].made):
            with contextlib.suppress(UserError):  # reported if a profile uses that input
                columns = fit.columns(name, layout)
                traits.update(zip(columns, fit.traits, strict=True))
                for column in columns:  # a text line does not say which column is a plain switch
                    channels[column] = replace(channels[column], sense=fit.scheme.sense)
        self.layout = layout
        self.inputs: list[Input] = []
        self._offset = start  # the engine's time less this sensor's
        self.usual_step = frame_size(layout.rate) / layout.rate + SLACK
        self.longest_step = (frame_size(layout.rate) - 1) / layout.rate + silence_limit(layout.rate)
        self._senses = [channel.sense for channel in channels]
        self._columns = sorted(traits)
        self._whole = len(traits) == len(layout.channels)
        self._conditioner = (
            Conditioner(
                replace(layout, channels=tuple(channels)).pick(self._columns),
                [traits[c] for c in self._columns],
            )
            if traits
            else None
        )

    def serve(self, inputs: list[Input]) -> None:
        self.inputs = inputs
        for each in inputs:
            try:
                found = each.fit.columns(each.name, self.layout)
                columns = [self._columns.index(column) for column in found]
                in_order = columns == list(range(len(self._columns)))
                each.attach(self.layout.rate, None if in_order else columns)
            except UserError as error:
                each.detach(error.problem)

    def frames(self, block: Block) -> list[Frame]:
        if self._conditioner is None:
            return []
        return self._conditioner.feed(block if self._whole else block.pick(self._columns))

    def time_of(self, frame: Frame, now: float) -> float:
        """Follow the sensor that is furthest on, and keep the others from falling far behind."""
        self._offset = max(self._offset, now - frame.t - MAX_LAG)
        return max(now, frame.t + self._offset)

    @property
    def gathering(self) -> bool:
        return all(each.decoder and each.decoder.gathering() for each in self.inputs)

    def faults(self) -> dict[str, str]:
        """What is wrong with each channel, by name. Play goes on through "humming" alone."""
        if self._conditioner is None:
            return {}
        found = {}
        for i, (column, fault) in enumerate(
            zip(self._columns, self._conditioner.faults, strict=True)
        ):
            if fault or (self._senses[column] is Sense.MUSCLE and self._conditioner.tone(i)):
                found[self.layout.names[column]] = fault or "humming"
        return found

    def restart_decoders(self) -> None:
        for each in self.inputs:
            if each.decoder:
                each.decoder.reset()

    def restart(self) -> None:
        self.restart_decoders()
        if self._conditioner:
            self._conditioner.reset()

"""Movements on the same electrodes are decoded once, together, and each input takes its share."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from myopad.conditioning.frames import Frame, Traits
from myopad.decoders.base import Decoder, Meter, Shape
from myopad.decoders.own.decoder import OwnDecoder
from myopad.decoders.own.fit import FEWEST_CHANNELS, OwnFit
from myopad.decoders.switch.grades import Grades, Thresholds

GRADES = Thresholds(press=0.3, release=0.2, strong=0.7)


class Shown(NamedTuple):
    fit: OwnFit
    channels: Mapping[int, Traits]  # by their place in the sensor


class Repertoire:
    def __init__(self, movements: Mapping[str, Shown], rate: float) -> None:
        """It reads the channels that they all have. Any that would leave too few is not heard."""
        self._movements, self._rate = dict[str, Shown](), rate
        self._common = list(next(iter(movements.values())).channels)
        for name, shown in movements.items():
            if len(common := [c for c in self._common if c in shown.channels]) >= FEWEST_CHANNELS:
                self._movements[name], self._common = shown, common
        self.names = list(self._movements)
        self._t: float | None = None
        self._levels: Sequence[float] = ()

    def columns_of(self, name: str) -> list[int]:
        """Those that are read, among a movement's own."""
        return [list(self._movements[name].channels).index(place) for place in self._common]

    @cached_property
    def fits(self) -> dict[str, OwnFit]:
        return {n: each.fit.within(self.columns_of(n)) for n, each in self._movements.items()}

    @cached_property
    def decoder(self) -> OwnDecoder:
        channels = self._movements[self.names[0]].channels
        return OwnDecoder(self.fits, self._rate, [channels[place] for place in self._common])

    def levels(self, frame: Frame, columns: list[int]) -> Sequence[float]:
        if frame.t != self._t:
            read = frame if len(columns) == len(frame.good) else frame.pick(columns)
            self._t, self._levels = frame.t, self.decoder.step(read)
        return self._levels


class Member(Decoder):
    """One movement of a repertoire, as an input's intents."""

    warm_up = OwnDecoder.warm_up

    def __init__(self, parts: Mapping[str, Shape], repertoire: Repertoire, name: str) -> None:
        self._parts = [part if shape is Shape.SWITCH else "level" for part, shape in parts.items()]
        self._level, self._grades = 0.0, Grades(GRADES)
        self.join(repertoire, name)

    def join(self, repertoire: Repertoire, name: str) -> None:
        self._repertoire, self._columns = repertoire, repertoire.columns_of(name)
        self._index = repertoire.names.index(name)

    def step(self, frame: Frame) -> Sequence[float]:
        level = self._level = self._repertoire.levels(frame, self._columns)[self._index]
        shared, grades = self._repertoire.decoder, self._grades
        self.trouble, self.wants_refresh = shared.trouble, shared.wants_refresh
        self.faint = level > 0
        values = {"": float(self.faint), "level": level}
        if "light" in self._parts:
            grades.step(self.faint, level, level, frame.dt)
            values |= {"light": float(grades.light), "strong": float(grades.strong)}
        return [values[part] for part in self._parts]

    def reset(self) -> None:
        self._repertoire.decoder.reset()
        self._level, self._grades, self.faint = 0.0, Grades(GRADES), False

    def gathering(self) -> bool:
        return "light" not in self._parts and self._repertoire.decoder.gathering()

    def meter(self) -> Meter:
        return Meter(self._level)

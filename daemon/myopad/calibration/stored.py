"""A calibration: the fit of each named input, as plain numbers."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, TypeVar

import msgspec
from msgspec import Meta, Struct, field
from msgspec.structs import asdict, replace

from myopad.calibration.own.names import check_name
from myopad.conditioning.frames import Kind, Traits
from myopad.decoders.base import (
    HIGHEST_THRESHOLD,
    LOWEST_THRESHOLD,
    Decoder,
    Quality,
    Scheme,
    clamp,
)
from myopad.decoders.own import IGNORE, Own
from myopad.decoders.schemes import SCHEMES
from myopad.errors import Code, Problem, UserError, suggest
from myopad.profiles.mistakes import quoted
from myopad.samples import MAX_CHANNELS, MAX_RATE, MIN_RATE, Layout, Sense
from myopad.storage.files import save
from myopad.storage.formats import Format, check_format
from myopad.storage.text import read_text

FORMAT, WITHOUT_OWN = 2, 1  # earlier releases can read a calibration that has no own movements
MAX_BYTES = 20_000_000
RATE_TOLERANCE = 1.5  # a raw signal sampled at another rate has another power and spectrum
SLOWEST_PACE = 3.0
PLACES = "places"  # a key of `fit`, the one table in which protocol 1 passes on anything new

T = TypeVar("T")
Pace = Annotated[float, Meta(ge=1, le=SLOWEST_PACE)]


class FittedChannel(Struct, frozen=True):
    name: str
    position: Annotated[int, Meta(ge=0)]
    traits: Traits


class InputFit(Struct, frozen=True):
    options: dict[str, Any]  # the profile's table for this input, when it was calibrated
    sensor: str
    rate: Annotated[float, Meta(ge=MIN_RATE, le=MAX_RATE)]
    channels: Annotated[list[FittedChannel], Meta(min_length=1, max_length=MAX_CHANNELS)]
    made: str
    quality: Quality
    fit: dict[str, Any]  # as measured
    pace: Pace = 1.0  # how many times slower than usual the player followed the cues
    chosen: dict[str, float] = field(default_factory=dict)  # thresholds that the player prefers

    @property
    def scheme(self) -> Scheme:
        return scheme_from(self.options)

    @property
    def traits(self) -> list[Traits]:
        return [channel.traits for channel in self.channels]

    def is_a(self, scheme: Scheme) -> bool:
        return bool(self.options["decoder"] == scheme.tag())

    def cue(self, name: str) -> str:
        """Of an own movement."""
        return str(self.options.get("cue") or name)

    def numbers(self) -> Struct:
        return msgspec.convert(self.fit, self.scheme.fit_type)

    def in_use(self) -> Struct:
        """The numbers, with the player's own thresholds in place of the measured ones."""
        return self.scheme.tuned(self.numbers(), self.chosen) if self.chosen else self.numbers()

    def tuned(self, thresholds: Mapping[str, float]) -> "InputFit":
        moved = plain(self.scheme.tuned(self.in_use(), thresholds))
        names = {**self.chosen, **thresholds}
        bounded = {name: clamp(moved[name], LOWEST_THRESHOLD, HIGHEST_THRESHOLD) for name in names}
        return replace(self, chosen=bounded)

    def having_learned(self, numbers: Struct) -> "InputFit":
        """From a decoder, whose numbers also hold the player's thresholds."""
        given = plain(self.in_use())
        learned = {key: value for key, value in plain(numbers).items() if value != given.get(key)}
        return replace(self, fit=self.fit | learned)

    def decoder(self, scheme: Scheme, rate: float) -> Decoder:
        return scheme.decoder(self.in_use(), rate, self.traits)

    def placed_in(self, layout: Layout) -> "InputFit":
        """Remembering which columns of a line of text it was made on."""
        places = (layout.channels[channel.position].place for channel in self.channels)
        return replace(self, fit=self.fit | {PLACES: [[*each.column] for each in places if each]})

    def columns(self, name: str, layout: Layout) -> list[int]:
        """Find this fit's channels in a source: by name, else by column, else by position."""
        raw = self.scheme.sense is Sense.MUSCLE and any(t.kind is Kind.RAW for t in self.traits)
        if raw and not 1 / RATE_TOLERANCE <= layout.rate / self.rate <= RATE_TOLERANCE:
            rates = f"{self.rate:g} samples a second, but the source gives {layout.rate:g}"
            raise _misfit(name, f"at {rates}", "--rate")
        counted_clocks = not isinstance(self.fit.get(PLACES), list)  # as earlier releases did
        if counted_clocks and (found := layout.as_printed([c.name for c in self.channels])):
            return found
        names = [known.casefold() for known in layout.names]
        if all(names.count(channel.name.casefold()) == 1 for channel in self.channels):
            return [names.index(channel.name.casefold()) for channel in self.channels]
        positions = [channel.position for channel in self.channels]
        if counted_clocks:
            found = layout.as_printed([str(position + 1) for position in positions])
        else:
            places = [known.place and [*known.place.column] for known in layout.channels]
            found = [places.index(place) for place in self.fit[PLACES] if place in places]
        if len(found) == len(positions):
            return found
        if max(positions) < len(names):
            return positions
        if len(positions) == len(names):  # the user picked exactly these with --channels
            return [sorted(positions).index(position) for position in positions]
        beyond = f"on channel {max(positions) + 1}, but the source has only {len(names)}"
        raise _misfit(name, beyond, "--channels")


class Calibration(Struct, frozen=True):
    format: int = WITHOUT_OWN
    inputs: dict[str, InputFit] = field(default_factory=dict)
    ignored: dict[str, InputFit] = field(default_factory=dict)  # own movements that press nothing

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> "Calibration":
        return read_calibration(Path(path))

    @classmethod
    def of(cls, fits: Mapping[str, InputFit]) -> "Calibration":
        own = cls(inputs=dict(fits)).own
        ignored = {name: fit for name, fit in own.items() if name.startswith(IGNORE)}
        inputs = {name: fit for name, fit in fits.items() if name not in ignored}
        return cls(FORMAT if own else WITHOUT_OWN, inputs, ignored)

    @property
    def fits(self) -> dict[str, InputFit]:
        return self.inputs | self.ignored

    @property
    def own(self) -> dict[str, InputFit]:
        return {name: fit for name, fit in self.fits.items() if fit.options["decoder"] == Own.tag()}

    def save(self, path: str | os.PathLike[str]) -> None:
        save(Path(path), encode(self))

    @property
    def quality(self) -> dict[str, Quality]:
        return {name: fit.quality for name, fit in self.inputs.items()}

    def merged(self, inputs: dict[str, InputFit]) -> "Calibration":
        return Calibration.of({**self.fits, **inputs})

    def without(self, name: str) -> "Calibration":
        """With one of the player's own movements dropped."""
        self._movement(name)
        return Calibration.of({each: fit for each, fit in self.fits.items() if each != name})

    def renamed(self, name: str, to: str) -> "Calibration":
        """An own movement keeps its cue, and is prompted by its new name."""
        fit = self._movement(name)
        check_name(to)
        if to != name and to in self.fits:
            raise UserError(f'There is a movement called "{to}" already; choose another name.')
        if to.startswith(IGNORE) != name.startswith(IGNORE):
            how = "with" if name.startswith(IGNORE) else "without"
            raise UserError(
                f'A name that begins with "{IGNORE}" marks a movement that presses nothing; '
                f"choose one {how} that beginning."
            )
        fit = replace(fit, options=fit.options | {"cue": fit.cue(name), "prompt": ""})
        fits = {to if n == name else n: each for n, each in (self.fits | {name: fit}).items()}
        return Calibration.of({n: _mentioning(each, name, to) for n, each in fits.items()})

    def _movement(self, name: str) -> InputFit:
        if name not in (own := self.own):
            raise UserError(f"There is no own movement {quoted(name)}; {suggest(name, own)}")
        return own[name]

    def fit_for(self, name: str, scheme: Scheme) -> InputFit:
        """The fit that can drive an input of a profile."""
        fit = self.inputs.get(name)
        if fit is None or not fit.is_a(scheme):
            cause = f'The movement "{name}" is not calibrated yet'
            here = "calibrate it under Set up"
            remedy = f"{here}, or with `myopad calibrate` and this profile."
            raise UserError(Problem(cause, remedy, f"{here}.", Code.NOT_CALIBRATED, name))
        fit.decoder(scheme, fit.rate)
        return fit


def _mentioning(fit: InputFit, name: str, to: str) -> InputFit:
    """A verdict names the movements that are confused."""
    if not fit.is_a(Own()):
        return fit

    def keyed(table: Mapping[str, T]) -> dict[str, T]:
        return {to if key == name else key: value for key, value in table.items()}

    said = fit.quality
    summary, *advice = (s.replace(f'"{name}"', f'"{to}"') for s in (said.summary, *said.advice))
    confusion = {asked: keyed(shares) for asked, shares in keyed(said.confusion).items()}
    said = replace(said, summary=summary, advice=advice, confusion=confusion)
    return replace(fit, quality=replace(said, answers=keyed(said.answers)))


def _misfit(name: str, how: str, flag: str) -> UserError:
    remedy, in_window = (f"check {what}, or calibrate again." for what in (flag, "the sensor"))
    cause = f'"{name}" was calibrated {how}'
    return UserError(Problem(cause, remedy, in_window, Code.NOT_CALIBRATED, name))


def plain(value: Struct) -> dict[str, Any]:
    """As it will read back from a file."""
    table: dict[str, Any] = msgspec.json.decode(msgspec.json.encode(value))
    return table


def scheme_from(options: dict[str, Any]) -> Scheme:
    kind = SCHEMES.get(str(options.get("decoder")))
    if kind is None:
        raise msgspec.ValidationError(f"unknown decoder {options.get('decoder')!r}")
    return msgspec.convert(options, kind)


def encode(calibration: Calibration) -> bytes:
    table = asdict(Calibration.of(calibration.fits))
    if table["format"] == WITHOUT_OWN:
        del table["ignored"]
    return msgspec.json.format(msgspec.json.encode(table), indent=1) + b"\n"


def read_calibration(path: Path) -> Calibration:
    if not path.exists():
        raise UserError(f"There is no calibration at {path}; make one with `myopad calibrate`.")
    return _parse(read_text(path, MAX_BYTES), str(path))


def _parse(text: str, where: str) -> Calibration:
    try:
        table = msgspec.json.decode(text, type=dict[str, Any])
        check_format(msgspec.convert(table.get("format"), int), FORMAT, where)
        calibration = msgspec.convert(table, Calibration)
        for fit in calibration.fits.values():
            fit.in_use()
    except (msgspec.DecodeError, RecursionError) as error:
        raise UserError(
            f"{where} is not a whole calibration ({error}); "
            "restore an earlier one or calibrate again."
        ) from None
    return Calibration.of(calibration.fits)


CALIBRATION = Format(_parse, lambda value, _: encode(value).decode(), Calibration, MAX_BYTES)

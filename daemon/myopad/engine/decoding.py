"""From each sensor's samples to the inputs that read them."""

from collections.abc import Collection, Iterable, Mapping

from myopad.calibration.needs import Calibrations
from myopad.calibration.own.companions import companions, repertoire_of
from myopad.calibration.stored import InputFit
from myopad.decoders.base import Scheme
from myopad.decoders.own.repertoire import Member, Repertoire
from myopad.engine.inputs import Input
from myopad.engine.stream import Stream
from myopad.errors import Code, Problem
from myopad.samples import Layout


class Decoding:
    def __init__(self, calibrations: Calibrations, sensors: Collection[str]) -> None:
        self.calibrations, self.sensors = calibrations, list(sensors)
        self.streams: dict[str, Stream] = {}
        self.inputs: dict[str, Input] = {}

    def use(self, wanted: Mapping[str, Scheme], spare_too: bool, graded: Collection[str]) -> None:
        """Decode a profile's inputs, and perhaps every other one that is calibrated."""
        self.calibrations, self._wanted, self._graded = self.adapted(), wanted, graded
        self.schemes = (self.calibrations.schemes() if spare_too else {}) | dict(wanted)
        fits, self._uncalibrated = self.calibrations.match(self.schemes)
        self.inputs = {name: self._input(name, fit) for name, fit in fits.items()}
        self._join(self.inputs.values())

    def open(self, sensor: str, layout: Layout, t: float) -> Stream:
        fits = [pair for pair in self.calibrations.fits() if self._sensor_of(pair[1]) == sensor]
        stream = self.streams[sensor] = Stream(layout, fits, t)
        for name, each in self.inputs.items():
            if self._sensor_of(each.fit) == sensor:
                self.inputs[name] = self._input(name, each.adapted())
        self._join(self.on(stream))
        return stream

    def on(self, stream: Stream | None) -> list[Input]:
        return [each for each in self.inputs.values() if stream and each.stream is stream]

    @property
    def idle(self) -> bool:
        """No input of the profile is calibrated, so there are no controls to lose."""
        return all(name in self._uncalibrated for name in self._wanted)

    def adapted(self) -> Calibrations:
        """The calibrations with what the decoders have learned since."""
        inputs = self.inputs.items()
        schemes = {name: each.scheme for name, each in inputs}
        return self.calibrations.with_fits(schemes, {name: each.adapted() for name, each in inputs})

    def problems(self) -> dict[str, Problem]:
        """Why an input of the profile is not working, by its name."""
        troubled = {name: each.problem for name, each in self.inputs.items() if each.problem}
        found = self._uncalibrated | troubled
        return {n: Problem.of(found[n], Code.INPUT_FAILED, n) for n in found if n in self._wanted}

    def wanting_refresh(self) -> list[str]:
        return [n for n, each in self.inputs.items() if each.decoder and each.decoder.wants_refresh]

    def _input(self, name: str, fit: InputFit) -> Input:
        made = Input(name, self.schemes[name], fit, self.streams.get(self._sensor_of(fit)))
        if made.decoder and name in self._graded:
            made.decoder.expect_gentle_holds()
        if self.sensors and self._sensor_of(fit) not in self.sensors:
            made.problem = f'"{name}" needs the sensor "{fit.sensor}"; add it again.'
        return made

    def _join(self, inputs: Iterable[Input]) -> None:
        """An own movement is told from all that its player showed, in this profile or not."""
        calibrations, repertoires = self.calibrations, dict[object, Repertoire]()
        for each in inputs:
            if each.stream and isinstance(each.decoder, Member):
                owner = calibrations.owner(each.scheme)
                name, fits = (
                    calibrations.movement(each.name, each.scheme),
                    calibrations.each[owner].fits,
                )
                together = companions(fits[name], fits)
                if (key := (owner, *together)) not in repertoires:
                    repertoires[key] = repertoire_of(together, each.stream.layout.rate)
                if name in repertoires[key].names:
                    each.decoder.join(repertoires[key], name)

    def _sensor_of(self, fit: InputFit) -> str:
        return self.sensors[0] if len(self.sensors) == 1 else fit.sensor

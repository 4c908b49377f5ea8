"""Matching what a profile needs to what its players have calibrated."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass

from msgspec.structs import replace

from myopad.calibration.stored import Calibration, InputFit
from myopad.decoders.base import LEVEL, Scheme, Shape
from myopad.decoders.control import Control, calibrated
from myopad.decoders.own import Own
from myopad.decoders.switch import Switch
from myopad.errors import Code, Problem, UserError
from myopad.profiles.wiring import INPUT_NAME
from myopad.profiles.words import movement_name

# These options say how a movement is made and read. The others are the feel that a profile wants.
OF_THE_BODY = ("channels", "cue", "prompt")
SECOND = "_2"  # tells the second player's movement from the first's of the same name


@dataclass(frozen=True)
class Calibrations:
    """One calibration for each player. With no second one, the first serves both.

    Each player has their own names for their movements and sensors, and `each` keeps to those.
    The fits that the methods take and give have the names that are in play.
    """

    each: tuple[Calibration, ...] = (Calibration(),)
    sensors: tuple[Mapping[str, str], ...] = ({}, {})  # the name in play, by the player's own
    can: tuple[Control, ...] = ()  # what the first player can work on other controllers

    def owner(self, scheme: Scheme) -> int:
        return min(max(scheme.player, 1), len(self.each)) - 1

    def movement(self, name: str, scheme: Scheme) -> str:
        """What an input's player calls it: "arm" for the second player's "arm_2"."""
        fits, own = self.each[self.owner(scheme)].fits, name
        while self.owner(scheme) and own not in fits and own.endswith(SECOND):
            own = own.removesuffix(SECOND)
        return own if own != name and own in fits and _read_as(fits[own].scheme, scheme) else name

    def match(self, inputs: Mapping[str, Scheme]) -> tuple[dict[str, InputFit], dict[str, str]]:
        """The fits of the inputs that can be driven, and a sentence for each that cannot."""
        fits = {}
        missing: dict[str, str] = {}
        taken = {(self.owner(s), self.movement(name, s)) for name, s in inputs.items()}
        for name, scheme in calibrated(inputs).items():
            owner = self.owner(scheme)
            try:
                fit = self.each[owner].fit_for(self.movement(name, scheme), scheme)
                fits[name] = self._in_play(owner, fit)
            except UserError as error:
                able = calibrated(self.candidates(name, scheme))
                if spare := [each for each in able if (owner, each) not in taken]:
                    missing[name] = _undecided(name, spare)
                elif scheme.player > 1 and error.problem.code == Code.NOT_CALIBRATED:
                    missing[name] = _for_the_second(name, chosen=bool(owner))
                else:
                    missing[name] = error.problem
        return fits, missing

    def own(self, player: int) -> dict[str, InputFit]:
        """A player's movements. Where two share a calibration, each fit says whose it is."""
        shared = player > len(self.each)
        owner = 0 if shared else player - 1
        return {
            name: self._in_play(owner, fit)
            for name, fit in self.each[owner].inputs.items()
            if (fit.scheme.player == player if shared else fit.scheme.player <= player)
            and INPUT_NAME.fullmatch(name)  # a client may have calibrated under any name
            and name == name.lower()
        }

    def shown(self, owner: int) -> dict[str, InputFit]:
        """The own movements in one calibration, the ignored ones too."""
        return {name: self._in_play(owner, fit) for name, fit in self.each[owner].own.items()}

    def candidates(self, name: str, scheme: Scheme) -> dict[str, Scheme]:
        """The movements that could fill an input, each with the options that it would then have."""
        namesake = self.movement(name, scheme)
        fit = self.each[self.owner(scheme)].inputs.get(namesake)
        found = (
            {namesake: scheme} if isinstance(scheme, Control) or (fit and fit.is_a(scheme)) else {}
        )
        for movement, fit in self.own(scheme.player).items():
            if movement not in found and (filled := _filled_by(fit, scheme)):
                found[movement] = filled
        for control in self.can if scheme.player == 1 else ():
            same = isinstance(scheme, Control) and scheme.control == control.control
            if _kind(control) == _kind(scheme) and not same:
                found.setdefault(control.movement, control)
        return found

    def require(self, inputs: Mapping[str, Scheme]) -> dict[str, InputFit]:
        fits, missing = self.match(inputs)
        if missing:
            raise UserError(next(iter(missing.values())))
        return fits

    def fits(self) -> Iterator[tuple[str, InputFit]]:
        for owner, calibration in enumerate(self.each):
            yield from ((n, self._in_play(owner, fit)) for n, fit in calibration.inputs.items())

    def schemes(self) -> dict[str, Scheme]:
        """Every calibrated input, with the options that it was calibrated with."""
        return {
            name: fit.scheme
            for player, calibration in enumerate(self.each)
            for name, fit in calibration.inputs.items()
            if self.owner(fit.scheme) == player
        }

    def rate_of(self, sensor: str, inputs: Mapping[str, Scheme]) -> float | None:
        """The rate at which a sensor was calibrated, for data that does not state one."""
        fits = [fit for name, fit in sorted(self.fits(), key=lambda pair: pair[0] not in inputs)]
        return next((fit.rate for fit in fits if fit.sensor == sensor), None)

    def may_use(self, scheme: Scheme, sensor: str) -> bool:
        own = self.sensors[self.owner(scheme)]
        return not own or sensor in own.values()

    def by_owner(
        self, inputs: Mapping[str, Scheme], fits: Mapping[str, InputFit]
    ) -> list[dict[str, InputFit]]:
        """As each player's own calibration would hold them."""
        found: list[dict[str, InputFit]] = [{} for _ in self.each]
        for name, fit in fits.items():
            owner, movement = self.owner(inputs[name]), self.movement(name, inputs[name])
            sensors = {used: own for own, used in self.sensors[owner].items()}
            if owner and fit.is_a(Own()):  # it must join those that they showed when alone
                fit = replace(fit, options=fit.options | {"player": 1})
            if before := self.each[owner].fits.get(movement):
                sensors[self._in_play(owner, before).sensor] = before.sensor
                if owner:
                    fit = replace(fit, options=fit.options | {"player": before.scheme.player})
            found[owner][movement] = replace(fit, sensor=sensors.get(fit.sensor, fit.sensor))
        return found

    def with_fits(
        self, inputs: Mapping[str, Scheme], fits: Mapping[str, InputFit]
    ) -> "Calibrations":
        pairs = zip(self.each, self.by_owner(inputs, fits), strict=True)
        return Calibrations(tuple(each.merged(own) for each, own in pairs), self.sensors, self.can)

    def _in_play(self, owner: int, fit: InputFit) -> InputFit:
        own = self.sensors[owner]
        sensor = next(iter(own.values())) if len(own) == 1 else own.get(fit.sensor, fit.sensor)
        return replace(fit, sensor=sensor)


def _filled_by(fit: InputFit, wanted: Scheme) -> Scheme | None:
    if scheme := _read_as(fit.scheme, wanted):
        with suppress(UserError):
            fit.decoder(scheme, fit.rate)
            return scheme
    return None


def _read_as(own: Scheme, wanted: Scheme) -> Scheme | None:
    """Movements are of a kind if they give the same intents, as a muscle and a plain switch do."""
    if type(own) is type(wanted):
        return replace(wanted, **{o: getattr(own, o) for o in OF_THE_BODY if hasattr(own, o)})
    if isinstance(own, Own | Switch):
        own = replace(own, levels=getattr(wanted, "levels", ()))
    if isinstance(own, Own):
        own = replace(own, as_level=wanted.parts().get("") is Shape.LEVEL)
    return replace(own, player=wanted.player) if _kind(own) == _kind(wanted) else None


def _kind(scheme: Scheme) -> dict[str, Shape]:
    """A switch that has no level stands in for its own, as 0 or 1."""
    return {part: shape for part, shape in scheme.parts().items() if part != LEVEL}


def _undecided(name: str, spare: list[str]) -> Problem:
    here = f"choose {' or '.join(map(movement_name, spare))} in the window"
    remedy = f"{here}, or with `myopad profiles --assign {name}={spare[0]}` and this profile."
    cause = f'No movement is chosen for "{name}"'
    return Problem(cause, remedy, f"{here}.", Code.NOT_CALIBRATED, name)


def _for_the_second(name: str, chosen: bool) -> Problem:
    if chosen:
        cause, here = f'The second player has not calibrated "{name}" yet', "set them up first"
    else:
        cause = f'The movement "{name}" is for a second player, and is not calibrated yet'
        here = "choose Play together under Players"
    remedy = f"{here}, or run `myopad calibrate` with this profile."
    return Problem(cause, remedy, f"{here}.", Code.NOT_CALIBRATED, name)

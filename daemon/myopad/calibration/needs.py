"""Matching what a profile needs to what its players have calibrated."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from msgspec.structs import replace

from myopad.calibration.stored import Calibration, InputFit
from myopad.decoders.base import Scheme
from myopad.errors import Code, Problem, UserError
from myopad.profiles.wiring import INPUT_NAME
from myopad.profiles.words import movement_name

# These options say how a movement is made and read. The others are the feel that a profile wants.
OF_THE_BODY = ("channels", "cue", "prompt")


@dataclass(frozen=True)
class Calibrations:
    """One calibration for each player. With no second one, the first serves both."""

    each: tuple[Calibration, ...] = (Calibration(),)

    def owner(self, scheme: Scheme) -> int:
        return min(max(scheme.player, 1), len(self.each)) - 1

    def match(self, inputs: Mapping[str, Scheme]) -> tuple[dict[str, InputFit], dict[str, str]]:
        """The fits of the inputs that can be driven, and a sentence for each that cannot."""
        fits = {}
        missing: dict[str, str] = {}
        for name, scheme in inputs.items():
            try:
                fits[name] = self.each[self.owner(scheme)].fit_for(name, scheme)
            except UserError as error:
                spare = [each for each in self.candidates(name, scheme) if each not in inputs]
                missing[name] = _undecided(name, spare) if spare else error.problem
        return fits, missing

    def own(self, player: int) -> dict[str, InputFit]:
        """A player's movements. Where two share a calibration, each fit says whose it is."""
        shared = player > len(self.each)
        return {
            name: fit
            for name, fit in self.each[0 if shared else player - 1].inputs.items()
            if (fit.scheme.player == player if shared else fit.scheme.player <= player)
            and INPUT_NAME.fullmatch(name)  # a client may have calibrated under any name
            and name == name.lower()
        }

    def candidates(self, name: str, scheme: Scheme) -> dict[str, Scheme]:
        """The movements that could fill an input, each with the options that it would then have."""
        namesake = self.each[self.owner(scheme)].inputs.get(name)
        found = {name: scheme} if namesake and namesake.options["decoder"] == scheme.tag() else {}
        for movement, fit in self.own(scheme.player).items():
            if movement not in found and (filled := _filled_by(fit, scheme)):
                found[movement] = filled
        return found

    def require(self, inputs: Mapping[str, Scheme]) -> dict[str, InputFit]:
        fits, missing = self.match(inputs)
        if missing:
            raise UserError(next(iter(missing.values())))
        return fits

    def fits(self) -> Iterator[tuple[str, InputFit]]:
        for calibration in self.each:
            yield from calibration.inputs.items()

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

    def by_owner(
        self, inputs: Mapping[str, Scheme], fits: Mapping[str, InputFit]
    ) -> list[dict[str, InputFit]]:
        return [
            {name: fit for name, fit in fits.items() if self.owner(inputs[name]) == player}
            for player in range(len(self.each))
        ]

    def with_fit(self, name: str, scheme: Scheme, fit: InputFit) -> "Calibrations":
        each = list(self.each)
        each[self.owner(scheme)] = each[self.owner(scheme)].merged({name: fit})
        return Calibrations(tuple(each))


def _filled_by(fit: InputFit, wanted: Scheme) -> Scheme | None:
    """Movements are of a kind if they give the same intents, as a muscle and a plain switch do."""
    own = fit.scheme
    if type(own) is type(wanted):
        scheme = replace(wanted, **{o: getattr(own, o) for o in OF_THE_BODY if hasattr(own, o)})
    elif own.parts() == wanted.parts():
        scheme = replace(own, player=wanted.player)
    else:
        return None
    try:
        fit.decoder(scheme, fit.rate)
    except UserError:
        return None
    return scheme


def _undecided(name: str, spare: list[str]) -> Problem:
    here = f"choose {' or '.join(map(movement_name, spare))} in the window"
    remedy = f"{here}, or with `myopad profiles --assign {name}={spare[0]}` and this profile."
    cause = f'No movement is chosen for "{name}"'
    return Problem(cause, remedy, f"{here}.", Code.NOT_CALIBRATED, name)

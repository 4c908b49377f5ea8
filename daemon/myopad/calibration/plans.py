"""What one calibration covers. A player's own movements are judged, and refreshed, as a set."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import count

from msgspec.structs import replace

from myopad.calibration.fitting import MayUse, Results, Take, fit_inputs, refresh_inputs
from myopad.calibration.needs import SECOND, Calibrations
from myopad.calibration.own.companions import companions
from myopad.calibration.own.kinds import with_agreed_kinds
from myopad.calibration.own.names import check_name, name_for
from myopad.calibration.stored import InputFit, plain
from myopad.decoders.base import Scheme
from myopad.decoders.cues import cues_shown
from myopad.decoders.own import Own
from myopad.errors import Code, Problem, UserError


@dataclass(frozen=True)
class Plan:
    inputs: dict[str, Scheme]
    earlier: dict[str, InputFit] | None = None  # with these, it is a refresh of them
    known: dict[str, InputFit] = field(default_factory=dict)  # own movements that stay as they are

    @classmethod
    def in_full(cls, inputs: Mapping[str, Scheme], stored: Calibrations) -> "Plan":
        own, planned = _own_movements(inputs, stored), dict(inputs)
        cues = {name: fit.cue(name) for name, fit in own.items()}
        for name, scheme in inputs.items():
            if isinstance(scheme, Own):
                _check_free(name, scheme, stored)
                cues[name] = scheme.cue or cues.get(name) or name_for(name, cues.values())
                planned[name] = replace(scheme, cue=cues[name], levels=(), as_level=False)
        return cls(planned, None, {name: fit for name, fit in own.items() if name not in inputs})

    @classmethod
    def refresh(
        cls, inputs: Mapping[str, Scheme], stored: Calibrations, start: Calibrations | None = None
    ) -> "Plan":
        """Of the `start`, where that is not the player's own."""
        own, together = _own_movements(inputs, start or stored), dict[str, InputFit]()
        for name, scheme in inputs.items():
            if isinstance(scheme, Own) and name in own:
                together |= companions(own[name], own)
        for name, fit in together.items():
            _check_free(name, fit.scheme, stored)
        others = {name: scheme for name, scheme in inputs.items() if name not in together}
        schemes = {name: fit.scheme for name, fit in together.items()}
        return cls(others | schemes, (start or stored).require(others) | together)

    def fit(self, takes: Mapping[str, Take], may_use: MayUse | None = None) -> Results:
        if any(isinstance(scheme, Own) for scheme in self.inputs.values()):
            own = [fit for fit in (self.earlier or self.known).values() if fit.is_a(Own())]
            takes = {
                sensor: with_agreed_kinds(take, [fit for fit in own if fit.sensor == sensor])
                for sensor, take in takes.items()
            }
        inputs = {name: _as_cued(name, scheme, takes) for name, scheme in self.inputs.items()}
        if self.earlier is not None:
            return refresh_inputs(inputs, self.earlier, takes, may_use)
        results = fit_inputs(inputs, takes, may_use, self.known)
        for name, fit in list(results.fits.items()):
            if fit.is_a(Own()) and (misfit := self._from_another_sensor(name, fit, takes)):
                results.refusals[name] = misfit
                del results.fits[name]
        return results

    def _from_another_sensor(
        self, name: str, fit: InputFit, takes: Mapping[str, Take]
    ) -> Problem | None:
        for other, known in companions(fit, self.known).items():
            try:
                known.columns(other, takes[fit.sensor].layout)
            except UserError as error:
                cause = f'{error.problem.cause}, so "{name}" cannot join it'
                remedy = f'use the same sensor, or drop "{other}" first.'
                return Problem(cause, remedy, code=Code.NOT_CALIBRATED, subject=name)
        return None


def doubted(results: Results) -> dict[str, str]:
    """The fits that need the player's yes, and why. Own movements stand or fall together."""
    found = {name: why for name, why in results.doubts.items() if name in results.fits}
    for name, why in list(found.items()):
        if (fit := results.fits[name]).is_a(Own()):
            found |= {other: why for other in companions(fit, results.fits) if other not in found}
    return found


def cause_of(doubt: str) -> str:
    """Each way in has its own way to say yes, and so its own remedy."""
    return doubt.partition("; ")[0].removesuffix(".")


def _own_movements(inputs: Mapping[str, Scheme], stored: Calibrations) -> dict[str, InputFit]:
    """All that these inputs' players have, as they would be in play."""
    found: dict[str, InputFit] = {}
    for owner in sorted({stored.owner(each) for each in inputs.values() if isinstance(each, Own)}):
        played = {stored.movement(n, s): n for n, s in inputs.items() if stored.owner(s) == owner}
        for movement, fit in stored.shown(owner).items():
            scheme = replace(fit.scheme, player=2) if owner else fit.scheme
            names = (movement + SECOND * n for n in (count() if owner else [0]))
            free = (n for n in names if n not in inputs and n not in found)
            name = played.get(movement) or next(
                (n for n in free if stored.movement(n, scheme) == movement), None
            )
            if name is None:
                raise UserError(
                    f'Both players have a movement "{movement}"; calibrate one player at a time.'
                )
            found[name] = replace(fit, options=plain(scheme))
    return found


def _check_free(name: str, scheme: Scheme, stored: Calibrations) -> None:
    before = stored.each[stored.owner(scheme)].fits.get(stored.movement(name, scheme))
    if before is None:
        check_name(name)
    elif not before.is_a(scheme):
        raise UserError(f'"{name}" is calibrated as another kind of input; choose another name.')


def _as_cued(name: str, scheme: Scheme, takes: Mapping[str, Take]) -> Scheme:
    """A recording may call a movement by its name, whatever its cue was when it was learned."""
    if not isinstance(scheme, Own):
        return scheme
    shown = sorted({cue for take in takes.values() for cue in cues_shown(take.trace)})
    namesake = next((cue for cue in shown if name_for(cue) == name), None)
    return replace(scheme, cue=namesake) if namesake and scheme.cue not in shown else scheme

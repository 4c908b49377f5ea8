"""Fits each input on the sensor and the channels that show it best."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime
from functools import cached_property
from itertools import chain

from msgspec import structs

from myopad.calibration.channels import candidates
from myopad.calibration.mended import band_of, noting_the_dead, on_band, worth_trying
from myopad.calibration.own.companions import companions
from myopad.calibration.own.refresh import refreshed_together
from myopad.calibration.own.verdict import told_apart
from myopad.calibration.pace import pace_of
from myopad.calibration.stored import FittedChannel, InputFit, plain
from myopad.conditioning.frames import Kind, Trace, Traits
from myopad.conditioning.trace import trace_of
from myopad.decoders.base import Fitted, Scheme, Verdict
from myopad.decoders.own import Own
from myopad.errors import Code, Problem, UserError
from myopad.samples import STEADY_SENSES, Block, Layout


@dataclass
class Take:
    """What one sensor gave during a calibration."""

    layout: Layout
    blocks: list[Block] = field(default_factory=list)

    @cached_property
    def trace(self) -> Trace:
        """Making it uses the blocks up, so that a long recording is not held twice."""
        return trace_of(self.layout, self.blocks)


@dataclass
class Results:
    fits: dict[str, InputFit] = field(default_factory=dict)
    refusals: dict[str, str] = field(default_factory=dict)
    doubts: dict[str, str] = field(default_factory=dict)  # fits to keep only if the player agrees


MOST_NAMED = 16

MayUse = Callable[[Scheme, str], bool]  # whether a sensor is on that input's player


def fit_inputs(
    inputs: Mapping[str, Scheme],
    takes: Mapping[str, Take],
    may_use: MayUse | None = None,
    known: Mapping[str, InputFit] | None = None,
) -> Results:
    """The player's own movements must be told from each other, and from those that are `known`."""
    results = _each(inputs, lambda n, scheme: _best_fit(n, scheme, _own(scheme, takes, may_use)))
    others = {name: fit for name, fit in (known or {}).items() if name not in inputs}
    waiting = {name: fit for name, fit in results.fits.items() if fit.is_a(Own())}
    while waiting:
        first = next(iter(waiting.values()))
        new = {name: waiting.pop(name) for name in companions(first, waiting)}
        kept, refusals = told_apart(new, companions(first, others), takes[first.sensor].trace)
        results.fits = {n: fit for n, fit in (results.fits | kept).items() if n not in refusals}
        results.refusals |= {
            n: Problem.of(why, Code.NOT_CALIBRATED, n) for n, why in refusals.items()
        }
    return results


def refresh_inputs(
    inputs: Mapping[str, Scheme],
    earlier: Mapping[str, InputFit],
    takes: Mapping[str, Take],
    may_use: MayUse | None = None,
) -> Results:
    """Own movements on the same electrodes are refreshed together, or not at all."""
    results, waiting = Results(), {name: earlier[name] for name in inputs}
    while waiting:
        name, first = next(iter(waiting.items()))
        names = [*companions(first, waiting)] if first.is_a(Own()) else [name]
        group = {each: waiting.pop(each) for each in names}
        try:
            own = _own(inputs[name], takes, may_use)
            sensor = first.sensor if first.sensor in own else next(iter(own))
            others = {
                n: f for n, f in earlier.items() if n not in group and f.sensor == first.sensor
            }
            done = _refreshed(
                {n: inputs[n] for n in group}, group, others, sensor, own[sensor].trace
            )
        except UserError as error:
            results.refusals |= {
                each: Problem.of(error.problem, Code.NOT_CALIBRATED, each) for each in group
            }
        else:
            results.fits |= done.fits
            results.doubts |= done.doubts
    return results


def _own(scheme: Scheme, takes: Mapping[str, Take], may_use: MayUse | None) -> Mapping[str, Take]:
    own = {sensor: take for sensor, take in takes.items() if not may_use or may_use(scheme, sensor)}
    if takes and not own:
        raise UserError("This player's sensor sent nothing; check it, and calibrate again.")
    return own


def _each(inputs: Mapping[str, Scheme], fit: Callable[[str, Scheme], InputFit]) -> Results:
    results = Results()
    for name, scheme in inputs.items():
        try:
            results.fits[name] = fit(name, scheme)
        except UserError as error:
            results.refusals[name] = Problem.of(error.problem, Code.NOT_CALIBRATED, name)
    return results


def _best_fit(name: str, scheme: Scheme, takes: Mapping[str, Take]) -> InputFit:
    fits, refusals = [], []
    for sensor, take in takes.items():
        try:
            choices = candidates(scheme, take.layout)
        except UserError as error:
            refusals.append(error)
            continue
        for columns in choices:
            try:
                fitted = scheme.fit(name, take.trace.pick(columns))
            except UserError as error:
                refusals.append(_naming(error, take.layout, columns))
                continue
            fit = _stored(scheme, sensor, take.trace, columns, fitted)
            fits.append(noting_the_dead(fit, take.trace, columns))
            if fitted.quality.verdict is not Verdict.POOR:
                break
    if fits:
        best = max(fits, key=lambda fit: fit.quality.merit)
        own = takes[best.sensor].trace.pick([channel.position for channel in best.channels])
        return structs.replace(best, pace=pace_of(own, {c.name for c in scheme.cues(name)}))
    if refusals:
        raise refusals[0]
    raise UserError(f'No sensor has a channel that suits "{name}"; add one that does.')


def _refreshed(
    inputs: Mapping[str, Scheme],
    earlier: Mapping[str, InputFit],
    others: Mapping[str, InputFit],
    sensor: str,
    trace: Trace,
) -> Results:
    had = {name: fit.columns(name, trace.layout) for name, fit in earlier.items()}
    bands = [band_of(name, fit, trace) for name, fit in earlier.items()]
    band = bands[0] if bands.count(bands[0]) == len(bands) else sorted({*chain(*bands)})
    cues = {cue.name for name, scheme in inputs.items() for cue in scheme.refresh_cues(name)}
    taken = {channel.position for fit in others.values() for channel in fit.channels}
    columns = worth_trying(band, {*chain(*had.values())}, trace, cues, taken)
    among = {name: [columns.index(column) for column in own] for name, own in had.items()}
    (name, scheme), picked = next(iter(inputs.items())), trace.pick(columns)
    if isinstance(scheme, Own):
        fitted = refreshed_together(inputs, earlier, among, picked)
    else:
        fitted = {name: scheme.refresh_among(name, earlier[name].numbers(), picked, among[name])}
    results = Results(
        {} if fitted else dict(earlier),
        doubts={name: each.doubt for name, each in fitted.items() if each.doubt},
    )
    for name, each in fitted.items():
        fit = _stored(inputs[name], sensor, trace, columns, each)
        fit = on_band(fit, [trace.layout.names[column] for column in band])
        results.fits[name] = structs.replace(
            fit, pace=earlier[name].pace, chosen=earlier[name].chosen
        )
    return results


def _naming(refusal: UserError, layout: Layout, columns: Sequence[int]) -> UserError:
    said, names = refusal.problem, [layout.names[column] for column in columns]
    read = ", ".join(names) if len(names) <= MOST_NAMED else f"{names[0]} to {names[-1]}"
    cause, mark, remedy = said.partition("; ")
    return UserError(f"{cause} (read from {read}){mark}{remedy}")


def _stored(
    scheme: Scheme, sensor: str, trace: Trace, offered: Sequence[int], fitted: Fitted
) -> InputFit:
    used = [offered[column] for column in fitted.columns]
    steady = Traits(Kind.ENVELOPE) if scheme.sense in STEADY_SENSES else None
    return InputFit(
        options=plain(scheme),
        sensor=sensor,
        rate=float(trace.layout.rate),
        channels=[FittedChannel(trace.layout.names[c], c, steady or trace.traits[c]) for c in used],
        made=datetime.now(UTC).isoformat(timespec="milliseconds"),
        quality=structs.replace(fitted.quality, channels=[trace.layout.names[c] for c in used]),
        fit=plain(fitted.fit),
    ).placed_in(trace.layout)

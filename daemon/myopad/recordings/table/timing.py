"""What a table's time and counter columns say: its rate, its own times, and what was lost."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from myopad.recordings.table.series import EPOCH
from myopad.samples import MAX_RATE, MIN_RATE, Floats

Counts = NDArray[np.int64]

# The first rows settle the timing, so cutting a file after them cannot change it.
OPENING_S = 2.0
OPENING_ROWS = 64
OPENING_STAMPS = 8  # different ones, where they repeat

SLOW_RATE = 80  # below it, a stamp's jitter is small beside the period
SLOWEST_LIKELY = 5  # a time column with no unit is read in the one that gives at least this rate
STALL_S = 0.5  # samples held up on their way arrive sooner than this
LONGEST_STALL_S = 2.0
MAX_LOST = 1 << 31

_UNITS = (1.0, 1e-3, 1e-6, 1e-9)
_COMMON_RATES = (125, 128, 250, 256, 512, 1024, 2048, 4096, 11025, 22050, 44100)


@dataclass(frozen=True)
class Timing:
    unit: float  # seconds in one of the column's units
    rate: float
    uneven: bool  # the stamps are the samples' own times
    gap: float  # in an even stream, a step longer than this many seconds means lost samples


def find_timing(
    stamps: Floats, unit: float | None, clock: bool, expected: float | None
) -> Timing | None:
    """None if the stamps say nothing. The `expected` rate is preferred where it fits them."""
    rows = np.flatnonzero(np.isfinite(stamps))
    stamps = stamps[rows]
    if len(rows) < 2 or not (np.diff(stamps) > 0).any():
        return None
    unit = unit or _unit(rows, stamps, expected)
    wall_clock = clock or stamps[0] > EPOCH
    times = (stamps - stamps[0]) * unit
    changes = np.cumsum(np.diff(times, prepend=0) != 0)
    beyond = (times > OPENING_S) & (rows >= OPENING_ROWS) & (changes > OPENING_STAMPS)
    end = int(beyond.argmax()) + 1 if beyond.any() else len(rows)
    timing = _judge(rows[:end], times[:end], unit, wall_clock, expected)
    return timing if timing and MIN_RATE <= timing.rate <= MAX_RATE else None


def _unit(rows: Counts, stamps: Floats, expected: float | None) -> float:
    if stamps[0] > EPOCH and (found := [u for u in _UNITS if 1e9 < stamps[0] * u < 4e9]):
        return found[0]
    steps = np.diff(stamps) / np.diff(rows)
    step = float(np.median(steps[:OPENING_ROWS]))
    step = step if step > 0 else float(steps.clip(0).mean())
    fitting = [unit for unit in _UNITS if expected and 0.5 < step * unit * expected < 2]
    return [*fitting, *(unit for unit in _UNITS if step * unit <= 1 / SLOWEST_LIKELY), 1.0][0]


def _judge(
    rows: Counts, times: Floats, unit: float, wall_clock: bool, expected: float | None
) -> Timing | None:
    steps = np.diff(times) / np.diff(rows)
    typical = float(np.median(steps))
    on_beat = np.abs(steps - typical) < 0.001 * typical + 1e-6
    slow = typical > 1 / SLOW_RATE and (steps > 0).mean() > 0.95
    regular = typical > 0 and on_beat.mean() >= (1 if slow else 0.9) and (steps != 0).all()
    usual_longest = float(np.sort(steps)[-3:][0])
    gap = 1.5 * typical if regular else max(STALL_S, 3 * usual_longest)
    if not (regular or slow or wall_clock):
        gap = _gap_when_rounded(steps) or gap
    broken = (steps > gap) | (steps < -gap)
    line = _fit(rows, times, broken)
    if line is None:
        return None
    period, scatter = line
    wanders = scatter > float(steps[~broken].std())  # delays on the way do not add up; these do
    if slow and not regular and (broken.any() or wanders or not wall_clock):
        return Timing(unit, _round(1 / typical, 0.03, expected, 0.25), True, gap)
    doubt = 3 * scatter / (period * float(rows[-1] - rows[0])) + 1e-6
    return Timing(unit, _round(1 / period, doubt, expected, doubt), False, gap)


def _gap_when_rounded(steps: Floats) -> float | None:
    """A steady clock that is written with few digits gives steps of just two sizes."""
    short, long = np.quantile(steps, (0.03, 0.97), method="nearest")
    usual = np.isclose(steps, short, 1e-3, 1e-7) | np.isclose(steps, long, 1e-3, 1e-7)
    period = float(steps[usual].mean())
    return float(long) + period / 2 if usual.mean() > 0.97 and 0 < long < 2.1 * period else None


def _fit(rows: Counts, times: Floats, broken: NDArray[np.bool_]) -> tuple[float, float] | None:
    """The period, and the stamps' scatter about it, from a line through each unbroken stretch."""
    stretches = np.cumsum(np.r_[False, broken])
    latest = np.r_[
        np.diff(times) != 0, True
    ]  # of samples that arrived together, the last is on time
    latest[-1] = bool(latest.all()) or latest.sum() < 3
    x, y, stretches = rows[latest].astype(np.float64), times[latest], stretches[latest]
    for stretch in np.unique(stretches):
        inside = stretches == stretch
        x[inside] -= x[inside].mean()
        y[inside] -= y[inside].mean()
    if x @ y <= 0:
        return None
    period = float(x @ y / (x @ x))
    return period, float(np.std(y - period * x))


def _round(rate: float, doubt: float, expected: float | None, allowed: float) -> float:
    """The simplest rate that the stamps allow."""
    if expected and abs(expected / rate - 1) <= allowed:
        return expected
    rounded = [float(f"{rate:.{digits}g}") for digits in range(1, 9)]
    choices = [rounded[0], *_COMMON_RATES, *rounded[1:]]
    return next(float(choice) for choice in choices if abs(choice / rate - 1) <= min(doubt, 0.05))


class Stamps:
    """Follows a time column from batch to batch."""

    def __init__(self, timing: Timing) -> None:
        self._timing = timing
        self._stamp = np.nan
        self._time: float | None = None

    def times(self, stamps: Floats) -> Floats:
        """From the first sample. A clock that stands still or goes back still moves them on."""
        steps = np.round(self._steps(stamps), 9)
        steps = np.where(steps >= 0, np.maximum(steps, 1e-6), 1 / self._timing.rate)
        if self._time is None:
            self._time = steps[0] = 0.0
        times = np.cumsum(np.r_[self._time, steps])[1:]
        self._time = float(times[-1])
        return np.round(times, 6)

    def lost(self, stamps: Floats, counted: bool) -> Counts:
        """Where rows are `counted` too, a stall on the way shows as no loss, and is none."""
        steps, gap = self._steps(stamps), self._timing.gap
        if counted and gap >= STALL_S:
            gap = max(gap, LONGEST_STALL_S)
        missed = np.where(steps > gap, np.round(steps * self._timing.rate) - 1, 0)
        return missed.clip(0, MAX_LOST).astype(np.int64)

    def _steps(self, stamps: Floats) -> Floats:
        steps = np.diff(stamps, prepend=self._stamp) * self._timing.unit
        self._stamp = stamps[-1]
        return steps


class Tally:
    """Follows a counter that wraps at a value which only its own history tells."""

    def __init__(self, step: float) -> None:
        self._step = step
        self._last = self._lowest = self._highest = np.nan

    @staticmethod
    def step_of(counts: Floats) -> float | None:
        """None for a counter that does not go up by the same amount with each row."""
        steps = np.diff(counts)
        step = float(np.median(np.nan_to_num(steps))) if len(steps) else 0.0
        return step if step > 0 and (steps == step).mean() > 0.8 else None

    def lost(self, counts: Floats) -> Counts:
        lowest = np.fmin.accumulate(np.r_[self._lowest, counts])[1:]
        highest = np.fmax.accumulate(np.r_[self._highest, counts])[1:]
        steps = np.diff(counts, prepend=self._last)
        span = highest - lowest + self._step
        wrapped = (steps < 0) & (-steps > span / 2)
        missed = np.nan_to_num(np.where(wrapped, steps + span, steps) / self._step) - 1
        self._last, self._lowest, self._highest = counts[-1], lowest[-1], highest[-1]
        return missed.round().clip(0, MAX_LOST).astype(np.int64)

"""Works out what sort of signal a channel carries."""

from collections.abc import Mapping

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from myopad.conditioning.faults import FEWEST_SAMPLES, LARGEST, window_size
from myopad.conditioning.frames import Kind, Roughness, Traits, samples_in
from myopad.conditioning.randomness import STILL, envelope_window, roughness_of
from myopad.samples import STEADY_SENSES, Floats, Layout

WINDOW_S = 0.2
LONGEST_EFFORT_S = 20.0
RISE_S = 1.0
MOST_SORTED = 500_000
BY_CHANCE = 5.0  # deviations between the loudest windows of steady noise and its quiet ones
SLOW_RATE = 90  # a sensor slower than this nearly always sends an envelope


def traits_of(
    layout: Layout, samples: Floats, kinds: Mapping[int, Kind] | None = None
) -> tuple[Traits, ...]:
    """`kinds` are those that are known already, by column."""
    return tuple(
        Traits(Kind.ENVELOPE)
        if channel.sense in STEADY_SENSES
        else _traits(_present(values), layout.rate, (kinds or {}).get(at))
        for at, (channel, values) in enumerate(zip(layout.channels, samples.T, strict=True))
    )


def kind_of(values: Floats, rate: float) -> Kind:
    """An envelope's level leaps from a floor when it is busy; a raw signal's only drifts."""
    size = max(FEWEST_SAMPLES, samples_in(WINDOW_S, rate))
    likeliest = Kind.ENVELOPE if rate < SLOW_RATE else Kind.RAW
    windows = _windows(values, size)
    if len(windows) < 5:
        return likeliest
    level, swing = windows.mean(axis=1), _swing(windows)
    per_second = rate / size
    lift = level - _floor(level, round(LONGEST_EFFORT_S / 2 * per_second))
    few = max(2, len(level) // 50)
    busy = swing >= np.sort(swing)[-few]
    quiet, loud, slack = np.quantile(swing, 0.2), np.median(swing[busy]), np.quantile(lift, 0.2)
    height, busy_lift = np.sort(lift)[-few] - slack, np.median(lift[busy]) - slack
    bursts = loud > quiet * np.exp(BY_CHANCE / np.sqrt(size))
    if bursts and busy_lift < 0.6 * loud:
        return Kind.RAW
    if likeliest is Kind.ENVELOPE:
        return likeliest
    lag = min(len(level) - 1, max(1, round(RISE_S * per_second)))
    leaps = (level[lag:] - level[:-lag]).max() > 0.4 * height
    # Hum swings too, but unlike noise it leaves each window's mean alone.
    noise = min(quiet, np.quantile(abs(np.diff(level, 2)), 0.3) * np.sqrt(size))
    # Under hum, a swinging baseline would pass for a noisy floor. Either pitch repeats in 0.1 s.
    humless = _swing(_windows(values - np.roll(values, samples_in(0.1, rate)), size))
    rests = slack < 0.06 * height + 4 * min(noise, np.quantile(humless, 0.2)) / np.sqrt(size)
    stays_up = np.quantile(values, 0.002) > np.quantile(level, 0.2) - 0.6 * height - 3 * noise
    together = loud < 2.5 * quiet or busy_lift > 0.2 * height
    stands_out = height > loud
    return Kind.ENVELOPE if leaps and rests and stays_up and together and stands_out else Kind.RAW


def _swing(windows: Floats) -> Floats:
    """Each window's deviation from sample to sample, which a spike or an edge does not change."""
    steps = np.diff(windows)
    np.abs(steps, out=steps).sort()
    return np.asarray(steps[:, steps.shape[1] * 3 // 4] / 1.63)


def _present(values: Floats) -> Floats:
    present = (values > -LARGEST) & (values < LARGEST)
    return values if present.all() else values[present]


def _traits(values: Floats, rate: float, known: Kind | None = None) -> Traits:
    kind = known or kind_of(values, rate)
    steps = np.diff(np.unique(values[:: 1 + len(values) // MOST_SORTED]))
    if not len(steps):
        return Traits(kind)
    low, floor, high = (float(q) for q in np.quantile(values, [0.001, 0.1, 0.999]))
    windows = _windows(values, window_size(rate))
    still, level = np.ptp(windows, axis=1) == 0, windows[:, 0]
    roughness = None
    if kind is Kind.ENVELOPE:
        usual = (low, floor + 0.15 * (high - floor))
        still = (windows.std(axis=1) < STILL * (level - low) / 4) & (level > usual[1])
        roughness = _roughness(values, rate, usual)
    else:
        moving = windows[~still] if still.any() and not still.all() else values
        usual = (float(np.quantile(moving, 0.02)), float(np.quantile(moving, 0.98)))
        still &= (usual[0] < level) & (level < usual[1])
    spells = np.count_nonzero(np.diff(still.astype(int), prepend=0) == 1)
    rails = _rails(values) if kind is Kind.RAW else None
    return Traits(kind, float(steps.min()), usual, bool(spells >= 2), rails, roughness)


def _roughness(values: Floats, rate: float, usual: tuple[float, float]) -> Roughness | None:
    stride, count = envelope_window(rate)
    if len(values) < stride * count:
        return None
    windows = sliding_window_view(values[::stride], count)
    return roughness_of(windows[:: max(count // 10, len(windows) // 2000)], usual)


def _rails(values: Floats) -> tuple[float, float] | None:
    """Whole, unsigned counts that swing around half of a power of two."""
    centre = float(np.median(values))
    if centre < 100 or values.min() < 0 or (values != values.round()).any():
        return None
    size = 2.0 ** round(np.log2(2 * centre))
    return (0, size - 1) if abs(centre / size - 0.5) < 0.1 and values.max() < size else None


def _windows(values: Floats, size: int) -> Floats:
    return values[: len(values) // size * size].reshape(-1, size)


def _floor(level: Floats, reach: int) -> Floats:
    """What is left when every bump narrower than twice the reach is shaved off."""
    for extreme in (np.min, np.max):
        level = extreme(sliding_window_view(np.pad(level, reach, "edge"), 2 * reach + 1), axis=1)
    return level

"""Is this a muscle at all? The test is how much of a signal its last two values fail to predict.

A muscle is random, in proportion to its size. Hum, a tone, a knock and a pinned input can be
predicted, and a spike spoils only a few samples. A floating input errs the other way: it is more
random than an envelope's own smoothing allows.
"""

import math
from collections.abc import Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from myopad.conditioning.frames import Frame, Kind, Roughness, Traits, frame_size, samples_in
from myopad.conditioning.mains import NOMINAL_HZ
from myopad.samples import Floats

LAG_S = 0.004  # differences over this time pass a muscle's band, near 100 Hz
PREDICTORS = 25
IMPURE = 0.5  # hum has harmonics, so only this much of what its tone leaves counts as random
SHORTEST_TEST_S, LONGEST_TEST_S = 0.018, 0.15
TUNING_S = 1.2  # until the notches have found strong hum, what they let through may be anything
FEWEST_PREDICTIONS = 9  # one bad sample spoils three predictions, which must be the minority
LEAST_RANDOM = 0.22  # of a raw signal's size
RAISED = 3  # times rest
MEDIAN_OF_NOISE = 0.6745

ENVELOPE_STEP_S, ENVELOPE_S, FEWEST_STEPS = 0.02, 2.0, 12
STILL = 0.004  # of an envelope's height
WHITE, PLAINLY_SMOOTH = 6, 22  # values predicted in a window; chance gives about two
ROUGHER, SMOOTHER = 2.0, 4.0  # than in calibration
USUAL_ROUGHNESS = 0.11


def lag_of(rate: float) -> int:
    return samples_in(LAG_S, rate)


class RandomnessMeter:
    """Keeps the latest samples of a decoder's raw channels, to test an effort as it begins."""

    def __init__(self, rate: float, channels: int) -> None:
        self._size, self._stride = frame_size(rate), max(1, int(rate // 1000))
        self._rate = rate / self._stride
        self._predictors = _predictors(self._rate)
        self._least = max(FEWEST_PREDICTIONS, samples_in(SHORTEST_TEST_S, self._rate))
        self._most = max(self._least, samples_in(LONGEST_TEST_S, self._rate))
        kept = (self._most + len(self._predictors)) * self._stride
        self.samples = np.zeros((kept, 2, channels))  # clean and raw
        self.reset()

    def reset(self) -> None:
        self._heard = 0  # samples

    def add(self, frame: Frame) -> None:
        if not self._heard:
            self.samples[:] = frame.clean[-1], frame.raw[-1]
        self._heard += self._size
        self.samples[: -self._size] = self.samples[self._size :]
        self.samples[-self._size :, 0], self.samples[-self._size :, 1] = frame.clean, frame.raw

    def measure(self, channel: int, doubted: float) -> float:
        """The size of what cannot be predicted, or 0 if that is too little to be muscle.

        The longer it has been in doubt, the more samples are heard. Hum spoils the raw ones and
        ringing filters the clean ones, so both must agree.
        """
        count = min(self._most, self._least + round(doubted * self._rate))
        ways = self.samples[:: -self._stride, :, channel].T
        taps = len(self._predictors)
        errors = sliding_window_view(ways[:, : count + taps - 1], taps, axis=1) @ self._predictors
        errors -= np.sort(errors, axis=1)[:, None, count // 2]
        least = float(np.sort(abs(errors), axis=1)[:, count // 2].min()) / MEDIAN_OF_NOISE
        clean, raw = ways[:, :count].std(axis=1).tolist()
        tuning = raw > RAISED * clean and self._heard < TUNING_S * self._rate * self._stride
        return least if least > LEAST_RANDOM * min(clean, raw) and not tuning else 0.0


class MuscleGate:
    """Gives each frame's activity, but holds a raw channel at rest until it proves to be muscle."""

    def __init__(self, rate: float, traits: Sequence[Traits], rests: Sequence[float]) -> None:
        self._rests = {i: rest for i, rest in enumerate(rests) if traits[i].kind is Kind.RAW}
        self._randomness = RandomnessMeter(rate, len(traits))
        self.reset()

    def reset(self) -> None:
        self._randomness.reset()
        self._open_for = dict.fromkeys(self._rests, 0.0)
        self._doubted = dict.fromkeys(self._rests, 0.0)

    def __call__(self, frame: Frame) -> Floats:
        self._randomness.add(frame)
        activity, dt = frame.activity.copy(), frame.dt
        for i, rest in self._rests.items():
            least = max(1.5 * rest, LEAST_RANDOM * activity[i])
            if activity[i] < RAISED * rest:
                self._open_for[i] -= dt
                self._doubted[i] = max(0, self._doubted[i] - dt)
            elif self._open_for[i] > 0 or self._randomness.measure(i, self._doubted[i]) > least:
                self._open_for[i], self._doubted[i] = LONGEST_TEST_S, 0.0
            else:
                self._doubted[i] = min(self._doubted[i] + dt, LONGEST_TEST_S)
                activity[i] = rest
        return activity


def _predictors(rate: float) -> Floats:
    """A column for each pitch of tone, and two for each mains: its tone, and its whole cycle."""

    def spread(weights: Sequence[float], lag: int) -> Floats:
        taps = np.zeros((len(weights) - 1) * lag + 1)
        taps[::lag] = weights
        return taps / np.linalg.norm(taps)

    def tone(angle: float) -> Floats:
        return spread((1, -2 * math.cos(angle), 1), lag_of(rate))

    filters = [tone(angle) for angle in np.linspace(0, np.pi, PREDICTORS)]
    for hz in NOMINAL_HZ:
        cycles = rate / hz * np.arange(1, 7)  # in samples; the first whole number serves best
        cycle = max(1, round(cycles[abs(cycles - cycles.round()).round(2).argmin()]))
        filters += [IMPURE * tone(2 * np.pi * hz * lag_of(rate) / rate), spread((1, -1), cycle)]
    if lag_of(rate) > 2:  # the same again, deaf to the top of the band, where there is no muscle
        filters += [np.convolve(each, spread((1, 1), 1)) for each in filters]
    taps = max(map(len, filters))
    return np.transpose([np.pad(each, (0, taps - len(each))) for each in filters])


def envelope_window(rate: float) -> tuple[int, int]:
    """The samples from one value to the next, and the values that an envelope is judged by."""
    size = frame_size(rate)
    stride = size * samples_in(ENVELOPE_STEP_S, rate / size)
    return stride, max(FEWEST_STEPS, samples_in(ENVELOPE_S, rate / stride))


def is_random(samples: Floats, rate: float, height: float | None) -> bool:
    """Whether one effort could be a muscle's: an envelope of this height, or with none, raw."""
    values = samples[:: envelope_window(rate)[0] if height else lag_of(rate)]
    if len(values) < FEWEST_PREDICTIONS:
        return True
    least = USUAL_ROUGHNESS / SMOOTHER / 2 * height if height else LEAST_RANDOM * values.std()
    return bool(_prediction(values)[0] > least)


def is_still(values: Floats, floor: float) -> bool:
    return bool(values.std() < STILL * (values.mean() - floor))


def is_noise(values: Floats, traits: Traits) -> bool:
    """Whether a raised envelope is far rougher or smoother than this muscle made it."""
    low, high = traits.usual or (0, 0)
    roughness = traits.roughness or _usual_roughness((high - low) / 5, len(values))
    height = float(values.mean()) - low
    error, predicted = _prediction(values)
    if error < min(roughness.least, USUAL_ROUGHNESS) * height / SMOOTHER:
        return True
    expected = math.hypot(roughness.rest, 0 if roughness.smooth else roughness.most * height)
    return predicted < WHITE and error > ROUGHER * expected


def _usual_roughness(rest: float, count: int) -> Roughness:
    """With no long hold to learn from. The slower it is read, the rougher an envelope may be."""
    most = USUAL_ROUGHNESS * math.sqrt(ENVELOPE_S / ENVELOPE_STEP_S / count)
    return Roughness(rest, 0, most, False)


def roughness_of(windows: Floats, usual: tuple[float, float]) -> Roughness:
    """Learned from the half windows that are wholly at rest, and those wholly raised."""
    count, windows = windows.shape[1], windows[:, : max(FEWEST_STEPS, windows.shape[1] // 2)]
    quiet = windows[np.argsort(windows.mean(axis=1))[: 1 + len(windows) // 10]]
    rest = float(np.median([_prediction(window)[0] for window in quiet]))
    middles = np.median(windows, axis=1)
    held = windows[
        np.quantile(windows, 0.02, axis=1) > np.maximum(usual[1], (middles + usual[0]) / 2)
    ]
    if not len(held):
        return _usual_roughness(rest, count)
    errors, predicted = np.transpose([_prediction(window) for window in held])
    shares = np.sqrt(np.maximum(errors**2 - rest**2, 0)) / (held.mean(axis=1) - usual[0])
    smooth = bool(np.quantile(predicted, 0.25) * count / windows.shape[1] > PLAINLY_SMOOTH)
    return Roughness(rest, float(shares.min()), float(np.median(shares)), smooth)


def _prediction(values: Floats) -> tuple[float, float]:
    """The size of what the two values before do not predict, and how many values' worth they do."""
    runs = sliding_window_view(values - values.mean(), 3)
    power = float(runs[:, 2] @ runs[:, 2])
    errors = runs[:, 2] - runs[:, :2] @ np.linalg.lstsq(runs[:, :2], runs[:, 2])[0]
    left = float(errors @ errors)
    return math.sqrt(left / len(runs)), len(runs) * (1 - left / power) if power else 0.0

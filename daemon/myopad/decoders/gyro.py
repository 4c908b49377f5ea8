"""A gyroscope on the head or a limb: its speed as a mouse, or its angle as a stick."""

from collections.abc import Sequence
from typing import Annotated, Literal

import numpy as np
from msgspec import Meta, Struct

from myopad.conditioning.frames import Frame, Trace, Traits
from myopad.decoders.base import (
    Cue,
    Decoder,
    Fitted,
    Meter,
    Quality,
    Scheme,
    Shape,
    Verdict,
    require_channels,
    share,
)
from myopad.decoders.cues import frame_seconds, require_cues, runs, smoothed
from myopad.errors import UserError
from myopad.samples import REST, Floats, Sense

CUES = [
    Cue("look_right", "Turn to the right, and stay there", 2.0, 2.5, 2, (1, 0)),
    Cue("look_up", "Tilt up, and stay there", 2.0, 2.5, 2, (0, 1)),
]
CLEAR_TURN = 8  # times the noise
MOST_ALIKE = 0.85  # the cosine between the two turns
FULL_SPEED = 2.0  # calibrated turns a second
SLOW_LAG_S, BRISK = 0.09, 0.5  # a slow move is smoothed; at this speed, the lag has gone
WATCH_S, STILL_S, STUCK_S, DRIFT_S = 0.15, 0.6, 6.0, 1.0
CENTRE, CENTRING_S = 0.08, 3.0


class GyroFit(Struct, frozen=True):
    bias: list[float]
    axes: tuple[list[float], list[float]]  # from the channels to calibrated turns a second
    noise: Annotated[float, Meta(gt=0)]  # in those units

    def __post_init__(self) -> None:
        if any(len(axis) != len(self.bias) for axis in self.axes):
            raise ValueError("the axes do not match the channels")


class Gyro(Scheme, tag="gyro", frozen=True, kw_only=True):
    """Turning and tilting, however the sensor is worn."""

    fit_type = GyroFit
    sense = Sense.MOTION

    follow: Annotated[
        Literal["speed", "angle"], Meta(description="Speed suits a mouse, and angle a stick.")
    ] = "speed"

    def parts(self) -> dict[str, Shape]:
        return {"x": Shape.AXIS, "y": Shape.AXIS}

    def cues(self, name: str) -> list[Cue]:
        return CUES

    def fit(self, name: str, trace: Trace) -> Fitted:
        cues = require_cues(name, trace, [cue.name for cue in CUES])
        speeds = trace.raw.mean(axis=1)
        bias = np.median(speeds[cues == REST], axis=0)
        speeds = speeds - bias
        noise = np.maximum(1.5 * np.median(abs(speeds[cues == REST]), axis=0), 1e-9)
        peaks = [abs(smoothed(trace, speeds)[cues == cue.name]).max(axis=0) for cue in CUES]
        # On a line of unnamed columns, a muscle's raw signal never keeps to one side.
        columns = np.flatnonzero(np.max(peaks, axis=0) > CLEAR_TURN / 2 * noise)
        turns = np.array([_turn(trace, speeds[:, columns], cue.name) for cue in CUES])
        sizes = np.linalg.norm(turns, axis=1)
        if (
            len(columns) < 2
            or min(max(peak / noise) for peak in peaks) < CLEAR_TURN
            or not sizes.all()
        ):
            raise UserError(f'"{name}" hardly moved; fix the sensor firmly, and turn further.')
        if abs(turns[0] @ turns[1]) > MOST_ALIKE * sizes.prod():
            raise UserError(f'The turn and the tilt of "{name}" look alike; keep them apart.')
        axes = np.linalg.pinv(turns).T
        jitter = max(float(np.linalg.norm(axes * noise[columns])), 0.003)
        fit = GyroFit(bias[columns].tolist(), (axes[0].tolist(), axes[1].tolist()), jitter)
        return Fitted(
            fit, columns.tolist(), Quality(Verdict.GOOD, "Turning and tilting both show.")
        )

    def decoder(self, fit: GyroFit, rate: float, traits: Sequence[Traits]) -> Decoder:
        require_channels(traits, len(fit.bias))
        return GyroDecoder(fit, self.follow == "angle")


def _turn(trace: Trace, speeds: Floats, cue: str) -> Floats:
    """The furthest that the player turned, averaged over the tries."""
    paths = [np.cumsum(speeds[shown], axis=0) for shown in runs(np.asarray(trace.cues == cue))]
    furthest = [path[np.linalg.norm(path, axis=1).argmax()] for path in paths]
    return np.asarray(np.mean(furthest, axis=0) * frame_seconds(trace))


class GyroDecoder(Decoder):
    """Speeds are complex numbers: right is real, and up is imaginary."""

    def __init__(self, fit: GyroFit, as_angle: bool) -> None:
        self._fit, self._as_angle = fit, as_angle
        self._axes = np.array(fit.axes[0]) + 1j * np.array(fit.axes[1])
        self._bias = complex(self._axes @ fit.bias)
        self._dead = max(2.5 * fit.noise, 0.015)
        self.reset()

    def reset(self) -> None:
        self._speed = self._mean = self._angle = 0j
        self._shake = self._still = 0.0

    def recentre(self) -> None:
        self._angle = 0j

    def step(self, frame: Frame) -> Sequence[float]:
        self.trouble = None if frame.good.all() else "The gyroscope's values stopped; check it."
        if self.trouble:
            self.reset()
            return 0.0, 0.0
        speed, dt = complex(self._axes @ frame.raw.mean(axis=0)) - self._bias, frame.dt
        self._watch_drift(speed, dt)
        lag = SLOW_LAG_S * max(0.05, 1 - abs(speed - self._speed) / BRISK)
        self._speed += (speed - self._speed) * share(dt, lag)
        moving = _beyond(self._speed, self._dead)
        value = moving / FULL_SPEED
        if self._as_angle:
            self._angle += self._speed * dt if moving else 0
            if abs(self._angle) < 2 * CENTRE:
                self._angle *= 1 - share(dt, CENTRING_S)
            value = _beyond(self._angle, CENTRE) / (1 - CENTRE)
        value /= max(1, abs(value))
        return value.real, value.imag

    def meter(self) -> Meter:
        return Meter(abs(self._angle) if self._as_angle else abs(self._speed) / FULL_SPEED)

    def _watch_drift(self, speed: complex, dt: float) -> None:
        """Nobody turns at a perfectly even speed for long, so that is the sensor's own drift."""
        self._mean += (speed - self._mean) * share(dt, WATCH_S)
        self._shake += (abs(speed - self._mean) - self._shake) * share(dt, WATCH_S)
        self._still = self._still + dt if self._shake < self._dead else 0.0
        large = abs(self._mean) > 1.5 * self._dead
        if self._still > (STUCK_S if large else STILL_S):
            self._bias += self._mean * share(dt, DRIFT_S)
            if large:
                self.recentre()


def _beyond(value: complex, dead: float) -> complex:
    size = abs(value)
    return value * (size - dead) / size if size > dead else 0j

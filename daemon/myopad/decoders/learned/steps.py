"""The cut of a signal into steps of 20 ms, each known by the covariance of its samples."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from myopad.conditioning.frames import Flags, Kind, Trace, Traits
from myopad.decoders.cues import frame_seconds, settled
from myopad.samples import Floats

STEP_S = 0.02


def frames_a_step(frame_seconds: float) -> int:
    return max(1, round(STEP_S / frame_seconds))


def steps_a_frame(frame_seconds: float) -> int:
    """A slow sensor's frame stands for several steps."""
    return max(1, round(frame_seconds / STEP_S))


def diagonal(covariances: Floats) -> Floats:
    return np.einsum("...ii->...i", covariances)  # type: ignore[no-any-return]


def within(covariances: Floats, channels: list[int]) -> Floats:
    """What just these channels see."""
    return covariances.take(channels, axis=-1).take(channels, axis=-2)


def shrunk(covariances: Floats, share: float, floor: Floats | float) -> Floats:
    """With weaker correlations and a floor, since no two tries are quite alike."""
    added = share * diagonal(covariances) + floor
    return covariances * (1 - share) + added[..., None] * np.eye(covariances.shape[-1])


class Envelopes:
    """An envelope tells only its own channel's power, by how far it stands above its zero."""

    def __init__(self, traits: Sequence[Traits], zeros: Sequence[float]) -> None:
        self._raw, self._zeros = np.array([t.kind is Kind.RAW for t in traits]), np.array(zeros)
        self._known = np.outer(self._raw, self._raw) | np.eye(len(zeros), dtype=bool)

    def scatter(self, samples: Floats) -> Floats:
        lifts = np.where(self._raw, samples, np.maximum(samples - self._zeros, 0))
        return np.asarray(lifts.swapaxes(-1, -2) @ lifts * self._known / lifts.shape[-2])


@dataclass(frozen=True)
class Steps:
    scatter: Floats  # steps × channels × channels: the covariance of each step's samples
    cues: NDArray[np.str_]
    usable: Flags
    floor: Floats  # for each channel, a power too small to measure

    @classmethod
    def of(
        cls, trace: Trace, cues: NDArray[np.str_], envelopes: Envelopes | None = None
    ) -> "Steps":
        frames = frames_a_step(frame_seconds(trace))
        count = len(cues) // frames
        samples = trace.clean[: count * frames].reshape(count, -1, len(trace.traits))
        usable = (settled(trace) & trace.good.all(axis=1))[: count * frames]
        if envelopes:
            scatter = envelopes.scatter(samples)
        else:
            scatter = samples.transpose(0, 2, 1) @ samples / samples.shape[1]
        quiet = np.quantile(diagonal(scatter), 0.1, axis=0)
        floor = np.maximum(0.02 * quiet, [0.05 * traits.step**2 + 1e-24 for traits in trace.traits])
        rows = np.arange(count).repeat(steps_a_frame(frame_seconds(trace)))
        usable = np.asarray(usable.reshape(count, -1).all(axis=1))
        return cls(scatter[rows], cues[frames - 1 :: frames][rows], usable[rows], floor)

    def within(self, *spans: tuple[int, int]) -> Floats:
        """The usable steps of these spans; all of them, if none is usable."""
        last = len(self.cues) - 1
        rows = np.concatenate([np.arange(a, max(b, a + 1)) for a, b in spans]).clip(0, last)
        return np.asarray(
            self.scatter[rows[self.usable[rows]] if self.usable[rows].any() else rows]
        )

    def mean(self, *spans: tuple[int, int]) -> Floats:
        return np.asarray(self.within(*spans).mean(axis=0))


def steps_in(seconds: float) -> int:
    return round(round(seconds / STEP_S, 6))

"""From samples to features to the network, following the band and the player as they change."""

import math
from abc import abstractmethod
from collections.abc import Sequence

import numpy as np

from myopad.conditioning.frames import FRAME_S, SETTLE_S, Frame, frame_size
from myopad.decoders.armband import ArmbandDecoder
from myopad.decoders.learned.features import RECENT, Features, Singles
from myopad.decoders.learned.following import Follower
from myopad.decoders.learned.network import Network, Prediction
from myopad.decoders.learned.patterns import Patterns
from myopad.decoders.learned.placement import HOME
from myopad.decoders.learned.sharing import Sharing
from myopad.decoders.learned.steps import Envelopes, frames_a_step, steps_a_frame, within
from myopad.decoders.noise import NoiseTest
from myopad.samples import Floats

LEAST_TRAVEL = 0.3  # just outside a typical game's dead zone, so that no effort is wasted


class LearnedDecoder(ArmbandDecoder):
    """A subclass says what the network's prediction means to the game."""

    def __init__(
        self,
        patterns: Patterns,
        floor: Floats,
        rate: float,
        parts: int,
        envelopes: Envelopes | None = None,
    ) -> None:
        self._patterns, self._floor, self._envelopes = patterns, floor, envelopes
        self._frames = frames_a_step(frame_size(rate) / rate)
        self._steps = range(steps_a_frame(frame_size(rate) / rate))
        self._placement = HOME
        super().__init__(len(floor), parts)

    @abstractmethod
    def _outputs(self, prediction: Prediction, costs: Singles) -> Sequence[float]: ...

    def _effort(self) -> float:
        """How firmly a movement is taken to be made, where 0 is not at all."""
        return math.hypot(*self._values)

    def reset(self) -> None:
        self._network = Network(len(self._patterns.holds), self._patterns.directions)
        self._scatters = np.zeros((2, len(self._live) ** 2), np.float32)  # now, and running
        self._gathered: list[Floats] = []
        self._values: Sequence[float] = self._neutral
        self._age = 0.0

    def gathering(self) -> bool:
        return not self.trouble and len(self._gathered) + 1 < self._frames

    def _use(self, live: list[int]) -> NoiseTest:
        self._follower = Follower(self._patterns, self._floor, live, self._placement)
        self._follow(live)
        return self._noise_test(live)

    def _follow(self, live: list[int]) -> None:
        self._today = self._follower.patterns()
        self._features = Features(self._today, self._floor[live])

    def _noise_test(self, live: list[int]) -> NoiseTest:
        return Sharing(self._patterns, self._floor, live)

    def _read(self, frame: Frame) -> Sequence[float]:
        self._age += frame.dt
        self._gathered.append(frame.clean)
        if len(self._gathered) == self._frames:
            samples, self._gathered = self._gathered, []
            if self._age > SETTLE_S + FRAME_S:
                scatter = self._scatter(samples)
                for _ in self._steps:
                    self._values = self._decode(scatter)
        return self._values

    def _scatter(self, frames: list[Floats]) -> Singles:
        if self._envelopes:
            scatter = self._envelopes.scatter(np.concatenate(frames))
            return within(scatter, self._live).astype(np.float32)
        samples = np.concatenate(frames, dtype=np.float32)
        if len(self._live) < len(self._floor):
            samples = samples[:, self._live]
        return np.asarray(samples.T.dot(samples / len(samples)))

    def _decode(self, scatter: Singles) -> Sequence[float]:
        follower = self._follower
        if self._watch.suspicious:
            follower.disregard()
        elif follower.step(scatter, self._effort()):
            self._follow(self._live)
            self._placement = follower.placement
        self.wants_refresh = follower.fits_poorly
        now, running = self._scatters
        now[:] = scatter.ravel()
        running += RECENT * (now - running)
        features, costs = self._features(self._scatters)
        return self._outputs(self._network.step(features), costs[0])

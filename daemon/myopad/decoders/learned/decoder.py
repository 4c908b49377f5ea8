"""From samples to features to the network, following the band and the player as they change."""

from abc import abstractmethod
from collections.abc import Sequence

import numpy as np

from myopad.conditioning.frames import FRAME_S, SETTLE_S, Frame, frame_size
from myopad.decoders.armband import ArmbandDecoder
from myopad.decoders.learned.adaptation import Adaptation
from myopad.decoders.learned.features import RECENT, Features, Singles
from myopad.decoders.learned.network import Network, Prediction
from myopad.decoders.learned.patterns import Patterns
from myopad.decoders.learned.placement import FEWEST_IN_RING, PlacementTracker
from myopad.decoders.learned.sharing import Sharing
from myopad.decoders.learned.steps import Envelopes, frames_a_step, steps_a_frame, within
from myopad.decoders.noise import NoiseTest
from myopad.samples import Floats

SURE, FIRM = 3, 0.6  # the log odds and the effort of a step that is worth learning from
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
        self._placed = patterns
        self._tracker = PlacementTracker(patterns, floor) if len(floor) >= FEWEST_IN_RING else None
        super().__init__(len(floor), parts)

    @abstractmethod
    def _outputs(self, prediction: Prediction, costs: Singles) -> Sequence[float]: ...

    @abstractmethod
    def _sure_of(self, prediction: Prediction) -> int | None:
        """The movement that is plainly being made, firmly and alone."""

    def reset(self) -> None:
        self._network = Network(len(self._patterns.holds), self._patterns.directions)
        self._scatters = np.zeros((2, len(self._live) ** 2), np.float32)  # now, and running
        self._gathered: list[Floats] = []
        self._values: Sequence[float] = self._neutral
        self._age = 0.0

    def gathering(self) -> bool:
        return not self.trouble and len(self._gathered) + 1 < self._frames

    def _use(self, live: list[int]) -> NoiseTest:
        self._adaptation = Adaptation(len(self._patterns.holds))
        self._features = Features(self._placed.within(live), self._floor[live])
        if self._tracker:
            self._tracker.use(live)
        return self._noise_test(live)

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
        learning = not self._watch.suspicious
        placement = self._tracker.step(scatter) if self._tracker and learning else None
        if placement:
            self._placed = Patterns.unstacked(placement.of(self._patterns.stacked()))
            self._adaptation.discount()
        # What was learned is never applied while something is held.
        if placement or (self._adaptation.changed and not any(self._values)):
            patterns = self._adaptation.applied_to(self._placed.within(self._live))
            self._features = Features(patterns, self._floor[self._live])
        now, running = self._scatters
        now[:] = scatter.ravel()
        running += RECENT * (now - running)
        features, costs = self._features(self._scatters)
        prediction = self._network.step(features)
        if learning and (movement := self._sure_of(prediction)) is not None:
            self._adaptation.step(scatter, movement)
        return self._outputs(prediction, costs[0])

"""The training loop. Each update learns from a batch of a stick and a batch of own movements."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
import torch
from numpy.typing import NDArray

from myopad.decoders.learned.features import Singles
from myopad.decoders.learned.patterns import DIRECTIONS
from training.losses import own_losses, stick_losses
from training.model import Memory, Model
from training.own_examples import COUNTS, own_examples
from training.sittings import Sitting
from training.stages import Stage
from training.stick_examples import stick_examples, wearings_of

KEPT = 600  # a batch is drawn from this many recent episodes of its kind
REPORTS = 4  # in each stage, and more in a long one


class Lesson:
    """One kind of episode. Each is costly to make, so it is learned from a few times."""

    def __init__(
        self, examples: Callable[[], tuple[Singles, Singles]], directions: int, batch: int
    ) -> None:
        self._examples, self._directions, self._batch = examples, directions, batch
        self._episodes: list[tuple[torch.Tensor, torch.Tensor]] = []
        self._memory: Memory = (None, None)
        while len(self._episodes) < 2 * batch:
            self._make()
        self.width = self._episodes[0][0].shape[-1]

    def _make(self) -> None:
        features, intents = map(torch.from_numpy, self._examples())
        new = zip(features.half().unbind(1), intents.unbind(1), strict=True)
        self._episodes = [*self._episodes[-KEPT:], *new]

    def errors(self, model: Model, stage: Stage, afresh: bool) -> torch.Tensor:
        """Most episodes start from what another left, so that no length of play is strange."""
        self._make()
        chosen = [self._episodes[n] for n in torch.randperm(len(self._episodes))[: self._batch]]
        features, intents = (torch.stack(each, 1) for each in zip(*chosen, strict=True))
        memory = (None, None) if afresh else self._memory
        efforts, odds, self._memory = model(features.float(), self._directions, memory)
        return (stick_losses if self._directions else own_losses)(efforts, odds, intents, stage)


def train(
    sittings: list[Sitting], stages: list[Stage], seed: int, say: Callable[[str], None]
) -> dict[str, NDArray[np.float32]]:
    model, weights = None, {}
    for number, stage in enumerate(stages):
        model = taught(model, sittings, stage, seed + number, say)
        for name, learned in model.weights().items():
            weights[name] = stage.kept * learned + (1 - stage.kept) * weights.get(name, 0)
    return weights


def taught(
    model: Model | None,
    sittings: list[Sitting],
    stage: Stage,
    seed: int,
    say: Callable[[str], None],
) -> Model:
    random, updates = np.random.default_rng(seed), stage.updates
    torch.manual_seed(seed)
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    wearings = wearings_of(sittings, random)
    wearings += [each for each in wearings if each.tries[-1]] * (stage.combined - 1)
    stick = Lesson(partial(stick_examples, wearings, stage, random), DIRECTIONS, 10)
    own = [
        Lesson(partial(own_examples, sittings, count, stage, random), 0, min(10, 42 // count))
        for count in COUNTS
    ]
    begun, model = float(model is not None), model or Model(stick.width)
    matrices = [p for p in model.parameters() if p.ndim == 2 and len(p) > 2]
    others = [p for p in model.parameters() if p.ndim < 2 or len(p) <= 2]
    optimisers = [
        torch.optim.Muon(matrices, stage.rate, weight_decay=0.03, adjust_lr_fn="match_rms_adamw"),
        torch.optim.Adam(others, stage.rate),
    ]
    recent, reported = torch.zeros(2, 3), min(200, math.ceil(updates / REPORTS))
    for update in range(updates):
        done = update / updates
        grown = max(begun, done)  # the odds teach first, and the outputs take over
        shares = torch.tensor([1, 1 - 0.7 * grown, min(1, 2 * grown)], dtype=torch.float32)
        model.zero_grad()
        for row, lesson in enumerate((stick, own[random.choice(len(own), p=[*COUNTS.values()])])):
            errors = lesson.errors(model, stage, afresh=update % 4 == 0)
            (errors @ shares).backward()
            recent[row] += errors.detach() / reported
        torch.nn.utils.clip_grad_norm_(model.parameters(), 1)
        for optimiser in optimisers:
            optimiser.param_groups[0]["lr"] = stage.rate * min(
                (update + 1) / 30, 1, 1.4 * (1 - done)
            )
            optimiser.step()
        if (update + 1) % reported == 0:
            say(f"{update + 1} of {updates}: {_errors(recent)}")
            recent.zero_()
    return model


def _errors(recent: torch.Tensor) -> str:
    stick, own = recent.numpy().round(3)
    return f"errors of a stick {stick}, of own movements {own}, in all {recent.sum():.3f}"

"""The training loop."""

import io
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import torch

from myopad.decoders.learned.network import WEIGHTS
from myopad.storage.files import save
from training.bands import EPISODES, LENGTH, examples, wearings_of
from training.folds import FOLDS, people, weights_without
from training.model import Memory, Model, losses
from training.sittings import Sitting, sittings_of
from training.stages import Stage

BATCH, KEPT = 12, 900  # episodes in an update, drawn from this many recent ones


def train(recordings: Path, stages: list[Stage], seed: int, fold: int | None) -> None:
    """Writes the shipped weights, or those that leave a fold of people out."""
    everyone = people(recordings)
    left_out = [] if fold is None else everyone[fold::FOLDS]
    path = WEIGHTS if fold is None else weights_without(fold)
    sittings = [
        s for name in everyone if name not in left_out for s in sittings_of(name, recordings)
    ]
    model, weights = None, {}
    for number, stage in enumerate(stages):
        model = taught(model, sittings, stage, seed + number, partial(print, path.name, flush=True))
        for name, learned in model.weights().items():
            weights[name] = stage.kept * learned + (1 - stage.kept) * weights.get(name, 0)
    packed = io.BytesIO()
    np.savez(packed, allow_pickle=False, **weights)
    save(path, packed.getvalue())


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
    width = examples(wearings, stage, random)[0].shape[-1]
    features = torch.zeros(KEPT, LENGTH, 5, width, dtype=torch.float16)
    intents, made = torch.zeros(KEPT, LENGTH, 4), 0

    begun, model = float(model is not None), model or Model(width)
    matrices = [p for p in model.parameters() if p.ndim == 2 and len(p) > 2]
    others = [p for p in model.parameters() if p.ndim < 2 or len(p) <= 2]
    optimisers = [
        torch.optim.Muon(matrices, stage.rate, weight_decay=0.03, adjust_lr_fn="match_rms_adamw"),
        torch.optim.Adam(others, stage.rate),
    ]
    memory: Memory = (None, None)
    recent = torch.zeros(3)
    for update in range(updates):
        while made < 60 + update * EPISODES:
            rows = slice(made % KEPT, made % KEPT + EPISODES)
            new = [
                torch.from_numpy(each).transpose(0, 1) for each in examples(wearings, stage, random)
            ]
            features[rows], intents[rows], made = new[0], new[1], made + EPISODES
        chosen = torch.randint(min(made, KEPT), (BATCH,))
        batch = (
            features[chosen]
            .transpose(0, 1)
            .to(torch.float32, memory_format=torch.contiguous_format)
        )
        # Most episodes start from what another left, so that no length of play is strange.
        stick, odds, memory = model(batch, memory if update % 4 else (None, None))
        errors = losses(stick, odds, intents[chosen].transpose(0, 1), stage)
        done = update / updates
        grown = max(begun, done)  # the odds teach first, and the outputs take over
        model.zero_grad()
        (
            errors @ torch.tensor([1, 1 - 0.7 * grown, min(1, 2 * grown)], dtype=torch.float32)
        ).backward()
        torch.nn.utils.clip_grad_norm_(model.parameters(), 1)
        for optimiser in optimisers:
            optimiser.param_groups[0]["lr"] = stage.rate * min(
                (update + 1) / 30, 1, 1.4 * (1 - done)
            )
            optimiser.step()
        recent += errors.detach() / 200
        if update % 200 == 199:
            say(f"{update + 1} of {updates}: aim, odds and output errors {recent.numpy().round(4)}")
            recent.zero_()
    return model

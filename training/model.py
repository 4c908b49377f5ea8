"""The network in PyTorch, and what it is trained to want. `stick/network.py` is its twin."""

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor, nn
from torch.nn import functional

from myopad.decoders.learned.network import OFF, ON
from training.stages import Stage

WIDTH = 32
HASTE = 1.0  # so much more is a step worth just after the player's intent has changed

Memory = tuple[tuple[Tensor, Tensor] | None, tuple[Tensor, Tensor] | None]


class Model(nn.Module):
    def __init__(self, features: int) -> None:
        super().__init__()
        self.read = nn.Linear(features, WIDTH)
        self.own, self.others = nn.Linear(WIDTH, WIDTH), nn.Linear(2 * WIDTH, WIDTH)
        self.each, self.whole = nn.LSTM(WIDTH, WIDTH), nn.LSTM(2 * WIDTH, WIDTH)
        self.decide, self.context = nn.Linear(WIDTH, WIDTH), nn.Linear(WIDTH, WIDTH)
        self.effort, self.odds = nn.Linear(WIDTH, 1), nn.Linear(3 * WIDTH, 2)
        for lstm in (self.each, self.whole):  # some cells start with a long memory
            lstm.state_dict()["bias_hh_l0"][WIDTH : 2 * WIDTH] = torch.linspace(0, 3, WIDTH)

    def forward(self, features: Tensor, memory: Memory) -> tuple[Tensor, Tensor, Memory]:
        """From steps × episodes × gestures × features."""
        each = self.read(features).relu_()
        each = (self.own(each) + self.others(_pooled(each))[:, :, None]).relu_()
        remembered, first = self.each(each.flatten(1, 2), memory[0])
        each = remembered.view_as(each)
        whole, second = self.whole(_pooled(each), memory[1])
        each = (self.decide(each) + self.context(whole)[:, :, None]).relu_()
        odds = self.odds(torch.cat([_pooled(each), whole], -1))
        efforts = functional.softplus(self.effort(each)[:, :, :4, 0])
        kept = (first[0].detach(), first[1].detach()), (second[0].detach(), second[1].detach())
        return efforts[..., :2] - efforts[..., 2:], odds, kept

    def weights(self) -> dict[str, NDArray[np.float32]]:
        state = self.state_dict()
        for name in ("each", "whole"):
            parts = [state.pop(f"{name}.weight_{part}_l0") for part in ("ih", "hh")]
            state[f"{name}.weight"] = torch.cat(parts, 1)
            state[f"{name}.bias"] = state.pop(f"{name}.bias_ih_l0") + state.pop(
                f"{name}.bias_hh_l0"
            )
        return {name: value.numpy() for name, value in state.items()}


def _pooled(each: Tensor) -> Tensor:
    right, up, left, down, fist = each.unbind(2)
    return torch.cat([_most(_most(right, left), _most(up, down)), fist], -1)


def _most(a: Tensor, b: Tensor) -> Tensor:
    return a + (b - a).relu()  # much quicker to differentiate than torch.maximum


def losses(stick: Tensor, odds: Tensor, intent: Tensor, stage: Stage) -> Tensor:
    """The errors of aim, of the odds, and of the outputs that a game would get from those odds."""
    aim, effort, steering = intent[..., :2], intent[..., :2].norm(dim=-1), intent[..., 3]
    way, meant = functional.normalize(stick, dim=-1, eps=0.02), functional.normalize(aim, dim=-1)
    miss, cosine = (stick - aim).square().sum(-1), (way * meant).sum(-1)
    finely = stage.steering * steering
    aiming = ((miss + 0.02).sqrt() + 1 - cosine) * (1 + steering) + 2 * miss * finely
    aiming = (aiming * (effort > 0.1)).mean()

    wanted = torch.stack([effort > 0.2, intent[..., 2] > 0], -1).float()
    matters = torch.stack([(effort < 0.1) | (effort > 0.28), effort >= 0], -1).float()
    matters[:3] = 0  # an episode may open mid-hold, with another's memory
    belief = functional.binary_cross_entropy_with_logits(odds, wanted, matters) * 2

    # The chance that each output is on, if it starts and stops by the odds as it does in play.
    starts, stops = torch.sigmoid(2 * (odds - ON)), torch.sigmoid(2 * (OFF - odds))
    on = _recurrence(1 - starts - stops, starts)
    was_on = torch.cat([on[:1], on[:-1]])
    changed = (wanted != wanted.roll(10, 0)) | (wanted != wanted.roll(5, 0))
    wrong = (on - wanted).abs() * (1 + HASTE * changed) * (1 + finely[..., None])
    blunders = (1 - was_on) * starts * (1 - wanted) + was_on * stops * wanted

    # A stick that is merely late points where it was meant to; one that points elsewhere strays.
    lately = torch.stack([(way * meant.roll(lag, 0)).sum(-1) for lag in (0, 8, 20)]).amax(0)
    astray = on[..., 0] * torch.sigmoid(12 * (0.72 - 0.7 * steering - lately)) * matters[..., 0]
    straying = astray.mean() + stage.blunder * astray.diff(dim=0).relu().mean()
    return torch.stack(
        [aiming, belief, ((wrong + stage.blunder * blunders) * matters).mean() * 2 + straying]
    )


def _recurrence(keep: Tensor, add: Tensor) -> Tensor:
    """x[t] = keep[t] * x[t - 1] + add[t], by doubling."""
    reach = 1
    while reach < len(add):
        add = torch.cat([add[:reach], add[reach:] + keep[reach:] * add[:-reach]])
        keep = torch.cat([keep[:reach], keep[reach:] * keep[:-reach]])
        reach *= 2
    return add

"""The network in PyTorch. `decoders/learned/network.py` is its twin."""

from functools import reduce

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor, nn
from torch.nn import functional

WIDTH = 48

Memory = tuple[tuple[Tensor, Tensor] | None, tuple[Tensor, Tensor] | None]


class Model(nn.Module):
    def __init__(self, features: int) -> None:
        super().__init__()
        self.read = nn.Linear(features, WIDTH)
        self.own, self.others = nn.Linear(WIDTH, WIDTH), nn.Linear(2 * WIDTH, WIDTH)
        self.each, self.whole = nn.LSTM(WIDTH, WIDTH), nn.LSTM(2 * WIDTH, WIDTH)
        self.decide, self.context = nn.Linear(WIDTH, WIDTH), nn.Linear(WIDTH, WIDTH)
        self.effort, self.odds = nn.Linear(WIDTH, 2), nn.Linear(3 * WIDTH, 2)
        for lstm in (self.each, self.whole):  # some cells start with a long memory
            lstm.state_dict()["bias_hh_l0"][WIDTH : 2 * WIDTH] = torch.linspace(0, 3, WIDTH)

    def forward(
        self, features: Tensor, directions: int, memory: Memory
    ) -> tuple[Tensor, Tensor, Memory]:
        """From steps × episodes × movements × features.

        It gives each movement's effort, and the log odds of a move and then of each button.
        """
        each = self.read(features).relu_()
        each = (self.own(each) + self.others(_pooled(each, directions))[:, :, None]).relu_()
        remembered, first = self.each(each.flatten(1, 2), memory[0])
        each = remembered.view_as(each)
        whole, second = self.whole(_pooled(each, directions), memory[1])
        each = (self.decide(each) + self.context(whole)[:, :, None]).relu_()
        odds = self.odds(torch.cat([_pooled(each, directions), whole], -1))
        efforts, leads = self.effort(each).unbind(-1)
        odds = torch.cat([odds[..., :1], odds[..., 1:] + leads[..., directions:]], -1)
        kept = (first[0].detach(), first[1].detach()), (second[0].detach(), second[1].detach())
        return functional.softplus(efforts), odds, kept

    def weights(self) -> dict[str, NDArray[np.float32]]:
        state = self.state_dict()
        for name in ("each", "whole"):
            parts = [state.pop(f"{name}.weight_{part}_l0") for part in ("ih", "hh")]
            state[f"{name}.weight"] = torch.cat(parts, 1)
            state[f"{name}.bias"] = state.pop(f"{name}.bias_ih_l0") + state.pop(
                f"{name}.bias_hh_l0"
            )
        return {name: value.numpy() for name, value in state.items()}


def _pooled(each: Tensor, directions: int) -> Tensor:
    columns = each.unbind(2)
    ways = reduce(_most, columns[:directions]) if directions else torch.zeros_like(columns[0])
    return torch.cat([ways, reduce(_most, columns[directions:])], -1)


def _most(a: Tensor, b: Tensor) -> Tensor:
    return a + (b - a).relu()  # much quicker to differentiate than torch.maximum

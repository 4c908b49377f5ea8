"""The trained network, in numpy. `training/model.py` is its twin, and makes its weights."""

import math
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from myopad.decoders.learned.features import Singles

WEIGHTS = Path(__file__).with_name("weights.npz")
ON, OFF = 1.5, -1.5  # the log odds at which an output starts and stops in training
_ZERO, _HALF = np.array(0, np.float32), np.array(0.5, np.float32)  # converted only once
COLUMNED = ("read", "own", "each", "decide", "effort")  # the layers that watch each movement


class Prediction(NamedTuple):
    efforts: list[float]  # for each movement, where 1 is as it was shown
    moving: float  # the log odds that a stick is pushed
    pressed: list[float]  # the log odds of each button


@cache
def _layers(path: Path, movements: int) -> dict[str, tuple[Singles, Singles]]:
    """Shaped so that no step has to broadcast, which costs more than the arithmetic."""
    with np.load(path) as stored:
        names = [name.removesuffix(".bias") for name in stored if name.endswith(".bias")]
        layers = {name: np.c_[stored[f"{name}.weight"], stored[f"{name}.bias"]] for name in names}
    for name in ("each", "whole"):  # a sigmoid is a tanh of half its input
        admit, keep, new, show = np.split(layers[name], 4)
        layers[name] = np.concatenate([admit / 2, keep / 2, show / 2, new])
    columns = dict.fromkeys(COLUMNED, movements)
    return {
        name: (layer[:, :-1].copy(), layer[:, -1:].repeat(columns.get(name, 1), axis=1))
        for name, layer in layers.items()
    }


class Network:
    """The same small layers watch each movement, a column each, and one more watches them all."""

    def __init__(self, movements: int, directions: int) -> None:
        self._layers, self._directions = _layers(WEIGHTS, movements), directions
        self._size = size = len(self._layers["own"][1])
        self._memories = {
            name: (np.zeros((size, count), np.float32),) * 2
            for name, count in (("each", movements), ("whole", 1))
        }
        self._groups = np.array([0, directions])

    def step(self, features: Singles) -> Prediction:
        layer, pooled = self._layer, self._pooled
        each = np.maximum(layer("read", features.T), _ZERO)
        each = np.maximum(layer("own", each) + layer("others", pooled(each)), _ZERO)
        each = self._remember("each", each)
        whole = self._remember("whole", pooled(each))
        each = np.maximum(layer("decide", each) + layer("context", whole), _ZERO)
        (moving,), (pressing,) = layer("odds", np.concatenate([pooled(each), whole])).tolist()
        efforts, leads = layer("effort", each).tolist()
        pressed = [pressing + lead for lead in leads[self._directions :]]
        return Prediction([*map(_softplus, efforts)], moving, pressed)

    def _pooled(self, each: Singles) -> Singles:
        """The most of each feature among the directions, and among the buttons."""
        most: Singles = np.maximum.reduceat(each, self._groups, axis=1).T.reshape(-1, 1)
        if not self._directions:
            most[: self._size] = 0
        return most

    def _layer(self, name: str, inputs: Singles) -> Singles:
        weights, bias = self._layers[name]
        sums: Singles = weights.dot(inputs)
        sums += bias
        return sums

    def _remember(self, name: str, inputs: Singles) -> Singles:
        """One step of an LSTM. One tanh serves for its sigmoids too."""
        (output, cell), size = self._memories[name], self._size
        squashed = np.tanh(self._layer(name, np.concatenate([inputs, output])))
        gates = squashed * _HALF + _HALF
        cell = gates[size : 2 * size] * cell + gates[:size] * squashed[3 * size :]
        self._memories[name] = gates[2 * size : 3 * size] * np.tanh(cell), cell
        return self._memories[name][0]


def _softplus(x: float) -> float:
    return max(x, 0) + math.log1p(math.exp(-abs(x)))

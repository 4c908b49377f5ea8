"""The trained network, in numpy. `training/model.py` is its twin, and makes its weights."""

from functools import cache
from pathlib import Path

import numpy as np

from myopad.decoders.stick.features import Singles

WEIGHTS = Path(__file__).with_name("weights.npz")
ON, OFF = 1.5, -1.5  # the log odds at which an output starts and stops, as it was trained


@cache
def _layers(path: Path) -> dict[str, tuple[Singles, Singles]]:
    with np.load(path) as stored:
        names = {name.partition(".")[0] for name in stored}
        return {name: (stored[f"{name}.weight"].T.copy(), stored[f"{name}.bias"]) for name in names}


class Network:
    """The same small layers watch each gesture, and one more watches them all."""

    def __init__(self) -> None:
        self._layers = _layers(WEIGHTS)
        self._size = size = len(self._layers["own"][1])
        self._memories = {
            name: (np.zeros((rows, size), np.float32), np.zeros((rows, size), np.float32))
            for name, rows in (("each", 5), ("whole", 1))
        }
        self._halves = np.array([0.5, 0.5, 1, 0.5], np.float32).repeat(size)

    def step(self, features: Singles) -> list[float]:
        """The stick's x and y, and the log odds of a move and of a fist."""
        layer = self._layer
        each = np.maximum(layer("read", features), 0)
        each = np.maximum(layer("own", each) + layer("others", _pooled(each)), 0)
        each = self._remember("each", each)
        whole = self._remember("whole", _pooled(each))
        each = np.maximum(layer("decide", each) + layer("context", whole), 0)
        odds = layer("odds", np.concatenate([_pooled(each), whole], axis=1))
        right, up, left, down, _ = np.logaddexp(0, layer("effort", each)).ravel().tolist()
        return [right - left, up - down, *odds[0].tolist()]

    def _layer(self, name: str, inputs: Singles) -> Singles:
        weights, bias = self._layers[name]
        sums: Singles = inputs.dot(weights)
        sums += bias
        return sums

    def _remember(self, name: str, inputs: Singles) -> Singles:
        """One step of an LSTM. One tanh serves for its sigmoids too."""
        (output, cell), size = self._memories[name], self._size
        squashed = np.tanh(
            self._layer(name, np.concatenate([inputs, output], axis=1)) * self._halves
        )
        gates = squashed * 0.5 + 0.5
        cell = gates[:, size : 2 * size] * cell + gates[:, :size] * squashed[:, 2 * size : 3 * size]
        output = gates[:, 3 * size :] * np.tanh(cell)
        self._memories[name] = output, cell
        return self._memories[name][0]


def _pooled(each: Singles) -> Singles:
    """The most of each feature among the directions, and the fist's own."""
    return np.concatenate([np.maximum.reduce(each[:4]), each[4]])[None]

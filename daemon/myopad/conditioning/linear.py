"""Linear filters in state-space form, run as one matrix product a frame.

Frames have a fixed size, so the product is worked out once. This needs no scipy, and gives the
same result to the last bit however the samples were chunked.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from myopad.samples import Floats

LONGEST_PIECE = 96  # samples; the product grows with the square of this


@dataclass(frozen=True)
class System:
    """state' = a·state + b·x and y = c·state + d·x, for one input and any number of outputs."""

    a: Floats
    b: Floats
    c: Floats
    d: Floats

    def then(self, after: "System") -> "System":
        """This system, which has one output, followed by another."""
        corner = np.zeros((len(self.a), len(after.a)))
        return System(
            np.block([[self.a, corner], [after.b @ self.c, after.a]]),
            np.vstack([self.b, after.b @ self.d]),
            np.hstack([after.d @ self.c, after.c]),
            after.d @ self.d,
        )

    def over(self, size: int) -> Floats:
        """The matrix that takes [samples; state] to [each output's samples; next state]."""
        inputs = np.eye(size + len(self.a))
        state, outputs = inputs[size:], []
        for sample in inputs[:size, None]:
            outputs.append(self.c @ state + self.d * sample)
            state = self.a @ state + self.b * sample
        return np.vstack([np.stack(outputs, axis=1).reshape(-1, len(inputs)), state])


def side_by_side(systems: Sequence[System]) -> System:
    return System(
        _diagonal([system.a for system in systems]),
        np.vstack([system.b for system in systems]),
        _diagonal([system.c for system in systems]),
        np.vstack([system.d for system in systems]),
    )


def butterworth(cutoff: float, rate: float, sections: int, *, high: bool) -> System:
    """A high-pass or a low-pass of order 2 × sections."""
    k = math.tan(math.pi * cutoff / rate)
    system = System(np.zeros((0, 0)), np.zeros((0, 1)), np.zeros((1, 0)), np.ones((1, 1)))
    for section in range(sections):
        damping = 2 * math.cos(math.pi * (2 * section + 1) / (4 * sections))
        scale = 1 + damping * k + k * k
        a1, a2 = 2 * (k * k - 1) / scale, (1 - damping * k + k * k) / scale
        b0 = (1 if high else k * k) / scale
        b1 = -2 * b0 if high else 2 * b0
        system = system.then(_biquad(b0, b1, a1, a2))
    return system


def notch(hz: float, width: float, rate: float) -> System:
    radius = math.exp(-math.pi * width / rate)
    zero = -2 * math.cos(2 * math.pi * hz / rate)
    level = (1 + radius**2) / 2
    return _biquad(level, level * zero, level * zero, radius**2)


def _biquad(b0: float, b1: float, a1: float, a2: float) -> System:
    """Its numerator is b0, b1, b0."""
    return System(
        np.array([[-a1, 1], [-a2, 0]]),
        np.array([[b1 - a1 * b0], [b0 - a2 * b0]]),
        np.array([[1.0, 0]]),
        np.array([[b0]]),
    )


class FrameFilter:
    """Runs a system on every channel of successive frames."""

    def __init__(self, system: System, size: int, channels: int) -> None:
        longest = math.ceil(size / math.ceil(size / LONGEST_PIECE))
        work = np.zeros((longest + len(system.a), channels))
        self.state = work[longest:]
        self._pieces = [
            _Piece(work[longest - length :], length, len(system.c))
            for length in (min(longest, size - start) for start in range(0, size, longest))
        ]
        self._cuts = range(longest, size, longest)
        self.retune(system)

    def retune(self, system: System) -> None:
        """Change to a system whose states mean the same."""
        matrices = {length: system.over(length) for length in {p.length for p in self._pieces}}
        for piece in self._pieces:
            piece.matrix = matrices[piece.length]

    def __call__(self, samples: Floats) -> Floats:
        """Outputs × samples × channels, which the next call may overwrite."""
        if not self._cuts:
            return self._pieces[0].run(samples)
        parts = zip(self._pieces, np.split(samples, self._cuts), strict=True)
        return np.concatenate([piece.run(part) for piece, part in parts], axis=1)


class _Piece:
    """Every view is made once, as making one costs as much as the product."""

    matrix: Floats

    def __init__(self, work: Floats, length: int, outputs: int) -> None:
        self.length, self._work = length, work
        self._samples, self._state = np.split(work, [length])
        self._result = np.zeros((outputs * length + len(self._state), work.shape[1]))
        self._outputs = self._result[: outputs * length].reshape(outputs, length, -1)
        self._next_state = self._result[outputs * length :]

    def run(self, samples: Floats) -> Floats:
        self._samples[...] = samples
        self.matrix.dot(self._work, self._result)
        self._state[...] = self._next_state
        return self._outputs


def _diagonal(blocks: Sequence[Floats]) -> Floats:
    whole = np.zeros(np.sum([block.shape for block in blocks], axis=0))
    row = column = 0
    for block in blocks:
        height, width = block.shape
        whole[row : row + height, column : column + width] = block
        row, column = row + height, column + width
    return whole

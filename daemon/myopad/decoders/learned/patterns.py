"""What calibration learns: the covariance of the samples in each phase of a try."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields

import numpy as np

from myopad.decoders.cues import runs
from myopad.decoders.learned.steps import Steps, diagonal, shrunk, steps_in, within
from myopad.decoders.learned.tries import Try
from myopad.samples import REST, Floats

ONSET_S, LETTING_GO_S, SPRINGING_S = 0.48, 0.14, 0.46
VARIANTS = 3
BLOCK = steps_in(0.2)
EACH = 7 + VARIANTS  # the covariances of one movement
DIRECTIONS = 4


@dataclass(frozen=True)
class Patterns:
    """Each is a stack of covariances, in the order of the movements.

    A stick's first four are its directions, which blend. Any other movement is a button.
    """

    holds: Floats
    onsets: Floats
    variants: Floats  # three for each gesture: the different ways in which it was held
    rebounds: Floats  # two for each gesture: letting go, and springing back to the centre
    rests: Floats  # the opening rest, then the rest before each gesture, then after each
    openings: Floats  # the first seconds of each hold, which is all that a refresh will see
    together: Floats  # each direction with a fist; all zeros where that was not calibrated

    @property
    def directions(self) -> int:
        return len(self.together)

    def blends(self) -> Floats:
        """Each direction with the next one."""
        ring = self.holds[: self.directions]
        return np.asarray(ring + np.roll(ring, -1, axis=0)) / 2

    def stacked(self) -> Floats:
        return np.concatenate([getattr(self, field.name) for field in fields(self)])

    def within(self, channels: list[int]) -> "Patterns":
        return self.unstacked(within(self.stacked(), channels))

    @classmethod
    def unstacked(cls, stack: Floats) -> "Patterns":
        n = (len(stack) - 1) // EACH
        return cls(*np.split(stack, np.cumsum([n, n, VARIANTS * n, 2 * n, 1 + 2 * n, n])))

    def only(self, movement: int) -> "Patterns":
        count, at = len(self.holds), slice(movement, movement + 1)
        return Patterns(
            self.holds[at],
            self.onsets[at],
            self.variants[movement * VARIANTS :][:VARIANTS],
            self.rebounds[2 * movement :][:2],
            self.rests[[0, 1 + movement, 1 + count + movement]],
            self.openings[at],
            self.together[:0],
        )

    @classmethod
    def joined(cls, singles: Sequence["Patterns"]) -> "Patterns":
        """Buttons that were each learned alone."""
        parts = {f.name: np.concatenate([getattr(s, f.name) for s in singles]) for f in fields(cls)}
        opening, before, after = np.array([each.rests for each in singles]).swapaxes(0, 1)
        return cls(**parts | {"rests": np.concatenate([[opening.mean(axis=0)], before, after])})


def packed(stack: Floats) -> list[float]:
    """The upper triangles, to six figures."""
    rows, columns = np.triu_indices(stack.shape[1])
    return [float(f"{value:.6g}") for value in stack[:, rows, columns].ravel()]


def unpacked(numbers: Sequence[float], floor: Sequence[float], count: int) -> Patterns:
    rows, columns = np.triu_indices(len(floor))
    stack = np.zeros((count, len(floor), len(floor)))
    stack[:, rows, columns] = stack[:, columns, rows] = np.reshape(numbers, (count, len(rows)))
    return Patterns.unstacked(stack)


def check_covariances(patterns: Patterns, floor: Sequence[float]) -> None:
    if np.linalg.eigvalsh(shrunk(patterns.stacked(), 0.01, np.array(floor))).min() <= 0:
        raise ValueError("the patterns are not covariances")


def learn_patterns(
    steps: Steps, tries: list[list[Try]], opening: tuple[int, int], directions: int = 0
) -> Patterns:
    """From a span of plain rest, the tries of each movement, and then of each bend with a fist."""
    tries, combined = tries[: len(tries) - directions], tries[len(tries) - directions :]
    together = np.zeros((directions, *steps.scatter.shape[1:]))
    for direction, shown in enumerate(combined):
        if shown:
            together[direction] = steps.mean(*map(held_span, shown))

    def each(span: Callable[[Try], tuple[int, int]]) -> Floats:
        return np.array([steps.mean(*map(span, gesture)) for gesture in tries])

    letting_go = each(lambda t: (t.stop - steps_in(LETTING_GO_S), t.stop + steps_in(0.08)))
    springing = each(lambda t: (t.stop, min(t.stop + steps_in(SPRINGING_S), t.after)))
    rests = [
        steps.mean(opening)[None],
        each(lambda t: (max(t.start - steps_in(1.5), t.before), t.start - steps_in(0.2))),
        each(_after),
    ]
    return Patterns(
        holds=each(held_span),
        onsets=each(lambda t: (t.start, min(t.start + steps_in(ONSET_S), t.stop))),
        variants=np.concatenate([_variants(steps, gesture) for gesture in tries]),
        rebounds=np.stack([letting_go, springing], axis=1).reshape(-1, *springing.shape[1:]),
        rests=np.concatenate(rests),
        openings=each(lambda t: (t.start + BLOCK, min(t.start + steps_in(1.6), t.stop - BLOCK))),
        together=together,
    )


def held_span(each: Try) -> tuple[int, int]:
    quarter = (each.stop - each.start) // 4
    return each.start + min(steps_in(0.3), quarter), each.stop - min(steps_in(0.2), quarter)


def _after(each: Try) -> tuple[int, int]:
    stop = min(each.stop + steps_in(1.5), each.after)
    start = each.stop + steps_in(0.5)
    return (start, stop) if start < stop else (each.before, each.start - steps_in(0.2))


def opening_rest(steps: Steps, tries: list[list[Try]]) -> tuple[int, int]:
    """The longest rest, clear of the tries on either side of it."""
    rest = max(runs(steps.cues == REST), key=lambda run: run.stop - run.start)
    every = [each for gesture in tries for each in gesture]
    start = max([5, *(t.stop + steps_in(0.5) for t in every if t.start < rest.start)])
    stop = min([rest.stop, *(t.start - steps_in(0.3) for t in every if t.stop > rest.stop)])
    start = max(start, rest.start + (steps_in(1.0) if rest.start else 0))
    return min(start, stop - 1), stop


def _variants(steps: Steps, tries: list[Try]) -> Floats:
    """Sorts a gesture's holds into a few kinds, by k-means on the loudness of each channel."""
    held = steps.within(*map(held_span, tries))
    count = len(held) // BLOCK
    if count < 2 * VARIANTS:
        return np.repeat(held.mean(axis=0)[None], VARIANTS, axis=0)
    blocks = held[: count * BLOCK].reshape(count, BLOCK, *held.shape[1:]).mean(axis=1)
    loudness = np.log(diagonal(blocks) + 2 * steps.floor)
    loudness -= loudness.mean(axis=0)
    along = loudness @ np.linalg.svd(loudness, full_matrices=False)[2][0]
    kinds = along.argsort().argsort() * VARIANTS // count
    for _ in range(5):
        centres = np.array([loudness[kinds == kind].mean(axis=0) for kind in range(VARIANTS)])
        nearest = ((loudness[:, None] - centres) ** 2).sum(axis=2).argmin(axis=1)
        if np.bincount(nearest, minlength=VARIANTS).min() < 3:
            break
        kinds = nearest
    return np.array([blocks[kinds == kind].mean(axis=0) for kind in range(VARIANTS)])

"""Which sets of a composition's cells are admitted, how many there are, and some of them."""

from collections.abc import Iterator
from itertools import islice
from math import ceil, comb
from typing import NamedTuple

import numpy as np

from evolution.geometry.boxes import WHOLE_WEIGHT, Composition
from evolution.kernels import Array

MOST_COUNTED = 20  # Cells in a subshape. Larger ones are too many to count at once.
_ROUNDING = 1e-12
_PULLS = np.array([0, 4, 8, 16, 32, 64, 256, 1e9])  # Of weight against nearness.


class Admission(NamedTuple):
    """A subshape has `least` to `most` cells, whose mean weight exceeds the threshold."""

    threshold: float
    least: int
    most: int

    def admits(self, cells: Array | int, parts: Array | int) -> Array:
        """Given how many cells there are, and the sum of their weights in 48ths."""
        mean = np.asarray(parts) / (WHOLE_WEIGHT * np.maximum(cells, 1))
        admitted: Array = (
            (mean > self.threshold + _ROUNDING) & (self.least <= cells) & (cells <= self.most)
        )
        return admitted

    def sizes(self, composition: Composition) -> Array:
        """The counts of cells that some subshape has."""
        sizes = np.arange(1, len(composition) + 1)
        possible: Array = sizes[self.admits(sizes, np.sort(composition.parts)[::-1].cumsum())]
        return possible


def best_mean(composition: Composition, cells: int) -> float:
    return float(np.sort(composition.parts)[-cells:].sum() / (cells * WHOLE_WEIGHT))


def threshold_below(mean: float) -> float:
    """The highest in hundredths that the mean exceeds."""
    return (ceil(round(100 * mean, 9)) - 1) / 100


def count_admitted(composition: Composition, admission: Admission) -> float:
    """Those of up to `MOST_COUNTED` cells. It is exact up to 2**53."""
    most = min(admission.most, MOST_COUNTED, len(composition))
    ways = np.zeros((most + 1, most * WHOLE_WEIGHT + 1))  # By their cells and their sum of parts.
    ways[0, 0] = 1
    for parts, alike in zip(*np.unique(composition.parts, return_counts=True), strict=True):
        without = ways.copy()
        for taken in range(1, min(alike, most) + 1):
            ways[taken:, taken * parts :] += (
                float(comb(alike, taken)) * without[:-taken, : -taken * parts]
            )
    cells, sums = np.indices(ways.shape)
    return float(ways[admission.admits(cells, sums)].sum())


def first_admitted(composition: Composition, admission: Admission, count: int) -> list[Array]:
    """Up to so many as bits, small ones of heavy cells first. If there are no more, that is all."""
    order = (-composition.parts).argsort(kind="stable")
    totals = [0, *composition.parts[order].cumsum().tolist()]

    def of_size(size: int) -> Iterator[list[int]]:
        """Depth first, leaving a way as soon as even its heaviest ending is not admitted."""
        waiting: list[tuple[list[int], int, int]] = [([], 0, 0)]
        while waiting:
            chosen, parts, at = waiting.pop()
            end = at + size - len(chosen)
            if end < len(totals) and admission.admits(size, parts + totals[end] - totals[at]):
                yield [*chosen, *range(at, end)]
                for skipped in range(at, end):
                    kept = parts + totals[skipped] - totals[at]
                    waiting.append(([*chosen, *range(at, skipped)], kept, skipped + 1))

    found = (each for size in admission.sizes(composition).tolist() for each in of_size(size))
    return [np.isin(np.arange(len(order)), order[chosen]) for chosen in islice(found, count)]


def random_admitted(
    composition: Composition, admission: Admission, random: np.random.Generator
) -> Array:
    """Bits of the cells near a random one, drawn toward heavy cells only as far as is needed."""
    size, indices = random.choice(admission.sizes(composition)), composition.indices
    offsets = abs(indices - indices[random.integers(len(indices))])
    distance = offsets @ random.uniform(0.4, 1.6, composition.dimensions) + random.random(
        len(indices)
    )
    for pull in _PULLS:
        chosen = (distance - pull * composition.parts / WHOLE_WEIGHT).argsort()[:size]
        if admission.admits(size, composition.parts[chosen].sum()):
            break
    bits = np.zeros(len(indices), bool)
    bits[chosen] = True
    return bits

"""Which sets of a composition's cells are admitted, how many there are, and some of them."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import islice
from math import ceil, comb, gcd
from typing import NamedTuple

import numpy as np

from evolution.arrays import BoolArray, FloatArray, Int64Array, IntArray
from evolution.geometry.compositions import Composition

MOST_COUNTED = 20  # Cells in a subshape. Larger ones are too many to count at once.
_MOST_PARTS_COUNTED = 1680  # In a weight of 1: enough for cells of three to seven edges.
_ROUNDING = 1e-12
_PULLS = np.array([0, 4, 8, 16, 32, 64, 256, 1e9])  # Of weight against nearness.


class Admission(NamedTuple):
    """A subshape has `least` to `most` cells, whose mean weight exceeds the threshold."""

    threshold: float
    least: int
    most: int

    def admits(self, cells: IntArray | FloatArray | int, total: FloatArray | float) -> BoolArray:
        """Return whether sets of so many `cells`, whose weights have this `total`, are admitted."""
        mean = np.asarray(total) / np.maximum(cells, 1)
        is_heavy = mean > self.threshold + _ROUNDING
        admitted: BoolArray = is_heavy & (self.least <= cells) & (cells <= self.most)
        return admitted

    def sizes(self, composition: Composition) -> Int64Array:
        """Return each count of cells that some admitted subshape has, in ascending order."""
        sizes = np.arange(1, len(composition) + 1)
        heaviest_totals = np.sort(composition.parts)[::-1].cumsum()
        return sizes[self.admits(sizes, heaviest_totals / composition.parts_per_weight)]


def best_mean(composition: Composition, cells: int) -> float:
    """Return the highest mean weight that a set of so many cells has."""
    return float(np.sort(composition.parts)[-cells:].sum() / (cells * composition.parts_per_weight))


def threshold_below(mean: float) -> float:
    """Return the highest threshold, in hundredths, that the mean exceeds."""
    return (ceil(round(100 * mean, 9)) - 1) / 100


def _counting_parts(composition: Composition) -> int:
    """Return the fewest parts in a weight of 1 that make every cell's weight a whole number."""
    unit = composition.parts_per_weight
    return unit // gcd(unit, *composition.parts.tolist())


def counts_all(composition: Composition, admission: Admission) -> bool:
    """Whether `count_admitted` leaves no admitted subshape out."""
    are_small = admission.sizes(composition).max() <= MOST_COUNTED
    return bool(are_small) and _counting_parts(composition) <= _MOST_PARTS_COUNTED


def count_admitted(composition: Composition, admission: Admission) -> float:
    """Count the admitted subshapes of up to `MOST_COUNTED` cells. It is exact up to 2**53.

    Weights that are too finely divided are rounded down, so that the count may be too low.
    """
    most = min(admission.most, MOST_COUNTED, len(composition))
    unit = min(_counting_parts(composition), _MOST_PARTS_COUNTED)
    rounded = [each * unit // composition.parts_per_weight for each in composition.parts.tolist()]
    ways = _count_sets(tuple(rounded), most, unit)
    cells, sums = np.indices(ways.shape)
    return float(ways[admission.admits(cells, sums / unit)].sum())


@lru_cache(maxsize=4)  # Sliders ask about the same cells again and again.
def _count_sets(cell_parts: tuple[int, ...], most: int, unit: int) -> FloatArray:
    """Return, at [c, p], how many sets of c cells weigh p parts. No cell weighs over `unit`."""
    ways = np.zeros((most + 1, most * unit + 1))
    ways[0, 0] = 1
    weights, counts = np.unique(cell_parts, return_counts=True)
    for parts, available in zip(weights, counts, strict=True):
        before = ways.copy()
        for taken in range(1, min(available, most) + 1):
            choices = float(comb(available, taken))
            ways[taken:, taken * parts :] += choices * before[:-taken, : -taken * parts]
    return ways


def _as_bits(chosen: IntArray, cells: int) -> BoolArray:
    bits = np.zeros(cells, bool)
    bits[chosen] = True
    return bits


def first_admitted(composition: Composition, admission: Admission, count: int) -> list[BoolArray]:
    """Return `count` admitted subshapes, or all if there are fewer, each as a bit for every cell.

    Small ones come first, beginning with the heaviest cells.
    """
    order = (-composition.parts).argsort(kind="stable")
    totals = [0, *composition.parts[order].cumsum().tolist()]

    def of_size(size: int) -> Iterator[list[int]]:
        """Yield the subshapes of one size as positions in `order`, by branch and bound."""
        # A branch is the cells chosen, their weight, and the first position that is still open.
        branches: list[tuple[list[int], int, int]] = [([], 0, 0)]
        while branches:
            chosen, parts, start = branches.pop()
            end = start + size - len(chosen)
            if end >= len(totals):
                continue
            heaviest_completion = parts + totals[end] - totals[start]
            if not admission.admits(size, heaviest_completion / composition.parts_per_weight):
                continue
            yield [*chosen, *range(start, end)]
            for skipped in range(start, end):
                kept_parts = parts + totals[skipped] - totals[start]
                branches.append(([*chosen, *range(start, skipped)], kept_parts, skipped + 1))

    sizes = admission.sizes(composition).tolist()
    subshapes = (subshape for size in sizes for subshape in of_size(size))
    return [_as_bits(order[chosen], len(order)) for chosen in islice(subshapes, count)]


def random_admitted(
    composition: Composition, admission: Admission, random: np.random.Generator
) -> BoolArray:
    """Return a random admitted subshape, as a bit for every cell.

    It is the cells nearest a random one, drawn toward heavy cells only as far as admission needs.
    """
    places = composition.places
    unit = composition.parts_per_weight
    size = random.choice(admission.sizes(composition))
    centre = places[random.integers(len(places))]
    stretch = random.uniform(0.4, 1.6, composition.dimensions)
    jitter = random.random(len(places))
    distance = abs(places - centre) @ stretch + jitter
    for pull in _PULLS:
        chosen = (distance - pull * composition.parts / unit).argsort()[:size]
        if admission.admits(size, composition.parts[chosen].sum() / unit):
            break
    return _as_bits(chosen, len(places))

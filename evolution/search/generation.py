"""A scored generation."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from math import isnan
from typing import TypedDict

import numpy as np

from evolution.encodings.base import COPIED, NO_PARENT
from evolution.kernels import Array
from evolution.problems.base import FEASIBLE
from evolution.rules.genomes import Genomes, joined

Measures = dict[str, float | None]


def named(names: Iterable[str], values: Array) -> Measures:
    """One design's measures. What it does not have is None."""
    pairs = zip(names, values.tolist(), strict=True)
    return {name: None if isnan(value) else value for name, value in pairs}


class Summary(TypedDict):
    """A generation's fitness at a glance."""

    generation: int
    min: float
    mean: float
    max: float


@dataclass(frozen=True, eq=False)
class Generation:
    """Every array has a row for each design; a design's `index` is its row."""

    number: int
    genomes: Genomes
    parents: Array  # Indices in the generation that it was bred from, or NO_PARENT.
    operators: Array  # Positions in `operator_names`.
    operator_names: tuple[str, ...]
    fitness: Array
    measures: Array
    measure_names: tuple[str, ...]

    def __len__(self) -> int:
        return len(self.fitness)

    def summary(self) -> Summary:
        low, high = float(self.fitness.min()), float(self.fitness.max())
        mean = min(max(float(self.fitness.mean()), low), high)  # Rounding can stray outside.
        return {"generation": self.number, "min": low, "mean": mean, "max": high}

    def feasible(self) -> Array:
        """For each design; all are, in a problem with no constraints."""
        if FEASIBLE.name not in self.measure_names:
            return np.ones(len(self), bool)
        return self.measures[:, self.measure_names.index(FEASIBLE.name)].astype(bool)

    def best(self) -> tuple[int, bool]:
        """The first of the fittest designs, among the feasible if any is; and whether it is."""
        if FEASIBLE.name not in self.measure_names:
            return int(self.fitness.argmax()), True
        feasible = self.feasible()
        index = int(np.where(feasible | ~feasible.any(), self.fitness, -np.inf).argmax())
        return index, bool(feasible[index])

    def copied(self, number: int, indices: list[int], *, as_parents: bool) -> "Generation":
        """Some designs as another generation, with the originals as their parents or with none."""
        parents = np.full((len(indices), 2), NO_PARENT, np.int32)
        parents[:, 0] = indices if as_parents else NO_PARENT
        whole = indices == list(range(len(self)))
        return replace(
            self,
            number=number,
            genomes=self.genomes if whole else joined([self.genomes[indices]]),
            parents=parents,
            operators=np.full(len(indices), COPIED, np.uint8),
            fitness=self.fitness[indices],
            measures=self.measures[indices],
        )

    def measures_of(self, index: int) -> Measures:
        return named(self.measure_names, self.measures[index])

    def parents_of(self, index: int) -> list[int]:
        return [parent for parent in self.parents[index].tolist() if parent >= 0]

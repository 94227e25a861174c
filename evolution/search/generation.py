"""A scored generation."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypedDict

import numpy as np

from evolution.arrays import BoolArray, FloatArray, Int32Array, IntArray, UInt8Array
from evolution.encodings.base import COMMON_OPERATORS, COPIED, NO_PARENT
from evolution.encodings.genomes import Genomes, joined
from evolution.problems.measures import FEASIBLE, UNSCORED, Measures, by_name


class Summary(TypedDict):
    """A generation's fitness at a glance. The figures are None if no design has a fitness."""

    generation: int
    min: float | None
    mean: float | None
    max: float | None


@dataclass(frozen=True, eq=False)
class Generation:
    """Every array has a row for each design; a design's `index` is its row.

    It names its own measures and operators, which need not be those that its problem has today.
    """

    number: int
    genomes: Genomes
    parents: Int32Array  # (designs, 2): indices in the generation it was bred from, or NO_PARENT.
    operators: UInt8Array  # (designs,): positions in `operator_names`.
    operator_names: tuple[str, ...]
    fitness: FloatArray  # (designs,), with UNSCORED for a design that has none.
    measures: FloatArray  # (designs, measures), with NaN for one that a design lacks.
    measure_names: tuple[str, ...]
    heeds_constraints: bool = True  # False where a user's own fitness decides alone.

    def __len__(self) -> int:
        return len(self.fitness)

    def is_scored(self) -> BoolArray:
        """Return for each design whether it has a fitness."""
        return np.asarray(self.fitness != UNSCORED)

    def summary(self) -> Summary:
        """Return the least, mean and greatest fitness of the feasible designs.

        An infeasible design's fitness is only a penalty that steers the search. If no design is
        feasible, all three figures are the mildest penalty, or 0 if that is above 0.
        """
        is_scored = self.is_scored()
        if not is_scored.any():
            return {"generation": self.number, "min": None, "mean": None, "max": None}
        fitness = self.fitness[is_scored & self.feasible()]
        if not len(fitness):
            fitness = np.minimum(self.fitness.max(keepdims=True), 0)
        low = float(fitness.min())
        high = float(fitness.max())
        could_overflow = max(-low, high) > 1e300
        mean = float((fitness / len(fitness)).sum() if could_overflow else fitness.mean())
        mean = min(max(mean, low), high)  # Rounding can stray outside.
        return {"generation": self.number, "min": low, "mean": mean, "max": high}

    def column(self, name: str) -> FloatArray:
        """Return one measure for each design. It is all NaN if this generation lacks it."""
        if name not in self.measure_names:
            return np.full(len(self), np.nan)
        return self.measures[:, self.measure_names.index(name)]

    def feasible(self) -> BoolArray:
        """Return for each design whether it meets the constraints. Without any, all do."""
        if not self.heeds_constraints or FEASIBLE.name not in self.measure_names:
            return np.ones(len(self), bool)
        return self.column(FEASIBLE.name) > 0

    def best(self) -> tuple[int, bool]:
        """Return the index of the fittest design, and whether it is feasible.

        A feasible design beats any that is not. Among equals, the first wins.
        """
        return self._best

    @cached_property
    def _best(self) -> tuple[int, bool]:
        of_feasible = np.where(self.feasible(), self.fitness, UNSCORED)
        index = int(of_feasible.argmax())
        if of_feasible[index] == UNSCORED:
            return int(self.fitness.argmax()), False
        return index, True

    def best_rank(self) -> tuple[bool, float]:
        """Return a key by which the best designs of two generations can be compared."""
        index, is_feasible = self.best()
        return is_feasible, float(self.fitness[index])

    def best_first(self) -> IntArray:
        """Return all indices: the feasible designs by falling fitness, and then the others."""
        return np.asarray(np.lexsort((-self.fitness, ~(self.feasible() & self.is_scored()))))

    def copied(self, number: int, indices: list[int], *, as_parents: bool) -> "Generation":
        """Return some designs as another generation, with the originals as parents or with none."""
        parents = np.full((len(indices), 2), NO_PARENT, np.int32)
        parents[:, 0] = indices if as_parents else NO_PARENT
        is_all = indices == list(range(len(self)))
        others = (name for name in self.operator_names if name not in COMMON_OPERATORS)
        return replace(
            self,
            number=number,
            genomes=self.genomes if is_all else joined([self.genomes[indices]]),
            parents=parents,
            operators=np.full(len(indices), COPIED, np.uint8),
            operator_names=(*COMMON_OPERATORS, *others),
            fitness=self.fitness[indices],
            measures=self.measures[indices],
        )

    def fitness_of(self, index: int) -> float | None:
        fitness = float(self.fitness[index])
        return None if fitness == UNSCORED else fitness

    def measures_of(self, index: int) -> Measures:
        return by_name(self.measure_names, self.measures[index])

    def operator_of(self, index: int) -> str:
        return self.operator_names[int(self.operators[index])]

    def parents_of(self, index: int) -> list[int]:
        return [parent for parent in self.parents[index].tolist() if parent != NO_PARENT]

"""A scored generation."""

from dataclasses import dataclass
from typing import TypedDict

from evolution.kernels import Array
from evolution.rules.genomes import Genomes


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
    parents: Array  # Indices in the generation before, or NO_PARENT.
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

    def measures_of(self, index: int) -> dict[str, float]:
        return dict(zip(self.measure_names, self.measures[index].tolist(), strict=True))

    def parents_of(self, index: int) -> list[int]:
        return [parent for parent in self.parents[index].tolist() if parent >= 0]
